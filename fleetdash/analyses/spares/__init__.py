"""How many of this part must we hold, and when must we order?"""
