"""How much do redundancy and repair buy? The scenario and its analysis."""
