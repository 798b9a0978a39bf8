"""An authority's own template for the letter to an owner."""

from pathlib import Path

from hawse.pipeline.model.errors import InputError

# Where a run keeps it, so that a later letter is the one that the run would have written.
LETTER_TEMPLATE = "workings/letter.html.j2"


def load_template(path: Path) -> str:
    """Return the text of a template file."""
    try:
        text = path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise InputError("letter_template_unopened", path=path, reason=error) from error
    except UnicodeDecodeError as error:
        raise InputError("letter_template_not_utf8", path=path) from error
    if not text.strip():
        raise InputError("letter_template_empty", path=path)
    return text
