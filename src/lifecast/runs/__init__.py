"""Settings, and the jobs that the commands run."""
