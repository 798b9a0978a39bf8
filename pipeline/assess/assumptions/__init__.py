"""The assumptions that a verdict rests on."""
