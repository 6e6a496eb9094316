"""Which aircraft reaches a limit first? The scenario and its analysis."""
