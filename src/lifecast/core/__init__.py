"""Ages, surfaces, the life-table kernel, errors and notes."""
