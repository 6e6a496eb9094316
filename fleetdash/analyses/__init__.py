"""One package for each question: its Scenario, and `run`, which answers it."""
