"""How many spares and man-hours, and which action is cheapest? The scenario and its analysis."""
