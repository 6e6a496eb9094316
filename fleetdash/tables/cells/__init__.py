"""Cells to values: numbers, names and units."""
