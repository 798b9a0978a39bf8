"""A run's options (`Job`), and the settings and rules that are loaded for it (`Plan`)."""

import hashlib
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

import msgspec

from hawse.pipeline.model.errors import InputError, suggestion
from hawse.pipeline.setup.letter_template import load_template
from hawse.pipeline.setup.provisions import ProvisionTable, load_table
from hawse.pipeline.setup.rulebook import load_rulebook
from hawse.pipeline.setup.settings import (
    DEFAULT_FILE,
    Settings,
    load_settings,
    settings_file,
    today,
)
from hawse.rules.editions.rulebook import Rulebook
from hawse.validators.vocabulary import LANGUAGES

DRAFT_FORMS = ("html", "pdf", "none")
DEFAULT_INPUT = Path("data/raw")


@dataclass(frozen=True)
class Job:
    """The options of one run."""

    inputs: tuple[Path, ...]
    out: Path
    as_of: date | None = None
    edition: str = "auto"
    config: Path | None = None
    language: str = "en"
    drafts: str = "html"
    parquet_only: bool = False
    accept_loss: bool = False
    # The zone in which "today" is meant, where it is not that of the settings.
    time_zone: str | None = None
    letters: bool = False

    @classmethod
    def of(
        cls,
        inputs: Sequence[str | Path] | None = None,
        out: str | Path = "data/out",
        as_of: date | None = None,
        edition: str = "auto",
        config: str | Path | None = None,
        lang: str = "en",
        drafts: str = "html",
        parquet_only: bool = False,
        accept_loss: bool = False,
        time_zone: str | None = None,
        letters: bool = False,
    ) -> "Job":
        """Build a job from a command's options or the flow's parameters, which are named alike."""
        settings = Path(config) if config else None
        paths = tuple(map(Path, inputs or ()))
        if not paths:
            with suppress(InputError):  # `plan` reports settings that cannot be loaded
                paths = _default_inputs(load_settings(settings))
        choices = (lang, drafts, parquet_only, accept_loss, time_zone, letters)
        return cls(paths, Path(out), as_of, edition, settings, *choices)

    def parameters(self) -> dict[str, Any]:
        """Return the job as the flow's parameters. This is the reverse of `of`."""
        plain = asdict(self)
        plain["lang"] = plain.pop("language")
        return plain | {
            "inputs": [str(path) for path in self.inputs],
            "out": str(self.out),
            "config": self.config and str(self.config),
        }

    def absolute(self) -> "Job":
        """Return the job with absolute paths, for a run that may start in another folder."""
        config = settings_file(self.config)
        own_edition = self.edition.endswith(".toml")
        return replace(
            self,
            inputs=tuple(path.absolute() for path in self.inputs),
            out=self.out.absolute(),
            edition=str(Path(self.edition).absolute()) if own_edition else self.edition,
            config=config and config.absolute(),
        )

    @property
    def register_name(self) -> str:
        """A name that tells registers on one server apart, made from the output folder's path."""
        out = self.out.resolve()
        words = re.findall("[a-z0-9]+", out.name.lower())
        return "-".join([*words, hashlib.sha256(bytes(out)).hexdigest()[:6]])


@dataclass(frozen=True)
class Plan:
    """A job with its settings, rules and date loaded."""

    job: Job
    settings: Settings
    rulebook: Rulebook
    as_of: date
    # The authority's own, if it has one.
    provisions: ProvisionTable | None = None
    letter_template: str | None = None

    @property
    def drafts(self) -> str:
        return "none" if self.job.parquet_only else self.job.drafts

    @property
    def rules_sha256(self) -> str:
        return hashlib.sha256(msgspec.json.encode(self.rulebook, order="sorted")).hexdigest()


def _default_inputs(settings: Settings) -> tuple[Path, ...]:
    """Return what is read when no input is named: nothing if the settings name a database."""
    return () if settings.databases else (DEFAULT_INPUT,)


def plan(job: Job) -> Plan:
    """Check a job and load what it needs. Each run does so anew, to pick up changed settings."""
    for value, known in ((job.language, LANGUAGES), (job.drafts, DRAFT_FORMS)):
        if value not in known:
            raise InputError("not_an_option", value=value, advice=suggestion(value, known))
    for path in job.inputs:
        if not path.exists():
            raise InputError("no_such_path", path=path)
    config = settings_file(job.config, job.inputs)
    settings = load_settings(config)
    job = replace(job, inputs=job.inputs or _default_inputs(settings))
    as_of = job.as_of or today(job.time_zone or settings.time_zone)
    beside, own = (config or DEFAULT_FILE).parent, settings.renewal_table
    provisions = load_table(beside / own) if own else None
    letter = load_template(beside / settings.letter_template) if settings.letter_template else None
    return Plan(job, settings, load_rulebook(job.edition), as_of, provisions, letter)
