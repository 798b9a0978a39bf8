"""OLD MODULE."""

from hawse.pipeline.assess.status.open_questions import held_while_waiting

__all__ = ["held_while_waiting"]
