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
    """Return the rules for `name`: auto, a built-in edition, or the path of an edition file."""
    if name == AUTO:
        edition, union_edition = editions.built_in("rosr-1995"), editions.built_in("eu-2006-87")
    elif name in editions.BUILT_IN:
        edition = union_edition = editions.built_in(name)
    elif name.endswith(".toml"):
        edition = union_edition = _own_edition(Path(name))
    else:
        hint = suggestion(name, [AUTO, *editions.BUILT_IN])
        raise InputError("no_such_edition", name=name, advice=hint)
    return Rulebook(
        asked=name if name == AUTO else edition.name,
        edition=edition,
        union_edition=union_edition,
        former_edition=editions.built_in("rosr-1976"),
        instructions=editions.instructions(),
        successor=editions.built_in("es-trin") if name == AUTO else None,
    )


def _own_edition(path: Path) -> Edition:
    """Load and check an authority's own edition file."""
    edition = convert(_resolved(path, ()), Edition, str(path))
    if edition.name in (AUTO, *editions.BUILT_IN):
        raise InputError("edition_name_taken", path=path, name=edition.name)
    kinds = [*choice_values("vessel_type"), "recreational_94_25", "waived"]
    for name in sorted(edition.craft.keys() - set(kinds)):
        raise InputError(
            "edition_unknown_craft", path=path, name=name, advice=suggestion(name, kinds)
        )
    # A changed figure must not be cited as if the official text gave it.
    official = [editions.built_in(name).items for name in editions.BUILT_IN]
    if (own := edition.items) and own not in official:
        named = replace(own, regulations=f"{edition.name} / {own.regulations}")
        edition = replace(edition, items=named)
    if edition.article in (editions.built_in(name).article for name in editions.BUILT_IN):
        return replace(edition, article=f"{edition.name} / {edition.article}")
    return edition


def _resolved(path: Path, heirs: tuple[Path, ...]) -> editions.Document:
    """Return an edition file merged with what it inherits. `heirs` detects circular inheritance."""
    if path.resolve() in heirs:
        raise InputError("edition_inherits_itself", path=path)
    own = {"name": path.stem, "title": path.stem} | read_toml(path)
    inherits, parent = str(own.get("inherits", "")), None
    if inherits.endswith(".toml"):
        parent = _resolved(path.parent / inherits, (*heirs, path.resolve()))
    elif "inherits" in own and inherits not in editions.BUILT_IN:
        hint = suggestion(inherits, editions.BUILT_IN)
        raise InputError("edition_unknown_parent", path=path, name=inherits, advice=hint)
    elif "inherits" not in own and "craft" not in own:
        raise InputError("edition_needs_parent", path=path)
    omits = own.get("omits", [])
    if not isinstance(omits, list) or not all(isinstance(name, str) for name in omits):
        raise InputError("edition_omits_form", path=path)
    try:
        return editions.resolve(own, parent)
    except editions.NothingToOmitError as error:
        if not error.known:
            raise InputError("edition_not_inherited", path=path, name=error.key) from error
        hint = suggestion(error.key, error.known)
        raise InputError("edition_omits_unknown", path=path, name=error.key, advice=hint) from error
