"""Forecasts of a yearly index."""
