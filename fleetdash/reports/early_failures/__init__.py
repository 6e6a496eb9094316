"""What is the mean life, after a few failures? The report and its charts."""
