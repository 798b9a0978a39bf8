"""Ranks the rows that describe the same thing, and settles each of its fields."""
