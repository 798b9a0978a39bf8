"""Settles which anchors and chains each end of a vessel has."""
