"""The renewal checklists of report.html: each provision once, and each distinct list once."""

import base64
import json
import zlib

import numpy as np
from markupsafe import Markup

from hawse import templates
from hawse.pipeline.describe.fleet import renewal
from hawse.pipeline.describe.results import Results
from hawse.rules.renewal.questions import When

_WORDS = ("title", "no_verdict", "empty", "article", "subject", "term", "also", "only_if")


def renewal_script(results: Results) -> Markup:
    """Data, style and script. They give the page `await renewalList(place)`, an element."""
    parts = Markup('<style>{}</style><script type="text/plain" id="renewal-data">{}</script>')
    style, script = (Markup(templates.text(f"renewal.{suffix}")) for suffix in ("css", "js"))
    return parts.format(style, _packed(results)) + Markup("<script>{}</script>").format(script)


def _packed(results: Results) -> str:
    """A line of JSON, and then the arrays that it gives the size of."""
    fleet, say = results.renewal, results.wording
    lists = fleet.lists
    listed = (lists != int(When.NOT)).any(axis=0)
    doubts = np.bitwise_or.reduce(lists, axis=0).tolist()
    head = {
        "provisions": [
            (column, renewal.worded(row, fleet.rules[row.area], doubts[column], say))
            for row, column in zip(fleet.provisions, fleet.column_of.tolist(), strict=True)
            if listed[column]
        ],
        "columns": len(doubts),
        "sections": [(when, renewal.heading(when, say)) for when in renewal.SECTIONS],
        "preface": renewal.preface(fleet, say),
        "notes": renewal.notes(say),
        "words": {key: say(f"renewal.{key}") for key in _WORDS},
        "vessels": len(fleet.list_of),
    }
    arrays = (fleet.list_of.astype("<u4"), fleet.notes.astype("u1"), lists.astype("<u2"))
    content = b"".join([json.dumps(head).encode(), b"\n", *(it.tobytes() for it in arrays)])
    return base64.b64encode(zlib.compress(content, 4)).decode()
