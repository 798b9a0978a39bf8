"""Item 15 in wide columns: a vessel's row has a group of columns for each of her formations.

Each group becomes a table of formations that lies inside the vessels' table, like a list in a
record. Its cells keep their rows and columns, so findings and the migration name the real ones.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from hawse.pipeline.read.grid import Column, Grid
from hawse.pipeline.read.layout.headers.subjects import says_something
from hawse.pipeline.read.layout.layout import Heading, Layout, Outer
from hawse.validators.fields import table_kinds


def with_formation_tables(
    tables: Iterable[tuple[Grid, Layout | None]],
) -> Iterator[tuple[Grid, Layout | None]]:
    """Yield each table, followed by the tables of formations in its wide columns."""
    for grid, layout in tables:
        yield grid, layout
        if layout is not None:
            yield from _formation_tables(grid, layout)


def _formation_tables(grid: Grid, layout: Layout) -> Iterator[tuple[Grid, Layout]]:
    """Yield a table for each group of columns. All other columns are empty in it."""
    groups: dict[int, list[Heading]] = defaultdict(list)
    for heading in layout.headings:
        if meaning := heading.of_formation:
            groups[meaning.formation].append(Heading(heading.column, heading.text, meaning))
    for number, headings in sorted(groups.items()):
        own = Layout(
            kind=table_kinds()["formations"],
            header_rows=layout.header_rows,
            headings=headings,
            outer=Outer(layout, np.arange(grid.height)),
            is_turned=layout.is_turned,
            formation_number=number,
        )
        yield _only(grid, [heading.column for heading in headings]), own


def _only(grid: Grid, kept: list[int]) -> Grid:
    """Return the grid with only the `kept` columns filled. A row of zeros or dashes is emptied."""
    absent = ~np.any([says_something(grid.columns[at]) for at in kept], axis=0)
    empty = Column(np.zeros(grid.height, dtype=np.intp), [""])
    columns = [
        each.blanked(absent) if at in kept else empty for at, each in enumerate(grid.columns)
    ]
    return replace(grid, columns=columns)
