"""Moved."""

from hawse.pipeline.normalise.sheet.unused import unused_columns

__all__ = ["unused_columns"]
