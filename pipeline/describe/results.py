"""An assessment with its words: the public face of a recheck."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import pandas as pd
import pyarrow as pa

from hawse.pipeline.assess.renewal.checklists import Checklists, checklists
from hawse.pipeline.describe.cures import cure_texts
from hawse.pipeline.describe.dossier import CASE_TABLES, TABLES, Basis, Batch, Dossier, batches
from hawse.pipeline.describe.findings import messages
from hawse.pipeline.describe.wording import Wording
from hawse.pipeline.model.results import Assessment, as_arrow
from hawse.pipeline.setup.provisions import ProvisionTable, built_in_table
from hawse.validators.outputs import COLUMNS


@dataclass(frozen=True)
class Results(Assessment):
    """`vessels`, `formations`, `findings`, `cures`, `items` and `rows` are public."""

    language: str
    own_provisions: ProvisionTable | None = None

    @classmethod
    def of(
        cls, assessment: Assessment, language: str, own_provisions: ProvisionTable | None = None
    ) -> "Results":
        data = {each.name: getattr(assessment, each.name) for each in fields(Assessment)}
        return cls(**data, language=language, own_provisions=own_provisions)

    @cached_property
    def wording(self) -> Wording:
        return Wording.of(self.language)

    @cached_property
    def findings(self) -> pd.DataFrame:
        said = pd.array(messages(self.arrow("findings"), self.wording), dtype="str")
        table = self.wordless_findings.assign(message=said)
        return table[list(COLUMNS["findings"])]

    @cached_property
    def cure_texts(self) -> pa.Array:
        """One text a vessel, a line for each thing to do; null where there is none."""
        return cure_texts(self.arrow("cures"), len(self.vessels), self.rulebook, self.wording)

    @cached_property
    def basis(self) -> Basis:
        offers = list(self.special_anchors.items())
        return Basis(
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
        return as_arrow(getattr(self, name))

    def dossier_tables(self) -> dict[str, pa.Table]:
        """All that dossiers are made from. Each rises by its column `vessel`."""
        tables = {name: self.arrow(name) for name in (*TABLES, *CASE_TABLES)}
        tables["vessels"] = self.public("vessels").append_column(
            "vessel", tables["hulls"]["vessel"]
        )
        return tables

    def batches(self, places: Sequence[int]) -> Iterator[Batch]:
        return batches(self.dossier_tables(), places, self.basis)

    def dossiers(self, places: Sequence[int]) -> Iterator[Dossier]:
        for batch in self.batches(places):
            yield from batch.dossiers(self.wording)
