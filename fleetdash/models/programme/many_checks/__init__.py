"""A programme with many checks, by hours, cycles and calendar: the mathematics."""
