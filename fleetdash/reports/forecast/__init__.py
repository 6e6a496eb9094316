"""Which aircraft reaches a limit first? The report and its charts."""
