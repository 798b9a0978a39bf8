"""Texts and tables about a whole fleet."""
