"""When scheduled tasks fall due."""
