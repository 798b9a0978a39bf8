"""Writes each letter into the folder `letters`, and each office's bundle into `post`."""

import hashlib
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from hawse.pipeline.describe.fleet.post import Bundle
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel.letter import gets_letter
from hawse.pipeline.model import progress
from hawse.pipeline.write.documents.letter_sheet import letter_as_html, letters_as_pdf
from hawse.pipeline.write.documents.letters import LetterWriter


def write_letters(
    results: Results, post: Sequence[Bundle], writer: LetterWriter, run: Path
) -> dict[str, str]:
    """Write each letter, and each bundle of the post. Return each file's SHA-256, by its name."""
    hashes = {}
    for name, content in _files(results, post, writer):
        (run / name).parent.mkdir(exist_ok=True)
        (run / name).write_bytes(content)
        hashes[name] = hashlib.sha256(content).hexdigest()
    return hashes


def _files(
    results: Results, post: Sequence[Bundle], writer: LetterWriter
) -> Iterator[tuple[str, bytes]]:
    """Yield each file's name and content. The post holds the very same letters as `letters`."""
    places = np.flatnonzero(gets_letter(results.vessels)).tolist()
    sheets = {}
    for dossier in progress.counted(results.dossiers(places), len(places), "Letters"):
        vessel_id = dossier.vessel["vessel_id"]
        sheets[vessel_id] = writer.letter(dossier, results.wording)
        yield f"letters/{vessel_id}.html", letter_as_html(sheets[vessel_id])
    for bundle in progress.counted(post, len(post), "Post"):
        letters = [sheets[letter.vessel_id] for letter in bundle.letters]
        yield bundle.file, letters_as_pdf(letters, title=Path(bundle.file).stem)
