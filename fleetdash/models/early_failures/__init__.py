"""What is the mean life, after a few failures? The mathematics."""
