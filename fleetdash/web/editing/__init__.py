"""Changing a fleet from any page: one dialog, and the form of each change."""
