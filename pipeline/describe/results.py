"""An assessment with its words: the public face of a recheck."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike

from hawse.pipeline.assess.renewal.checklists import Checklists, checklists
from hawse.pipeline.describe.vessel.dossier import (
    CASE_TABLES,
    TABLES,
    Batch,
    Dossier,
    RunMetadata,
    batches,
)
from hawse.pipeline.describe.wording.findings import messages
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.columns import as_arrow
from hawse.pipeline.model.results import Assessment
from hawse.pipeline.setup.provisions import ProvisionTable, built_in_table
from hawse.validators.outputs import COLUMNS

_FINDINGS_AT_ONCE = 100_000


@dataclass(frozen=True)
class Results(Assessment):
    """`vessels`, `formations`, `findings`, `cures`, `items`, `left_out` and `rows` are public."""

    language: str
    own_provisions: ProvisionTable | None = None

    @classmethod
    def of(
        cls, assessment: Assessment, language: str, own_provisions: ProvisionTable | None = None
    ) -> "Results":
        """The same assessment, to be worded in a language."""
        data = {each.name: getattr(assessment, each.name) for each in fields(Assessment)}
        return cls(**data, language=language, own_provisions=own_provisions)

    @cached_property
    def wording(self) -> Wording:
        return Wording.of(self.language)

    @cached_property
    def findings(self) -> pd.DataFrame:
        return self.findings_where()

    @cached_property
    def messages(self) -> pa.Array:
        """One for each row of the findings."""
        table = self.arrow("findings")
        starts = range(0, max(len(table), 1), _FINDINGS_AT_ONCE)
        return pa.concat_arrays(
            [messages(table[at : at + _FINDINGS_AT_ONCE], self.wording) for at in starts]
        )

    def findings_where(self, where: ArrayLike | None = None) -> pd.DataFrame:
        """Some of the findings, as they are published. All would take much of a run's memory."""
        rows = slice(None) if where is None else np.flatnonzero(where)
        said = self.messages if where is None else self.messages.take(rows)
        table = self.wordless_findings([it for it in COLUMNS["findings"] if it != "message"], rows)
        return table.assign(message=pd.array(said, dtype="str"))[list(COLUMNS["findings"])]

    def data_findings(self) -> pd.DataFrame:
        """The findings on the data that are more than remarks."""
        noted = self.workings["findings"]
        return self.findings_where((noted["category"] == "data") & (noted["severity"] != "info"))

    @cached_property
    def basis(self) -> RunMetadata:
        offers = list(self.special_anchors.items())
        return RunMetadata(
            as_of=self.as_of, rulebook=self.rulebook, sheets=self.sheets, special_anchors=offers
        )

    @property
    def provisions(self) -> ProvisionTable:
        return self.own_provisions or built_in_table()

    @cached_property
    def renewal(self) -> Checklists:
        """Each vessel's renewal checklist."""
        rows = self.provisions.rows
        return checklists(self.workings["renewal"], rows, self.rulebook, self.as_of)

    def public(self, name: str) -> pa.Table:
        """A published table, in Arrow."""
        return self._vessels_in_arrow if name == "vessels" else as_arrow(getattr(self, name))

    @cached_property
    def _vessels_in_arrow(self) -> pa.Table:
        return as_arrow(self.vessels)

    def dossier_tables(self) -> dict[str, pa.Table]:
        """All that dossiers are made from. Each rises by its column `vessel`."""
        tables = {name: self.arrow(name) for name in (*TABLES, *CASE_TABLES)}
        tables["vessels"] = self.public("vessels").append_column(
            "vessel", tables["hulls"]["vessel"]
        )
        return tables

    def batches(self, places: Sequence[int]) -> Iterator[Batch]:
        """The rows of these vessels, in portions that another process can take."""
        return batches(self.dossier_tables(), places, self.basis)

    def dossiers(self, places: Sequence[int]) -> Iterator[Dossier]:
        """One for each of these vessels. `places` must rise."""
        for batch in self.batches(places):
            yield from batch.dossiers(self.wording)
