"""Finds the tables in a grid: the header, the body, and the kind of table."""
