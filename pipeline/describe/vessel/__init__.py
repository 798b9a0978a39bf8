"""Texts about one vessel: its explanation, letter, survey form and history."""
