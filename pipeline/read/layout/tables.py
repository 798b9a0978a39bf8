"""Finds the tables among a file's grids, including nested, joined and transposed ones."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hawse.pipeline.read.grid import Grid
from hawse.pipeline.read.layout.evidence import completed, layout_by_values
from hawse.pipeline.read.layout.headers.wide_formations import with_formation_tables
from hawse.pipeline.read.layout.joined import split_joined
from hawse.pipeline.read.layout.layout import (
    Layout,
    Outer,
    find_layout,
    layout_of_records,
    named_kind,
)
from hawse.pipeline.read.layout.nested import RecordGrid
from hawse.pipeline.read.layout.owners import as_list_of_owners
from hawse.pipeline.read.layout.short_rows import without_shifted_cells
from hawse.pipeline.read.layout.sideways import turned_grid
from hawse.pipeline.setup.settings import ReadOptions
from hawse.validators.fields import table_kinds

Found = tuple[Grid, Layout | None]

_VESSELS = "vessels"


def find_layouts(
    grids: list[Grid], options: ReadOptions, file: str
) -> tuple[list[Grid], list[Layout | None]]:
    """Return the grids and their layouts. A nested table follows the table that contains it."""
    found = [each for grid in grids for each in _tables(grid, options, file)]
    if not any(layout and layout.kind.name == _VESSELS for _, layout in found):
        found = [each if each[1] else _guess_layout(each[0], options, file) for each in found]
    found = list(with_formation_tables(found))
    return [grid for grid, _ in found], [layout for _, layout in found]


def _guess_layout(grid: Grid, options: ReadOptions, file: str) -> Found:
    """Try a grid without a known header as a transposed table, and then by its values.

    This is only done in a file without vessels, because a sheet of notes could pass either test.
    """
    if (sideways := turned_grid(grid)) and (layout := _layout(sideways, options, file)):
        return sideways, replace(layout, is_turned=True)
    return grid, None if options.table else layout_by_values(grid, options)


def _layout(grid: Grid, options: ReadOptions, file: str) -> Layout | None:
    layout = find_layout(grid, options, file)
    return layout and as_list_of_owners(completed(layout, grid, options), grid, file)


def _tables(grid: Grid, options: ReadOptions, file: str) -> Iterator[Found]:
    is_flat = not isinstance(grid, RecordGrid) or not (grid.lists or grid.is_survey)
    if is_flat and (parts := split_joined(grid, options, file)):
        yield from ((without_shifted_cells(part, layout), layout) for part, layout in parts)
        return
    if not isinstance(grid, RecordGrid):
        layout = _layout(grid, options, file)
        yield without_shifted_cells(grid, layout) if layout else grid, layout
        return
    layout = None if grid.is_survey else _layout(grid, options, file)
    holds_gear = any(named_kind(key) not in (None, _VESSELS) for key in grid.lists)
    if grid.is_survey or (layout is None and holds_gear and not _holds_vessels(grid)):
        layout = layout_of_records(grid, options, [_VESSELS], insist=True)
        layout = layout and completed(layout, grid, options)
    if layout is None or (_holds_vessels(grid) and not layout.used.keys() & {"eni", "length_m"}):
        # Such as owners, each with a list of vessels.
        yield grid, None
        for key, inner in grid.lists.items():
            yield from _tables(_named(inner, grid, key), options, file)
    else:
        yield from _with_lists(grid, replace(layout, is_survey=grid.is_survey), options)


def _holds_vessels(grid: RecordGrid) -> bool:
    return any(named_kind(key.rpartition(".")[2]) == _VESSELS for key in grid.lists)


def _named(inner: RecordGrid, outer: Grid, key: str) -> RecordGrid:
    return replace(inner, name=f"{outer.name}.{key}" if outer.name else key)


def _with_lists(grid: RecordGrid, layout: Layout, options: ReadOptions) -> Iterator[Found]:
    """Yield a table of records and its nested tables.

    A nested list is never read as vessels, though holds and engines have a length and a year too.
    """
    others = [name for name in table_kinds() if name != _VESSELS]
    layouts = {}
    for key, inner in grid.lists.items():
        kind = named_kind(key, whole=True)
        kinds = [kind] if kind in others else others
        layouts[key] = layout_of_records(inner, options, kinds, insist=kind in others)
    layout = replace(layout, unused_lists=[key for key, it in layouts.items() if it is None])
    yield grid, layout
    for key, own in layouts.items():
        if own is not None:
            inner = _named(grid.lists[key], grid, key)
            own = completed(own, inner, options)
            outer = Outer(layout, np.array([0, *inner.outer_rows], dtype=np.intp))
            yield from _with_lists(inner, replace(own, outer=outer), options)
