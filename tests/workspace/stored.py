import sqlite3
from contextlib import closing


def column(file, query):
    """From that SQLite file alone, with no help from FleetDash or from a log beside it."""
    with closing(sqlite3.connect(f"{file.as_uri()}?immutable=1", uri=True)) as connection:
        return sorted(row[0] for row in connection.execute(query))
