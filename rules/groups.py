"""Moved to `hawse.pipeline.model.groups`."""

from hawse.pipeline.model.groups import Groups, repeated

__all__ = ["Groups", "repeated"]
