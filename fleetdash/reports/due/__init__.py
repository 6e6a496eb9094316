"""The due list as a report."""
