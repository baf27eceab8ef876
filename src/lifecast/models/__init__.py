"""Mortality models, one file each."""
