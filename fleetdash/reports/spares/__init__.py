"""Spares as a Report."""
