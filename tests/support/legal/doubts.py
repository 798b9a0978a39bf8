"""Records with unreadable, vague, disputed or missing cells, and the ways to fill those in."""

from dataclasses import dataclass

from hawse.validators.fields import DATE_KINDS, OVERALL, field, table_kinds
from hawse.validators.vocabulary import choice_values
from support.legal.coherent import DAYS, REDUCTIONS
from support.legal.records import copied
from support.legal.wild import ENDS, UNREADABLE, kind_of

# The tables in which several sources may speak of one thing.
MERGED = ("vessels", "anchors", "formations")
_NAMING = ("formation", "position", "surveyed_on")
_SECTIONS = ("trial_section_m2", "cert_section_down_m2", "cert_section_up_m2")
_OF_A_PIECE = ("anchor_count", "anchor_kg", "mass_kg", "chain_m", "chain_kn", "chain_mm")
_OF_THE_HULL = (
    "vessel_type", "length_m", "breadth_m", "draught_m", "deadweight_t", "displacement_m3",
    "side_height_m", "regime", "year_built", "keel_laid", "certificate_issued",
    "certificate_expires", "hawse_centreline", "self_propelled", "frontal_area_m2",
    "superstructure_length_m", "superstructure_area_m2",
)  # fmt: skip


@dataclass(frozen=True)
class MissingFacts:
    """One cell. The first of the values that it `may_be` is the true one."""

    file: str
    row: int
    column: str
    how: str
    may_be: tuple


@dataclass(frozen=True)
class Doubted:
    """A true record, and the cells of it that the register leaves open."""

    truth: dict
    doubts: tuple[MissingFacts, ...]

    def filed(self):
        """The record as the register has it."""
        shown = {"unreadable": UNREADABLE, "implausible": -1, "missing": None}
        record = self._with(
            it.may_be[0][:4] if it.how == "vague" else shown.get(it.how, it.may_be[0])
            for it in self.doubts
        )
        for it in (each for each in self.doubts if each.how == "disputed"):
            other_value = record[f"{it.file}-rival"] = copied(record)[it.file]
            other_value[it.row][it.column] = it.may_be[1]
        return record

    def fillings(self, draw, count):
        """The truth, and others that take each doubt through its values in an order of its own."""
        turns = [draw.sample(it.may_be * count, count * len(it.may_be)) for it in self.doubts]
        distinct = dict.fromkeys([tuple(it.may_be[0] for it in self.doubts), *zip(*turns)])  # noqa: B905
        return [self._with(values) for values in list(distinct)[:count]]

    def _with(self, values):
        record = copied(self.truth)
        for it, value in zip(self.doubts, values, strict=True):
            record[it.file][it.row][it.column] = value
        return record


def thinned(draw, record):
    """With some cells empty for good, so that weaker evidence and assumptions stand in."""
    record, share = copied(record), draw.choice((0.04, 0.2))
    for file, row, column in _cells(record):
        if column not in (*_OF_THE_HULL, *_NAMING) and draw.random() < share:
            del record[file][row][column]
    return record


def resurveyed(draw, record):
    """With a better source for one table, by rank or by date. The old one has a wrong cell."""
    cells = [it for it in _cells(record) if it[0] in MERGED and it[2] not in _NAMING]
    record, (file, row, column) = copied(record), _pick(draw, cells)
    if file == "formations" or draw.random() < 0.5:
        record[f"{file}-trusted"] = copied(record)[file]
    else:
        record[f"{file}-newer"] = [each | {"surveyed_on": "2026-01-20"} for each in record[file]]
    record[file][row][column] = draw.choice(_other_values(file, record[file][row], column))
    return record


def refitted(draw, record):
    """With a newer survey that gives figures alone. The older source may have had other gear."""
    record, file = copied(record), "anchors" if "anchors" in record else "vessels"
    record[f"{file}-refit"] = [
        {name: value for name, value in row.items() if name.endswith(("position", *_OF_A_PIECE))}
        | {"surveyed_on": "2026-02-10"}
        for row in record[file]
    ]
    for row in record[file]:
        for name in row:
            if name.endswith(_OF_A_PIECE[1:]) and "cert" not in name and draw.random() < 0.2:
                row[name] = round(row[name] * 1.1)
    return record


def with_old_columns(draw, record):
    """With an earlier list's word on the anchors that the table of anchors has surveyed."""
    said = {}
    for row in record.get("anchors", ()):
        count, mass = draw.choice((1, 2)), row.get("mass_kg", 500) * draw.choice((0.7, 1, 1.2))
        old = {"anchor_count": count, "anchor_kg": round(count * mass), "chain_m": 55}
        said |= {f"{row['position']}_{name}": value for name, value in old.items()}
    return record | {"vessels-old": [said]} if said else record


def in_one_cell(draw, record):
    """With anchors typed as `1x700` or `700 + 600` and no count, and item 38 as `236 / 204`."""
    record = copied(record)
    for row in (row for file, rows in record.items() if kind_of(file) == "vessels" for row in rows):
        for end in (*ENDS, *(f"cert_{end}" for end in ENDS)):
            count, kg = (row.get(f"{end}_anchor_{name}") for name in ("count", "kg"))
            strength = row.get(name := f"{end}_chain_kn")
            if end not in ENDS and strength and count == 2 and draw.random() < 0.5:
                row[name] = f"{strength * 1.08:.0f} / {strength * 0.93:.0f}"
            if kg and count in (1, 2):
                del row[f"{end}_anchor_count"]
                heavier = row.pop(f"{end}_heavier_anchor_kg", kg / 2)
                row[f"{end}_anchor_kg"] = f"1x{kg}" if count == 1 else f"{heavier} + {kg - heavier}"
    return record


def _is_in_one_cell(column, value):
    return column.endswith(("_anchor_kg", "_chain_kn")) and isinstance(value, str)


def doubted(draw, record):
    """With up to three open cells, of which at most one is disputed or vague."""
    doubts, cells, end = {}, _cells(record), draw.choice(ENDS)
    # Doubts about one end's gear bear on each other, so they often come together.
    of_end = [it for it in cells if end in it[2] or record[it[0]][it[1]].get("position") == end]
    cells = draw.choice((cells, of_end or cells))
    for number in range(draw.choice((1, 2, 2, 3))):
        cell = _pick(draw, cells)
        doubts[cell] = in_doubt(draw, record, cell, not number, _is_open_when_absent(record, *cell))
    return Doubted(record, tuple(doubts.values()))


def in_doubt(draw, record, cell, is_first, may_lack):
    """Only a record's first doubt may be a dispute, or a vague date."""
    file, row, column = cell
    true, others = record[file][row][column], _other_values(file, record[file][row], column)
    ways = ["unreadable", *["implausible"] * (isinstance(true, int | float) and column != "value")]
    ways += ["missing"] * 2 * may_lack
    merged = kind_of(file) in (*MERGED, "measurements")
    # Two dates of issue are no dispute: the later certificate replaces the earlier one.
    may_dispute = merged and column not in (*_NAMING, "certificate_issued")
    ways += ["disputed"] * 3 * (is_first and may_dispute)
    # A year agrees with each of its days, so another row's day of issue settles a vague one.
    issue_dates = sum("certificate_issued" in it for rows in record.values() for it in rows)
    settled = column == "certificate_issued" and issue_dates > 1
    may_be_vague = is_first and field(column).kind in DATE_KINDS and not settled
    how = draw.choice(ways + ["vague"] * 2 * may_be_vague)
    others = [f"{true[:4]}-01-01", f"{true[:4]}-12-31"] if how == "vague" else others
    others = [draw.choice(others)] if how == "disputed" else others
    return MissingFacts(*cell, how, (true, *others))


def _cells(record):
    return [
        (file, place, column)
        for file, rows in record.items()
        for place, row in enumerate(rows)
        for column in row
        if (kind_of(file), column) != ("formations", "formation")
    ]


def _pick(draw, cells):
    """Each table as often as another, and a circumstance that does not apply seldom."""
    file = draw.choice(sorted({it[0] for it in cells}))
    cells = [it for it in cells if it[0] == file]
    return draw.choices(cells, [1 if field(it[2]).kind == "flag" else 3 for it in cells])[0]


def _other_values(file, row, column):
    kind, true = field(row["check"] if column == "value" else column).kind, row[column]
    if column in OVERALL and OVERALL[column] in row:
        values = [round(row[OVERALL[column]] * share, 2) for share in (0.905, 0.95, 1)]
    elif column == "formation":
        return [true]
    elif _is_in_one_cell(column, true) and "/" in true:
        one, other = map(int, true.split("/"))
        return [f"{one} / {other * 0.8:.0f}", f"{one * 1.3:.0f} / {other}", f"{one}", f"{other}"]
    elif _is_in_one_cell(column, true):
        kg = round(sum(map(float, true.removeprefix("1x").split("+"))) / 10) * 10
        return [f"1x{kg}", f"2x{kg // 2}", f"{kg * 0.54:.0f} + {kg * 0.46:.0f}", f"2x{kg // 3}"]
    elif column == "surveyed_on":
        values = [*DAYS, "2026-03-02"]
    elif kind in DATE_KINDS:
        values = [f"{int(true[:4]) + years}{true[4:]}" for years in (-20, -4, 4)]
    elif kind == "year":
        values = [1960, 1990, 2000, 2012]
    elif kind == "count":
        values = [0, 1, 2, 3] if true <= 3 else [true // 2, true - 1, true + 1, true * 2]
    elif kind == "flag":
        values = ["yes", "no"]
    elif kind == "anchor_type":
        values = list(REDUCTIONS)
    elif kind == "choice":
        values = choice_values(column.removeprefix("bow_").removeprefix("stern_"))
    else:
        hull = column in ("length_m", "breadth_m", "draught_m", "deadweight_t", "displacement_m3")
        factors = (0.87, 0.97, 1.04, 1.15) if hull else (0.5, 0.85, 0.98, 1.1, 1.6)
        values = [round(true * factor, 2) for factor in factors]
    least, most = (kind != "flag" and table_kinds()[kind_of(file)].range(column)) or (None, None)
    return [it for it in values if it != true and (most is None or least <= it <= most)] or [true]


def _is_open_when_absent(record, file, place, column):
    """Where no other source, weaker evidence or assumption stands in, and a check asks for it."""
    row, (vessel,) = record[file][place], record["vessels"]
    if any("-" in name for name in record) or _is_in_one_cell(column, row[column]):
        return False
    if file == "formations":
        entered = any(name in row for name in _SECTIONS) or "stopping_trials" in record
        return column in ("length_m", "deadweight_t", *["breadth_m", "draught_m"] * (not entered))
    if file == "vessels" and column in _OF_THE_HULL:
        return column != "keel_laid"  # the year built stands in
    end, _, name = (row["position"], "", column) if file == "anchors" else column.partition("_")
    measured = name in ("mass_kg", "anchor_kg", "chain_m", "chain_kn", "chain_grade")
    certified = any(each.startswith(f"cert_{end}") for each in vessel)
    return end in ENDS and measured and not certified
