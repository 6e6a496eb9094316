"""The Python interface, on which the command also rests. Only here does a path become data."""
