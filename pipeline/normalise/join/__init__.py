"""Gives each row its vessel and its formation."""
