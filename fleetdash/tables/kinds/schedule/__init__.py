"""Scheduled maintenance as a planner keeps it: a status table, and a due list of tasks."""
