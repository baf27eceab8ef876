"""Forecasts made from past origins, and their scores."""
