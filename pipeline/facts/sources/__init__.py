"""Ranks the rows that describe the same thing, and settles each field from the best of them."""
