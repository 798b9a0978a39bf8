"""The page templates, and every sentence that users see, in each language."""

from functools import cache
from importlib.resources import files

import jinja2
import rtoml


@cache
def text(name: str) -> str:
    """Return the text of a file in this package."""
    return (files(__name__) / name).read_text(encoding="utf-8")


@cache
def wording(language: str) -> dict[str, str]:
    """Return a language's sentences by key, `section.name`. Every language has the same keys."""
    return {
        f"{section}.{name}": sentence
        for part in sorted((files(__name__) / "wording" / language).iterdir(), key=str)
        if part.name.endswith(".toml")
        for section, sentences in rtoml.loads(part.read_text(encoding="utf-8")).items()
        for name, sentence in sentences.items()
    }


@cache
def template(name: str) -> jinja2.Template:
    """Return a Jinja template. It escapes every value, and an undefined name is an error."""
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(text),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    return environment.get_template(name)
