"""Completes what the headers say of a table with what its values show."""

from dataclasses import replace

from hawse.pipeline.read.grid import Grid
from hawse.pipeline.read.layout.by_values import found_by_values
from hawse.pipeline.read.layout.companions import companion
from hawse.pipeline.read.layout.headers.matching import BY_VALUES, Meaning
from hawse.pipeline.read.layout.headers.rows import key
from hawse.pipeline.read.layout.layout import Heading, Layout, by_place, layout_of_records
from hawse.pipeline.setup.settings import ReadOptions


def completed(layout: Layout, grid: Grid, options: ReadOptions) -> Layout:
    """Return the layout with the columns that are recognised by their values or their role."""
    first_row, settled = layout.header_rows[-1] + 1, {key(header) for header in options.columns}
    headings = {heading.column: heading for heading in layout.headings}
    unused = {
        at: heading.text
        for at, heading in headings.items()
        if not heading.is_read and not {key(heading.text), key(by_place(at))} & settled
    }
    used = {heading.column: name for name, heading in layout.used.items()}
    wanted = set(layout.kind.fields) - layout.used.keys()
    found = found_by_values(grid, first_row, unused, wanted, layout.kind.name == "vessels")
    for at, header in unused.items():
        if at in found:
            headings[at] = Heading(at, header, Meaning(found[at], BY_VALUES))
        else:
            role = companion(grid, first_row, at, header, layout.kind, used)
            headings[at] = Heading(at, header, None, role)
    return replace(layout, headings=list(headings.values()))


def layout_by_values(grid: Grid, options: ReadOptions) -> Layout | None:
    """Return a vessel layout for unknown headers, if the values show ENIs and vessel types."""
    guess = Layout.unrecognised(grid)
    if guess is None or any(heading.text[0].isdigit() for heading in guess.headings):
        return None
    layout = layout_of_records(grid, options, ["vessels"], insist=True, row=guess.header_rows[0])
    layout = layout and completed(layout, grid, options)
    return layout if layout and layout.used.keys() >= {"eni", "vessel_type"} else None
