"""Matches a table's headers to Hawse's fields."""
