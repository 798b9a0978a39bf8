"""Arguments and options that several commands share."""

import re
from datetime import date
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal

import typer

from hawse.pipeline.model.messages import Message

DEFAULT_INPUT, DEFAULT_OUT = Path("data/raw"), Path("data/out")


def parse_date(text: str) -> date:
    """Parse a date with the year or the day first. Slashes are refused, as they are ambiguous."""
    day_first = re.fullmatch(r"(\d\d?)([-.])(\d\d?)\2(\d{4})", text)
    try:
        if day_first:
            return date(int(day_first[4]), int(day_first[3]), int(day_first[1]))
        return date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(Message("not_a_date", text=text).worded()) from None


def language_in(arguments: list[str]) -> str:
    """Return the value of `--lang`, also from a command line that Typer cannot parse."""
    words = [word for argument in arguments for word in argument.split("=", 1)]
    asked = [value for option, value in pairwise(words) if option == "--lang"]
    return asked[-1] if asked else "en"


def _editions() -> list[str]:
    from hawse.rules.editions import BUILT_IN

    return ["auto", *BUILT_IN]


Language = Literal["en", "nl", "de", "fr"]
DraftForm = Literal["html", "pdf", "none"]

Inputs = Annotated[
    list[Path] | None,
    typer.Argument(
        metavar="INPUT",
        help="Files or folders. Default: data/raw, unless the settings name a database.",
        readable=False,
    ),
]
Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder that holds the runs.")]
AsOf = Annotated[
    date | None,
    typer.Option(parser=parse_date, metavar="DATE", help="The date of the check. Default: today."),
]
Edition = Annotated[
    str,
    typer.Option(
        metavar="NAME",
        autocompletion=_editions,
        help="auto, rosr-1995, eu-2006-87, es-trin, rosr-1976, unece-2005, or your own .toml file.",
    ),
]
Config = Annotated[Path | None, typer.Option(metavar="FILE", help="Settings. Default: hawse.toml.")]
Lang = Annotated[Language, typer.Option(help="The language of the results.")]
RunLang = Annotated[Language | None, typer.Option(help="The language. Default: that of the run.")]
Drafts = Annotated[DraftForm, typer.Option(help="The form of the certificate drafts.")]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Verbose = Annotated[bool, typer.Option("--verbose", "-v", help="Show Prefect's own log.")]
Vessel = Annotated[
    str, typer.Argument(help="The vessel's ENI (the leading zero is optional), id or name.")
]
Run = Annotated[
    str | None, typer.Option("--run", metavar="RUN", help="A run's id. Default: the latest.")
]
