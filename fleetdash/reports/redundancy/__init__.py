"""How much do redundancy and repair buy? The report and its charts."""
