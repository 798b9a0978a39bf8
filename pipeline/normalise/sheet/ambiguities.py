"""Handles the headers and words that can mean two things.

Most only get a marker here (see `validators/inputs.py`). `facts` decides once it has all of a
vessel's rows.
"""

import re
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import Table
from hawse.pipeline.normalise.values.words import own_words
from hawse.pipeline.read import Sheet
from hawse.pipeline.read.grid import Column
from hawse.pipeline.read.layout.headers.matching import CHOSEN, camel_case_words
from hawse.pipeline.read.layout.headers.subjects import says_something, speaks_of_pushing
from hawse.pipeline.read.layout.layout import Heading, Layout
from hawse.validators import plausibility
from hawse.validators.fields import DEADWEIGHT_OR_DISPLACEMENT, OVERALL, PUSHING_CARGO, field
from hawse.validators.inputs import IN_CUBIC_METRES, PUSHING_HINT, TOWED_OR_PUSHED, other_value
from hawse.validators.vocabulary import ENDS, fold, words

_BARGE = "barge"
_FEWEST_FRENCH_WORDS = 2
_CUBIC_METRES = re.compile(r"(?:m3|cbm)$")


def with_barges(
    table: Table, layout: Layout, types: Column, own: Mapping[str, str | bool], log: FindingLog
) -> Table:
    """Read the bare word "barge" as a lighter in a French table, and mark it as unclear elsewhere.

    `own` has the words that the settings map. Under the header `vessel_type`, the value `barge` is
    Hawse's own name for a towed barge.
    """
    mapped = own_words(own)
    is_own_header = layout.used["vessel_type"].text.casefold() == "vessel_type"

    def is_unclear(text: str) -> bool:
        is_own_name = is_own_header and text == _BARGE
        return fold(text) == _BARGE and not is_own_name and not mapped.keys() & {text, _BARGE}

    unclear = types.spread([is_unclear(text) for text in types.texts.to_pylist()], bool)
    unclear &= table.given("vessel_type")
    if _is_french(layout):
        return table.put("vessel_type", unclear, "lighter")
    cells = table.cell("vessel_type")
    log.add("barge_unclear", unclear, field="vessel_type", cell=cells, typed=types.typed(unclear))
    return table.put("vessel_type", unclear, None).put(TOWED_OR_PUSHED, unclear, 1.0, cells)


def _is_french(layout: Layout) -> bool:
    """Return whether a sheet's headers are in French."""
    header_words = {word for heading in layout.headings for word in camel_case_words(heading.text)}
    return len(header_words & words("french")) >= _FEWEST_FRENCH_WORDS


def with_cubic_metres(table: Table, item_21: Column) -> Table:
    """Mark each figure in item 21 that is typed with m³, and so is a displacement."""
    typed = [bool(_CUBIC_METRES.search(fold(text))) for text in item_21.texts.to_pylist()]
    cells = table.cell(DEADWEIGHT_OR_DISPLACEMENT)
    return table.put(IN_CUBIC_METRES, item_21.spread(typed, bool), 1.0, cells)


def form_labelled_masses(layout: Layout) -> dict[str, Heading]:
    """Return by end the mass heading that may mean either the entry or the gear on board.

    That is the form's own label, in a sheet without a separate column for the certificate's entry.
    """
    return {
        end: heading
        for end in ENDS
        if (heading := layout.used.get(f"{end}_anchor_kg"))
        and heading.meaning
        and heading.meaning.strength != CHOSEN
        and f"cert_{end}_anchor_kg" not in layout.used
        and not words("total_mass").isdisjoint(camel_case_words(heading.text))
    }


def with_pushing_hints(
    table: Table, sheet: Sheet, rows: NDArray[np.intp], unread: list[Heading]
) -> Table:
    """Mark each row that has an answer in an unread column about pushing or formations."""
    if any(map(speaks_of_pushing, sheet.layout.unused_lists)):
        table = table.put(PUSHING_HINT, np.ones(len(table), dtype=bool), 1.0, table.rows)
    for heading in unread:
        if speaks_of_pushing(heading.text):
            answered = says_something(sheet.grid.columns[heading.column].take(rows))
            table = table.put(PUSHING_HINT, answered, 1.0, table.rows + heading.column + 1)
    return table


def as_single_vessels(table: Table, log: FindingLog) -> Table:
    """Turn a row for a coupled convoy into a cargo vessel that pushes.

    If the row's length is too great for one vessel, its sizes and tonnages are the whole convoy's,
    and are invalidated.
    """
    if "vessel_type" not in table:
        return table
    types, length = table.texts("vessel_type"), table.numbers("length_m")
    coupled = types == PUSHING_CARGO
    whole = coupled & (length > plausibility.LONGEST_VESSEL_M)
    # Past its range, a length is a typing error and says nothing of the other sizes.
    _, most = field("length_m").range or (0, 0)
    too_long = (length > plausibility.LONGEST_BUILT_M) & (length <= most)
    whole |= ((types == "cargo") | (types == "tanker")) & too_long
    log.add("formation_size", whole, field="length_m", cell=table.cell("length_m"), found=length)
    # As everywhere, the overall length counts only where the hull's is not given.
    overall = table.numbers(name := OVERALL["length_m"])
    by_overall = coupled & ~table.given("length_m") & (overall > plausibility.LONGEST_VESSEL_M)
    log.add("formation_size", by_overall, field=name, cell=table.cell(name), found=overall)
    whole |= by_overall
    for name in (*OVERALL, *OVERALL.values(), *plausibility.TONNAGES, DEADWEIGHT_OR_DISPLACEMENT):
        table = table.invalidate(name, whole & table.given(name))
    denied = coupled & (table.numbers("pushes") == 0)
    cells = {"cell": table.cell("pushes"), "other_cell": table.cell("vessel_type")}
    log.add("conflict", denied, field="pushes", typed="no", other="yes", **cells)
    table = table.put(other_value("pushes"), denied, 1.0)
    table = table.put(
        "pushes", coupled & ~table.on_record("pushes"), 1.0, table.cell("vessel_type")
    )
    return table.put("vessel_type", coupled, "cargo")
