"""A fit carried forward: rates, life tables, bands and simulated paths."""
