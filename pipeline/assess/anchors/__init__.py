"""Article 10.01 for one end: which anchors count, the checks, the entries and the remedies."""
