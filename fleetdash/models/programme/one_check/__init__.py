"""A programme with one kind of check, by hours and in months: the mathematics."""
