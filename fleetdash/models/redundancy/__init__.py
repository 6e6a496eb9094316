"""How much do redundancy and repair buy? The mathematics."""
