"""The estimator and forecast shared by generalised age-period-cohort models."""
