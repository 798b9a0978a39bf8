"""Moved."""

from hawse.pipeline.normalise.sheet.rows import data_rows

__all__ = ["data_rows"]
