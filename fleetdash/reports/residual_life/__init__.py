"""How far can this unit's life be extended? The report and its charts."""
