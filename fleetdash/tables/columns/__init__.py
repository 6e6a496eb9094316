"""Which column is what, for every kind of table."""
