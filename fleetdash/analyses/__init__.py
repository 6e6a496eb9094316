"""One module per question: its Scenario, and `run`, which answers it."""
