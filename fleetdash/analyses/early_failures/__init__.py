"""What is the mean life, after a few failures? The scenario and its analysis."""
