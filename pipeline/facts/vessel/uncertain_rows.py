"""Moved."""

from hawse.pipeline.facts import with_uncertain_rows

__all__ = ["with_uncertain_rows"]
