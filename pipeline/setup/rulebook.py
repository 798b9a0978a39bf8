"""The rule data of one run: which editions apply, with the authority's own file if it has one."""

from pathlib import Path

from msgspec.structs import replace

from hawse.pipeline.model.errors import InputError, suggestion
from hawse.pipeline.setup.toml_files import convert, read_toml
from hawse.rules import editions
from hawse.rules.editions.model import Edition
from hawse.rules.editions.rulebook import Rulebook
from hawse.validators.vocabulary import choice_values

AUTO = "auto"


def load_rulebook(name: str = AUTO) -> Rulebook:
    """`name` is auto, an edition that ships with Hawse, or the path of an edition file."""
    if name == AUTO:
        edition, union_edition = editions.built_in("rosr-1995"), editions.built_in("eu-2006-87")
    elif name in editions.BUILT_IN:
        edition = union_edition = editions.built_in(name)
    elif name.endswith(".toml"):
        edition = union_edition = _own_edition(Path(name))
    else:
        hint = suggestion(name, [AUTO, *editions.BUILT_IN])
        raise InputError(f"There is no edition `{name}`. {hint} Your own file ends in .toml.")
    return Rulebook(
        asked=name if name == AUTO else edition.name,
        edition=edition,
        union_edition=union_edition,
        former_edition=editions.built_in("rosr-1976"),
        instructions=editions.instructions(),
        successor=editions.built_in("es-trin") if name == AUTO else None,
    )


def _own_edition(path: Path) -> Edition:
    edition = convert(_resolved(path, ()), Edition, str(path))
    if edition.name in (AUTO, *editions.BUILT_IN):
        raise InputError(f"{path}: `{edition.name}` ships with Hawse. Give it a `name` of its own.")
    kinds = [*choice_values("vessel_type"), "recreational_94_25", "waived"]
    for name in sorted(edition.craft.keys() - set(kinds)):
        raise InputError(f"{path}: there is no craft `{name}`. {suggestion(name, kinds)}")
    # A changed figure must not be cited as if the official text gave it.
    official = [editions.built_in(name).items for name in editions.BUILT_IN]
    if (own := edition.items) and own not in official:
        named = replace(own, regulations=f"{edition.name} / {own.regulations}")
        edition = replace(edition, items=named)
    if edition.article in (editions.built_in(name).article for name in editions.BUILT_IN):
        return replace(edition, article=f"{edition.name} / {edition.article}")
    return edition


def _resolved(path: Path, heirs: tuple[Path, ...]) -> editions.Document:
    if path.resolve() in heirs:
        raise InputError(f"{path}: inherits from itself.")
    own = {"name": path.stem, "title": path.stem} | read_toml(path)
    inherits, parent = str(own.get("inherits", "")), None
    if inherits.endswith(".toml"):
        parent = _resolved(path.parent / inherits, (*heirs, path.resolve()))
    elif "inherits" in own and inherits not in editions.BUILT_IN:
        hint = suggestion(inherits, editions.BUILT_IN)
        raise InputError(f"{path}: there is no edition `{inherits}` to inherit from. {hint}")
    elif "inherits" not in own and "craft" not in own:
        raise InputError(f'{path}: say what it changes, as in `inherits = "rosr-1995"`.')
    omits = own.get("omits", [])
    if not isinstance(omits, list) or not all(isinstance(name, str) for name in omits):
        raise InputError(f'{path}: `omits` must be a list of names, such as ["swivel"].')
    try:
        return editions.resolve(own, parent)
    except editions.NothingToOmitError as error:
        hint = suggestion(error.key, error.known) if error.known else ""
        cause = f"`{error.key}` cannot be omitted, as it is not inherited. {hint}"
        raise InputError(f"{path}: {cause.strip()}") from error
