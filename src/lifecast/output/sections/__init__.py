"""The parts of the report of `lifecast project`, each from one population's results."""
