"""The results of a recheck in one language, as the Python API returns them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa

from hawse.pipeline.assess.renewal.checklists import Checklists, checklists
from hawse.pipeline.describe.vessel.dossier import (
    CASE_TABLES,
    FORMAT_3_TABLES,
    TABLES,
    Batch,
    Dossier,
    RunMetadata,
    batches,
)
from hawse.pipeline.describe.wording.findings import finding_messages
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.results import Assessment, to_arrow
from hawse.pipeline.setup.provisions import ProvisionTable, built_in_table
from hawse.validators.schemas import columns_of


@dataclass(frozen=True)
class Results(Assessment):
    """`vessels`, `formations`, `findings`, `cures`, `items`, `left_out` and `rows` are public."""

    language: str
    own_provisions: ProvisionTable | None = None

    @classmethod
    def of(
        cls, assessment: Assessment, language: str, own_provisions: ProvisionTable | None = None
    ) -> "Results":
        """Return the assessment as results in this language."""
        data = {each.name: getattr(assessment, each.name) for each in fields(Assessment)}
        return cls(**data, language=language, own_provisions=own_provisions)

    @cached_property
    def wording(self) -> Wording:
        return Wording.of(self.language)

    @cached_property
    def findings(self) -> pd.DataFrame:
        columns = columns_of("findings")
        table = self._published("findings", [name for name in columns if name != "message"])
        messages = finding_messages(self.workings["findings"], self.wording)
        return table.assign(message=messages.astype("str").array)[columns]

    def data_findings(self) -> pd.DataFrame:
        """Return the errors and warnings about the input data."""
        chosen = self.findings.query("category == 'data' and severity != 'info'")
        return chosen.reset_index(drop=True)

    @cached_property
    def basis(self) -> RunMetadata:
        offers = list(self.special_anchors.items())
        return RunMetadata(
            as_of=self.as_of, rulebook=self.rulebook, sheets=self.sheets, special_anchors=offers
        )

    @property
    def table_metadata(self) -> dict[str, str]:
        """The date and the editions, which every published Parquet file carries."""
        return {"as_of": self.as_of.isoformat(), "edition": self.basis.editions(Wording.of("en"))}

    @property
    def provisions(self) -> ProvisionTable:
        return self.own_provisions or built_in_table()

    @cached_property
    def renewal(self) -> Checklists:
        """The renewal checklist of each vessel."""
        rows = self.provisions.rows
        return checklists(self.workings["renewal"], rows, self.rulebook, self.as_of)

    def dossier_tables(self) -> dict[str, pa.Table]:
        """Return the tables that dossiers are made from, in Arrow."""
        names = (*TABLES, *CASE_TABLES, *FORMAT_3_TABLES)
        tables = {name: to_arrow(table) for name, table in self.workings.items() if name in names}
        tables["vessels"] = to_arrow(self.vessels.assign(vessel=np.arange(len(self.vessels))))
        return tables

    def batches(self, places: Sequence[int]) -> Iterator[Batch]:
        """Split the rows of the vessels at these positions into batches for other processes."""
        return batches(self.dossier_tables(), places, self.basis)

    def dossiers(self, places: Sequence[int]) -> Iterator[Dossier]:
        """Yield the dossier of the vessel at each of these positions."""
        for batch in self.batches(places):
            yield from batch.dossiers(self.wording)
