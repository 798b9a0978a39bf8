"""Moved to `lookup`."""

from hawse.pipeline.store.lookup import named_changes

__all__ = ["named_changes"]
