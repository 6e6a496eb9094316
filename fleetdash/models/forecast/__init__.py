"""Which aircraft reaches a limit first? The mathematics."""
