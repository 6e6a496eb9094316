"""One module per route, each with a `register` function."""
