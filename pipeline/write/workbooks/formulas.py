"""The calculator's formulas as Excel takes them, and the sheet of legal numbers that they name."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import rtoml
from openpyxl.utils import get_column_letter, quote_sheetname

from hawse import templates
from hawse.pipeline.write.workbooks.book import BOLD, Book, put_text
from hawse.rules.editions.model import Edition
from hawse.validators.vocabulary import choice_values

_TRAITS = (
    "bow", "stern", "tonnage", "coefficient", "exempt_up_to_m", "always_in_scope", "pusher",
    "formations_count", "short_stretch", "wind_area", "least_kg", "bow_chain_m",
)  # fmt: skip


@cache
def steps() -> dict[str, str]:
    """Each step's formula, with the functions written out."""
    written = rtoml.loads(templates.text("calculator.toml"))
    functions: dict[str, str] = written["functions"]
    call = re.compile(rf"({'|'.join(functions)})\((\[\w+\])\)")

    def body(found: re.Match[str]) -> str:
        return re.sub(r"\bx\b", found[2], functions[found[1]])

    return {name: call.sub(body, formula) for name, formula in written["steps"].items()}


def in_excel(formula: str, cells: Mapping[str, str]) -> str:
    """`cells` says where each input and each earlier step stands."""

    def trait(found: re.Match[str]) -> str:
        return f"VLOOKUP([vessel_type],craft,{_TRAITS.index(found[1]) + 2},FALSE)"

    formula = re.sub(r"<(\w+)>", trait, formula)
    return re.sub(r"\s", "", re.sub(r"\[(\w+)\]", lambda found: cells[found[1]], formula))


def add_rule_data(book: Book, edition: Edition) -> None:
    """The sheet of legal numbers, each under the name that the formulas use."""
    say, sheet = book.wording, book.sheet(book.wording("sheet.rules"))
    here = quote_sheetname(sheet.title)
    titles = [say.label("name"), say.label("provision"), say("label.values")]
    book.header(sheet, titles, (38, 34, 14), figures_from=3)
    rows = [*_numbers(edition), ("word_yes", "", say("format.yes"))]
    for row, (name, provision, value) in enumerate(rows, 2):
        values = value if isinstance(value, tuple) else (_shown(value),)
        sheet.append([name, None, *values])
        put_text(sheet, row, 2, say.format(provision, ""))
        book.name(name, f"{here}!$C${row}:${get_column_letter(2 + len(values))}${row}")

    first = len(rows) + 4
    for index, title in enumerate((say.label("vessel_type"), *_TRAITS), 1):
        put_text(sheet, first - 1, index, title).font = BOLD
        if index > 2:
            sheet.column_dimensions[get_column_letter(index)].width = 17
    types = [name for name in choice_values("vessel_type") if name in edition.craft]
    for name in types:
        traits = (_shown(getattr(edition.craft[name], trait)) for trait in _TRAITS)
        sheet.append([say.format(name, "vessel_type"), *traits])
    last = first + len(types) - 1
    book.name("craft", f"{here}!$A${first}:${get_column_letter(len(_TRAITS) + 1)}${last}")
    book.name("craft_names", f"{here}!$A${first}:$A${last}")


def _shown(value: Any) -> Any:
    """What the edition lacks is text, which no formula takes for a number."""
    if value is None:
        return "–"
    return int(value) if isinstance(value, bool) else value


def _numbers(edition: Edition) -> Iterator[tuple[str, str, Any]]:
    """The name, provision and value of each legal number that a formula uses."""
    yield "tonnage_limits", edition.cite("bow"), edition.bow.tonnage_limits
    yield "coefficients", edition.cite("bow"), edition.bow.coefficients
    provisions = sorted(edition.__struct_fields__, key=len, reverse=True)
    for name in dict.fromkeys(re.findall(r"(?<![\[<\w])[a-z]+_\w+", " ".join(steps().values()))):
        if provision := next((each for each in provisions if name.startswith(f"{each}_")), None):
            rule = getattr(edition, provision)
            yield name, edition.cite(provision), rule and getattr(rule, name[len(provision) + 1 :])
