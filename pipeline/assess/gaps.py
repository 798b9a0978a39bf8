"""OLD MODULE."""

from hawse.pipeline.assess.status.gaps import log_gaps as note_gaps

__all__ = ["note_gaps"]
