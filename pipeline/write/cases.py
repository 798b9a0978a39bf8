"""A run's folders `final` and `letters`."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from hawse.pipeline.describe.case import final, final_places
from hawse.pipeline.describe.document import Document
from hawse.pipeline.describe.dossier import Dossier
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording import Wording
from hawse.pipeline.model import progress
from hawse.pipeline.write.letters import letter
from hawse.pipeline.write.render import as_html, as_pdf


def write_final(results: Results, folder: Path, form: str) -> None:
    """The pages to sign of each vessel whose entries change and whose case is closed."""
    _write(results, final_places(results.workings), final, folder / "final", form)


def write_letters(results: Results, folder: Path, template: str | None) -> None:
    """A letter for each vessel to upgrade. `template` is the text of the authority's own."""
    places = np.flatnonzero(results.vessels["status"] == "upgrade").tolist()
    _write(results, places, partial(letter, template=template), folder / "letters", "html")


def _write(
    results: Results,
    places: Sequence[int],
    make: Callable[[Dossier, Wording], Document],
    folder: Path,
    form: str,
) -> None:
    if not places:
        return
    folder.mkdir()
    render, label = as_pdf if form == "pdf" else as_html, folder.name.capitalize()
    for dossier in progress.counted(results.dossiers(places), len(places), label):
        path = folder / f"{dossier.vessel['vessel_id']}.{form}"
        path.write_bytes(render(make(dossier, results.wording)))
