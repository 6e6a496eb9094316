"""The rules that settle the columns of a table of readings."""
