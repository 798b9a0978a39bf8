"""Parses typed cells into numbers, dates and words."""
