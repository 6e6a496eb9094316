"""Spares from a life law: the demand, the stock for a repaired part, and the best age for replacement."""
