"""The rule data of one run: which editions apply, with the authority's own file if it has one."""

from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from hawse.pipeline.model.errors import InputError, suggestion
from hawse.pipeline.setup.toml_files import convert, read_toml
from hawse.rules import editions
from hawse.rules.editions.model import Edition
from hawse.rules.editions.rulebook import Rulebook
from hawse.validators.vocabulary import choice_values

AUTO = "auto"
# The editions that `auto` stands for: that of Rhine vessels, and that of Union vessels.
_AUTO_EDITIONS = ("rosr-1995", "eu-2006-87")


def load_rulebook(name: str = AUTO) -> Rulebook:
    """Return the rules for `name`: auto, a built-in edition, or the path of an edition file."""
    if name == AUTO:
        chosen = [editions.built_in(each) for each in _AUTO_EDITIONS]
    elif name in editions.BUILT_IN:
        chosen = [editions.built_in(name)]
    elif name.endswith(".toml"):
        name, chosen = _own_editions(Path(name))
    else:
        hint = suggestion(name, [AUTO, *editions.BUILT_IN])
        raise InputError("no_such_edition", name=name, advice=hint)
    return Rulebook(
        asked=name,
        edition=chosen[0],
        union_edition=chosen[-1],
        former_edition=editions.built_in("rosr-1976"),
        instructions=editions.instructions(),
        successor=editions.built_in("es-trin") if len(chosen) > 1 else None,
    )


def _own_editions(path: Path) -> tuple[str, list[Edition]]:
    """Load an authority's own edition file, and return its name and the editions that it makes.

    A file that inherits from `auto` makes two, because it changes the edition of each regime.
    """
    own = [convert(document, Edition, str(path)) for document in _resolved(path, ())]
    name = own[0].name
    if name in (AUTO, *editions.BUILT_IN):
        raise InputError("edition_name_taken", path=path, name=name)
    if len(own) > 1:
        own = [
            replace(edition, name=f"{name} ({parent})")
            for edition, parent in zip(own, _AUTO_EDITIONS, strict=True)
        ]
    return name, [_checked(edition, path) for edition in own]


def _checked(edition: Edition, path: Path) -> Edition:
    """Check an own edition's kinds of craft, and put its name before the texts that it cites."""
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


def _resolved(path: Path, heirs: tuple[Path, ...]) -> list[editions.Document]:
    """Return an edition file merged with each edition that it inherits from.

    `heirs` detects circular inheritance.
    """
    if path.resolve() in heirs:
        raise InputError("edition_inherits_itself", path=path)
    own = {"name": path.stem, "title": path.stem} | read_toml(path)
    inherits = str(own.get("inherits", ""))
    parents: Sequence[editions.Document | None] = [None]
    if inherits.endswith(".toml"):
        parents = _resolved(path.parent / inherits, (*heirs, path.resolve()))
    elif inherits == AUTO:
        parents = [editions.resolve(editions.document(name)) for name in _AUTO_EDITIONS]
    elif "inherits" in own and inherits not in editions.BUILT_IN:
        hint = suggestion(inherits, [AUTO, *editions.BUILT_IN])
        raise InputError("edition_unknown_parent", path=path, name=inherits, advice=hint)
    elif "inherits" not in own and "craft" not in own:
        raise InputError("edition_needs_parent", path=path)
    omits = own.get("omits", [])
    if not isinstance(omits, list) or not all(isinstance(name, str) for name in omits):
        raise InputError("edition_omits_form", path=path)
    try:
        return [editions.resolve(own, parent) for parent in parents]
    except editions.NothingToOmitError as error:
        if not error.known:
            raise InputError("edition_not_inherited", path=path, name=error.key) from error
        hint = suggestion(error.key, error.known)
        raise InputError("edition_omits_unknown", path=path, name=error.key, advice=hint) from error
