"""An authority's own template for the letter to an owner."""

from pathlib import Path

from hawse.pipeline.model.errors import InputError

# Where a run keeps it, so that a later letter is the one that the run would have written.
LETTER_TEMPLATE = "workings/letter.html.j2"


def load_template(path: Path) -> str:
    """Its text."""
    try:
        text = path.read_text(encoding="utf-8-sig")
    except OSError as error:
        why = error.strerror
        raise InputError(f"{path}: the letter's template cannot be opened: {why}.") from error
    except UnicodeDecodeError as error:
        raise InputError(f"{path}: the letter's template is not text in UTF-8.") from error
    if not text.strip():
        raise InputError(f"{path}: the letter's template is empty.")
    return text
