"""The kinds of table: readings, limits, lives and parts."""
