"""Cohort tables, annuities and a scheme's liability."""
