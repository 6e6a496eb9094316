"""A programme with one kind of check, by hours and in months: the scenario and its analysis."""
