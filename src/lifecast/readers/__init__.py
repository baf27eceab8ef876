"""Bytes to cells to tidy rows to a Dataset."""
