"""Completes and cross-checks the facts about a vessel."""
