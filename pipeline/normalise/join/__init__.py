"""Finds the vessel and the formation of each row."""
