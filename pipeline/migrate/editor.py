"""Makes a run's amendments in its register: in the files where it can, and else only in memory."""

from collections import defaultdict
from dataclasses import replace

import pandas as pd

from hawse.pipeline.migrate.amendments import Amendments
from hawse.pipeline.migrate.edits import Edit, Obstacle, edited_grid
from hawse.pipeline.migrate.entry_cells import edits_by_cell, entry_cells, located
from hawse.pipeline.migrate.formulas import Formulas, areas_of_cells, areas_read
from hawse.pipeline.migrate.rewrite import altered_elsewhere, input_name, rewrite_files
from hawse.pipeline.model.cells import sheet_of
from hawse.pipeline.normalise import normalise
from hawse.pipeline.read import Reading, read
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.store.run import StoredRun


class RegisterEditor:
    """If an input cannot be rewritten, the vessels with an entry in it change in no file at all.

    Their changes are only listed. They are rechecked all the same, since somebody will enter them.
    """

    def __init__(
        self, run: StoredRun, files: list[InputFile], reading: Reading, amendments: Amendments
    ) -> None:
        self._run = run
        self._files = files
        self._reading = reading
        self._amendments = amendments
        self._register = normalise(reading, run.settings, run.manifest.as_of)
        self._formulas = Formulas(files)
        # The inputs that have changes but cannot be rewritten.
        self.obstacles: dict[str, Obstacle] = {}

        cells = entry_cells(amendments.table, self._register, run.basis.sheets)
        names = {sheet.index: input_name(sheet, files) for sheet in reading.sheets}
        self._entries = cells.join(amendments.table[["vessel", "field", "after"]], on="amendment")
        self._entries["file"] = [names[index] for index in sheet_of(cells["cell"].to_numpy())]

    def hold_back_unwritable(self) -> None:
        """Holds back the entries that have no cell, and those that a formula passes on."""
        has_cell = self._amendments.table.index.isin(self._entries["amendment"])
        self._amendments.hold_back_entries(~has_cell, "no_column")
        if not self._formulas:
            return
        passed_on = self._formulas.inputs_of(areas_read(self._reading, self._run.settings.keep))
        sheets, entries = (
            {sheet.index: sheet for sheet in self._reading.sheets},
            self.entries_to_make(),
        )
        feeds_formula = [
            any(map(passed_on.overlaps, areas_of_cells(sheets[index], [(row, column)])))
            for _, index, row, column in located(entries["cell"])
        ]
        self._amendments.hold_back_vessels(entries["vessel"][feeds_formula], "formula")

    def rewrite(self) -> tuple[list[InputFile], Reading]:
        """The new files, and their sheets as they will be once the listed changes are entered."""
        while True:
            to_make, listed_only = self.entries_to_make(), self.listed_only()
            edits = self.edits(to_make.drop(listed_only.index))
            rewritten = rewrite_files(self._files, self._reading, edits, self._formulas)
            obstacles, reading = rewritten.obstacles, self._reading
            if edits and not obstacles:
                reading = read(rewritten.files, self._run.settings, self._run.manifest.skipped)
                for sheet in altered_elsewhere(self._reading, reading, edits):
                    obstacles[input_name(sheet, self._files)] = "layout"
            if not obstacles:
                break
            self.obstacles |= obstacles

        edits = self.edits(listed_only)
        sheets = [
            replace(sheet, grid=edited_grid(sheet.grid, edits.get(sheet.index, {})))
            for sheet in reading.sheets
        ]
        return rewritten.files, replace(reading, sheets=sheets)

    def listed_only(self) -> pd.DataFrame:
        """The entries of the vessels that change in no file, each with its `vessel` and `file`."""
        entries = self.entries_to_make()
        blocked = entries.loc[entries["file"].isin(self.obstacles), "vessel"]
        return entries[entries["vessel"].isin(blocked)]

    def entries_to_make(self) -> pd.DataFrame:
        """A row for each `cell` of each `amendment` that is not held back."""
        return self._entries[self._entries["amendment"].isin(self._amendments.to_make.index)]

    def edits(self, entries: pd.DataFrame) -> dict[int, dict[tuple[int, int], Edit]]:
        """By the index of their sheet, and then by row and column."""
        by_cell = edits_by_cell(entries, self._register, self._reading)
        by_sheet: dict[int, dict[tuple[int, int], Edit]] = defaultdict(dict)
        for address, index, row, column in located(list(by_cell)):
            by_sheet[index][row, column] = by_cell[address]
        return by_sheet
