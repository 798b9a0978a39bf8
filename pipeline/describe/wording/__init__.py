"""Sentences, numbers and citations in the reader's language."""
