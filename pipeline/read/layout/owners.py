"""Which columns of a table are about the vessel's owner."""

import re
from dataclasses import replace

from hawse.pipeline.read.grid import Grid
from hawse.pipeline.read.layout.headers.matching import LOOSE, Meaning
from hawse.pipeline.read.layout.join_words import has_stem, join_words
from hawse.pipeline.read.layout.joined import SameRows
from hawse.pipeline.read.layout.layout import Heading, Layout
from hawse.validators.fields import PERSONAL
from hawse.validators.vocabulary import fold

_IN_LIST_OF_OWNERS = {"eni", "vessel_id", "name", "owner_address", "owner_language"}
_WORDING = re.compile(r"[^\W\d_]{3}|^\D*[^\W\d_]{2}\D*$")


def is_wording(text: str) -> bool:
    """Return whether a text could be a name or an address, unlike "700 kg" or "ca. 3"."""
    return _WORDING.search(text) is not None


def owner_columns(layout: Layout) -> list[int]:
    """Return the columns with an owner's name or address, whether Hawse reads them or not."""
    own = [heading.column for heading in layout.headings if _is_personal(heading)]
    # Joined anchors and the wide columns of item 15 share their lines with the vessel's columns.
    if layout.outer and (isinstance(layout.outer, SameRows) or layout.formation_number):
        return own + owner_columns(layout.outer.layout)
    return own


def _is_personal(heading: Heading) -> bool:
    if heading.meaning:
        return heading.meaning.field in PERSONAL
    return has_stem(heading.text, "owner_stems") or has_stem(heading.text, "address_stems")


def as_list_of_owners(layout: Layout, grid: Grid, file: str) -> Layout:
    """Return the layout with a bare "Name" read as the owner, if the table lists owners."""
    name = layout.used.get("name")
    if not name or fold(name.text) not in join_words("bare_names"):
        return layout
    addresses = [h for h in layout.headings if has_stem(h.text, "address_stems")]
    is_about_owners = addresses or has_stem(f"{file.rpartition('/')[2]} {grid.name}", "owner_stems")
    if not is_about_owners or not layout.used.keys() <= _IN_LIST_OF_OWNERS:
        return layout
    owner = replace(name, meaning=Meaning("owner", LOOSE))
    return replace(layout, headings=[owner if it is name else it for it in layout.headings])
