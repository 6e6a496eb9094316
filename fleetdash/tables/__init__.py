"""People's files to checked tables, and tables back to CSV and xlsx."""
