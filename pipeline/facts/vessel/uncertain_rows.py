"""Moved."""

from hawse.pipeline.facts import _with_uncertain_rows as with_uncertain_rows

__all__ = ["with_uncertain_rows"]
