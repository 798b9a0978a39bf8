"""hawse.toml: what an authority may set, and the checks on it."""

import codecs
from collections.abc import Iterable
from datetime import date, datetime
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

import msgspec
from msgspec import Meta

from hawse.pipeline.model.errors import InputError, closest, suggestion
from hawse.pipeline.model.messages import Message
from hawse.pipeline.setup.authority import Authority
from hawse.pipeline.setup.toml_files import convert, read_toml
from hawse.rules.editions.model import InvalidEditionError, SpecialAnchor, check_grade_table
from hawse.rules.editions.records import Positive, Record
from hawse.validators import vocabulary
from hawse.validators.fields import PUSHING_CARGO, field, table_kinds

DEFAULT_FILE = Path("hawse.toml")
IGNORE = "ignore"


class ReadOptions(Record, frozen=True, kw_only=True):
    decimal_mark: Literal[".", ","] | None = None
    date_order: Literal["day_first", "month_first"] | None = None
    sheet: str | Annotated[tuple[str, ...], Meta(min_length=1)] | None = None
    encoding: str | None = None
    table: str | None = None
    columns: dict[str, str] = {}  # noqa: RUF012


class Database(Record, frozen=True, kw_only=True):
    # The environment variable that holds the URL. Each run stores its settings, but no URL.
    url_env: str = ""
    queries: dict[str, str] = {}  # noqa: RUF012


class Nightly(Record, frozen=True, kw_only=True):
    max_loss_pct: Annotated[float, Meta(ge=0, le=100)] = 20
    stale_days: Annotated[int, Meta(ge=0)] = 3
    keep_runs: Annotated[int, Meta(ge=0)] = 0
    settle_seconds: Annotated[float, Meta(ge=0, le=600)] = 2


Price = Annotated[float, Meta(ge=0, le=1e9)]


class Prices(Record, frozen=True, kw_only=True):
    """The prices from which the cost of new gear is estimated."""

    currency: str = ""
    anchor_per_kg: Price
    chain_per_kg: Price
    fitting_per_vessel: Price = 0


class Settings(Record, frozen=True, kw_only=True):
    time_zone: str = "Europe/Amsterdam"
    rank: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()
    read: ReadOptions = ReadOptions()
    files: dict[str, ReadOptions] = {}  # noqa: RUF012
    databases: dict[str, Database] = {}  # noqa: RUF012
    values: dict[str, dict[str, str | bool]] = {}  # noqa: RUF012
    defaults: dict[str, str | bool | float] = {}  # noqa: RUF012
    anchor_types: dict[str, SpecialAnchor] = {}  # noqa: RUF012
    chain_grades: dict[str, dict[str, Positive]] = {}  # noqa: RUF012
    chain_wear_limit_pct: Annotated[float, Meta(gt=0, lt=100)] | None = None
    renewal_table: Annotated[str, Meta(pattern=r"\S")] | None = None
    letter_template: Annotated[str, Meta(pattern=r"\S")] | None = None
    authority: Authority = Authority()
    prices: Prices | None = None
    nightly: Nightly = Nightly()

    def options_for(self, file_name: str) -> ReadOptions:
        """Return the options for a file: `[read]`, overlaid with each matching `[files]` entry."""
        options = self.read
        for pattern, own in self.files.items():
            if matches(file_name, pattern):
                stated = {k: v for k, v in msgspec.structs.asdict(own).items() if v is not None}
                stated["columns"] = options.columns | own.columns
                options = msgspec.structs.replace(options, **stated)
        return options

    def with_tables(self, kinds: Iterable[str]) -> "Settings":
        """Return settings in which an input that is named after a kind of table is read as one."""
        files = dict(self.files)
        for kind in kinds:
            _require(kind, list(table_kinds()), Message("not_a_kind_of_table", word=kind))
            files[kind] = msgspec.structs.replace(files.get(kind, ReadOptions()), table=kind)
        return msgspec.structs.replace(self, files=files)

    def rank_of(self, file_name: str, sheet_name: str) -> int:
        """Return a sheet's position in `rank`. Lower is more trusted; unlisted ones come last."""
        names = place_names(file_name, sheet_name)
        places = (i for i, p in enumerate(self.rank) if any(matches(name, p) for name in names))
        return next(places, len(self.rank))


def place_names(file_name: str, sheet_name: str) -> tuple[str, str]:
    """Return the two names by which `rank` may refer to a sheet."""
    return file_name, f"{file_name}!{sheet_name}"


def matches(name: str, pattern: str) -> bool:
    """Return whether a pattern in the settings matches a file, with or without its folder."""
    name, pattern = name.casefold(), pattern.casefold()
    return any(n == pattern or fnmatchcase(n, pattern) for n in (name, name.rpartition("/")[2]))


def settings_file(config: Path | None, inputs: Iterable[Path] = ()) -> Path | None:
    """Return `config`, else hawse.toml in the working folder or in an input folder, else None."""
    usual = (DEFAULT_FILE, *(folder / DEFAULT_FILE for folder in inputs))
    return config or next((path for path in usual if path.exists()), None)


def load_settings(path: Path | None) -> Settings:
    """Load the settings from `path`, else from ./hawse.toml, else return the defaults."""
    path = settings_file(path)
    return settings_from(read_toml(path), str(path)) if path else Settings()


def settings_from(document: dict[str, Any], origin: str) -> Settings:
    """Check a parsed document and return it as settings. An error names `origin`."""
    for name in _split_at_a_dot(document.get("files")):
        raise InputError("setting_file_needs_quotes", place=origin, name=name)
    settings = convert(document, Settings, origin)
    try:
        time_zone(settings.time_zone)
        for options in (settings.read, *settings.files.values()):
            _check_options(options)
        for name, database in settings.databases.items():
            _check_database(name, database)
        for name, mapping in settings.values.items():
            own = settings.chain_grades if name.endswith("chain_grade") else {}
            _check_mapping(name, {k: v for k, v in mapping.items() if v not in own})
        for name, value in settings.defaults.items():
            _check_default(name, value)
        for name, anchor in settings.anchor_types.items():
            if anchor.reduction_pct is None:
                raise InputError(
                    "setting_needs_key", name=f"anchor_types.{name}", key="reduction_pct"
                )
        for name, table in settings.chain_grades.items():
            _check_grade(name, table)
    except InputError as error:
        raise InputError("problem_in", place=origin, problem=error) from error
    return settings


def _check_database(name: str, database: Database) -> None:
    for key in ("url_env", "queries"):
        if not getattr(database, key):
            raise InputError("setting_needs_key", name=f"databases.{name}", key=key)
    if not database.url_env.isidentifier():
        raise InputError("setting_holds_url", name=f"databases.{name}.url_env")


def _check_grade(name: str, table: dict[str, float]) -> None:
    try:
        check_grade_table(table)
    except InvalidEditionError as error:
        raise InputError(
            "problem_in", place=f"`chain_grades.{name}`", problem=Message(error.key)
        ) from error


def _split_at_a_dot(files: object) -> list[str]:
    """Return the unquoted file names. TOML reads [files.fleet.csv] as `csv` inside `fleet`."""
    return [
        f"{stem}.{suffix}"
        for stem, options in (files.items() if isinstance(files, dict) else ())
        for suffix, inner in (options.items() if isinstance(options, dict) else ())
        if isinstance(inner, dict) and not closest(suffix, ["columns"])
    ]


def time_zone(name: str) -> ZoneInfo:
    """Return the zone of this name, or raise an error that suggests the closest name."""
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError) as error:
        hint = suggestion(name, available_timezones())
        raise InputError("no_such_time_zone", name=name, advice=hint) from error


def today(zone: str) -> date:
    """Return the date in that zone, whatever the machine's own zone is."""
    return datetime.now(time_zone(zone)).date()


def column_target(target: str) -> tuple[str, str]:
    """Return the field and the unit of a mapping such as `draught_m (cm)`."""
    name, _, unit = target.partition("(")
    return name.strip(), vocabulary.fold(unit)


def _require(word: object, known: list[str], problem: Message) -> None:
    """Refuse a word that is not among the known ones. The error adds advice to `problem`."""
    if word not in known:
        raise InputError(
            "problem_with_advice", problem=problem, advice=suggestion(str(word), known)
        )


def _input_fields() -> list[str]:
    return list(dict.fromkeys(name for kind in table_kinds().values() for name in kind.fields))


def _check_options(options: ReadOptions) -> None:
    if options.table is not None:
        _require(
            options.table, list(table_kinds()), Message("not_a_kind_of_table", word=options.table)
        )
    if options.encoding is not None:
        try:
            codecs.lookup(options.encoding)
            b"a".decode(options.encoding, "ignore")
        except LookupError as error:
            raise InputError("no_such_encoding", name=options.encoding) from error
    alike: dict[str, str] = {}
    for header, target in options.columns.items():
        _check_column(header, target)
        first = alike.setdefault(vocabulary.fold(header) or header, header)
        if options.columns[first] != target:
            raise InputError("setting_headers_alike", first=first, second=header)


def _check_column(header: str, target: str) -> None:
    name, unit = column_target(target)
    if name not in (*_input_fields(), IGNORE) and header in _input_fields():
        raise InputError("setting_mapping_reversed", header=target, name=header)
    _require(name, [*_input_fields(), IGNORE], Message("not_a_field", word=name))
    if unit and name != IGNORE:
        if not field(name).unit:
            raise InputError("setting_field_without_unit", name=name)
        _require(
            unit,
            list(vocabulary.unit_factors(field(name).unit)),
            Message("not_a_unit_of", word=unit, name=name),
        )


def _check_mapping(name: str, mapping: dict[str, str | bool]) -> None:
    kinds = ("choice", "flag", "anchor_type")
    _require(
        name,
        [n for n in _input_fields() if field(n).kind in kinds],
        Message("not_a_field_with_values", word=name),
    )
    for value in mapping.values():
        _check_value(name, value)


def _check_default(name: str, value: str | bool | float) -> None:
    # A default for a size or a mass would give verdicts on figures that nobody measured.
    allowed = [n for n in table_kinds()["vessels"].fields if field(n).kind in ("choice", "flag")]
    _require(
        name,
        [*allowed, "basin_current_kmh", "basin_factor"],
        Message("not_a_field_with_default", word=name),
    )
    _check_value(name, value)
    if value == PUSHING_CARGO:
        raise InputError("setting_pushing_default")


def _check_value(name: str, value: str | bool | float) -> None:
    spec = field(name)
    if spec.kind == "choice":
        _require(
            value,
            list(vocabulary.choice_values(spec.choices)),
            Message("not_a_value_of", word=value, name=name),
        )
    elif spec.range is not None:
        if not isinstance(value, float) or not spec.range[0] <= value <= spec.range[1]:
            raise InputError(
                "setting_out_of_range", name=name, least=spec.range[0], most=spec.range[1]
            )
    elif isinstance(value, bool) != (spec.kind == "flag"):
        wanted = Message("a_flag") if spec.kind == "flag" else Message("a_name")
        raise InputError("setting_wrong_value", name=name, wanted=wanted, value=value)
