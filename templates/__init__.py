"""Page templates, and every sentence that a reader of the results sees, by language."""

from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

import rtoml

if TYPE_CHECKING:
    import jinja2


@cache
def text(name: str) -> str:
    """A file of this folder."""
    return (files(__name__) / name).read_text(encoding="utf-8")


@cache
def wording(language: str) -> dict[str, str]:
    """Each sentence under its key, `section.name`. Every language has the same keys."""
    return {
        f"{section}.{name}": sentence
        for part in sorted((files(__name__) / "wording" / language).iterdir(), key=str)
        if part.name.endswith(".toml")
        for section, sentences in rtoml.loads(part.read_text(encoding="utf-8")).items()
        for name, sentence in sentences.items()
    }


@cache
def template(name: str) -> "jinja2.Template":
    """Everything is escaped unless it is marked as markup, and a missing name is an error."""
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(text),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    return environment.get_template(name)
