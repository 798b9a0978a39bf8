"""The calculator's formulas, from templates/calculator.toml, and the legal numbers they use."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import rtoml

from hawse import templates
from hawse.pipeline.write.workbooks.book import Book, reference
from hawse.rules.editions.model import Edition
from hawse.validators.vocabulary import choice_values

# The properties of a type of craft that formulas can look up, as `<pusher>`.
_TRAITS = (
    "bow", "stern", "tonnage", "coefficient", "exempt_up_to_m", "always_in_scope", "pusher",
    "formations_count", "short_stretch", "wind_area", "least_kg", "bow_chain_m",
)  # fmt: skip


@cache
def steps() -> dict[str, str]:
    """Return each step's formula, with the calls of the template's own functions expanded."""
    written = rtoml.loads(templates.text("calculator.toml"))
    functions: dict[str, str] = written["functions"]
    call = re.compile(rf"({'|'.join(functions)})\((\[\w+\])\)")

    def body(found: re.Match[str]) -> str:
        return re.sub(r"\bx\b", found[2], functions[found[1]])

    return {name: call.sub(body, formula) for name, formula in written["steps"].items()}


def in_excel(formula: str, cells: Mapping[str, str]) -> str:
    """Return a step's formula in Excel's syntax. `cells` gives the cell of each `[name]` in it."""

    def trait(found: re.Match[str]) -> str:
        return f"VLOOKUP([vessel_type],craft,{_TRAITS.index(found[1]) + 2},FALSE)"

    formula = re.sub(r"<(\w+)>", trait, formula)
    return re.sub(r"\s", "", re.sub(r"\[(\w+)\]", lambda found: cells[found[1]], formula))


def add_rule_data(book: Book, edition: Edition) -> None:
    """Add the sheet of legal numbers, and define the names by which the formulas use them."""
    say = book.wording
    sheet = book.add_sheet(say("sheet.rules"))
    titles = [say.label("name"), say.label("provision"), say("label.values")]
    book.write_header(sheet, 0, titles, (38, 34, 14), text_columns=2)
    sheet.set_column(2, len(_TRAITS), 17)
    numbers = [*_legal_numbers(edition), ("word_yes", "", say("format.yes"))]
    for row, (name, provision, value) in enumerate(numbers, 1):
        values = value if isinstance(value, tuple) else (_cell_value(value),)
        sheet.write_string(row, 0, name)
        sheet.write_string(row, 1, say.format(provision, ""))
        sheet.write_row(row, 2, values)
        book.define_name(name, reference(sheet, row, 2, row, len(values) + 1))

    first = len(numbers) + 3
    sheet.write_row(first - 1, 0, [say.label("vessel_type"), *_TRAITS], book.style(bold=True))
    types = [name for name in choice_values("vessel_type") if name in edition.craft]
    for row, name in enumerate(types, first):
        traits = (_cell_value(getattr(edition.craft[name], trait)) for trait in _TRAITS)
        sheet.write_row(row, 0, [say.format(name, "vessel_type"), *traits])
    last = first + len(types) - 1
    book.define_name("craft", reference(sheet, first, 0, last, len(_TRAITS)))
    book.define_name("craft_names", reference(sheet, first, 0, last, 0))


def _cell_value(value: Any) -> Any:
    """Return 1 or 0 for a flag, and a dash for a missing number, which no formula takes for 0."""
    if value is None:
        return "–"
    return int(value) if isinstance(value, bool) else value


def _legal_numbers(edition: Edition) -> Iterator[tuple[str, str, Any]]:
    """Yield the name, provision and value of each legal number that a formula uses.

    A formula's `stern_least_kg`, for example, would stand for `edition.stern.least_kg`.
    """
    yield "tonnage_limits", edition.cite("bow"), edition.bow.tonnage_limits
    yield "coefficients", edition.cite("bow"), edition.bow.coefficients
    provisions = sorted(edition.__struct_fields__, key=len, reverse=True)
    for name in dict.fromkeys(re.findall(r"(?<![\[<\w])[a-z]+_\w+", " ".join(steps().values()))):
        if provision := next((each for each in provisions if name.startswith(f"{each}_")), None):
            rule = getattr(edition, provision)
            yield name, edition.cite(provision), rule and getattr(rule, name[len(provision) + 1 :])
