"""The programme's page: the grid with many checks, and the view with one kind of check."""
