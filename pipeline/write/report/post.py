"""The data of the report's section on the letters to send. templates/report/post.js reads it."""

from collections.abc import Sequence
from typing import Any

from hawse.pipeline.describe.fleet.post import Bundle

_OF_A_LETTER = ("vessel", "vessel_id", "eni", "reference", "dated", "reply_by")


def post_data(post: Sequence[Bundle]) -> list[dict[str, Any]]:
    """Return each office's file and letters. A letter has its vessel, reference and dates."""
    return [
        {
            "office": bundle.office,
            "file": bundle.file,
            "letters": [
                {name: getattr(it, name) for name in _OF_A_LETTER} for it in bundle.letters
            ],
        }
        for bundle in post
    ]
