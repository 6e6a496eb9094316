"""How many spares and man-hours, and which action is cheapest? The report and its charts."""
