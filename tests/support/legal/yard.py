"""Does to a vessel's record what its cures say, as a yard and then an inspector would."""

import pandas as pd

from hawse.validators.schemas import ALTERNATIVE_CURES
from support.legal.coherent import stud_link_strength
from support.legal.records import copied
from support.legal.wild import ENDS, UNREADABLE

TYPE_OF = {
    25: "AC 14",
    30: "HA-DU",
    35: "Stockes",
    40: "Pool 2",
    45: "Vicinay 1",
    50: "HA-DU-POWER",
}
_CHAIN = ("rode", "chain_m", "chain_kn", "chain_mm", "chain_grade", "chain_worn_mm")
_ENTRIES = {
    "entry_count": "anchor_count",
    "entry_kg": "anchor_kg",
    "entry_chain_m": "chain_m",
    "entry_chain_kn": "chain_kn",
}


def options(cures):
    """The alternatives among one end's cures, each as its rows. A restriction has several."""
    restriction = [it for it in cures if it["option"] in ("section", "withdraw")]
    others = [[it] for it in cures if it["option"] in ALTERNATIVE_CURES and it not in restriction]
    return [*others, restriction] if restriction else others


def name_of(option):
    return option[0]["option"].replace("withdraw", "section")


class Yard:
    """`heaviest` has, by end, the mass, type and chain of the anchors that results put first."""

    def __init__(self, record, heaviest, by_diameter=False):
        self.record, self._heaviest, self._by_diameter = copied(record), heaviest, by_diameter
        (self._vessel,) = self.record["vessels"]
        self.record.setdefault("anchors", [])

    def carry_out(self, option, cures):
        """An option, if the end has any, and those of its further cures that go with it."""
        further = [
            it
            for it in cures
            if it["option"] not in ALTERNATIVE_CURES
            and (
                "goes_with" not in it or (option and name_of(option) in it["goes_with"].split(", "))
            )
        ]
        for cure in (*option, *further):
            getattr(self, f"_{cure['option']}")(cure.get("position"), cure)
        for cure in (it for it in (*option, *further) if "entry_kg" in it):
            for figure, name in _ENTRIES.items():
                self._enter(cure["position"], name, cure.get(figure))

    def enter_required(self, end, result, count, impossible):
        """For an end whose gear stays. As in a draft, an open entry stays unless `impossible`."""
        for name in ("anchor_kg", "chain_m", "chain_kn"):
            figure = result[f"required_{end}_{name.removeprefix('anchor_')}"]
            column = f"cert_{end}_{name}"
            if _number(self._vessel.get(column)) and (pd.notna(figure) or column in impossible):
                self._enter(end, name, figure)
        if _number(self._vessel.get(f"cert_{end}_anchor_count")):
            self._enter(end, "anchor_count", count)

    def _note_count(self, end, new):
        """A draft asks for the number on board before it changes the only entry that tells it."""
        said = (self._vessel.get(f"{end}_{it}") for it in ("anchor_count", "heavier_anchor_kg"))
        entered = _number(self._vessel.get(f"cert_{end}_anchor_count"))
        weighed = _number(self._vessel.get(f"{end}_anchor_kg"))
        if entered and entered != new and weighed and all(it is None for it in said):
            self._vessel[f"{end}_anchor_count"] = entered

    def _enter(self, end, name, figure):
        """An entry is struck out where nothing is required, and blank where that is open."""
        if name == "anchor_count":
            self._note_count(end, figure)
        self._vessel[f"cert_{end}_{name}"] = figure if pd.notna(figure) and figure else None

    def _survey(self, end):
        return [row for row in self.record["anchors"] if row["position"] == end]

    def _on_board(self, end, cure=None):
        """One row an anchor, from the table or else the columns, those that count first.

        Between equal ones the swivel and the chain decide or, where the `cure` renews those, the
        windlass. A chain that stays is one that has what the cure asks of it.
        """
        rows = [row | {"count": 1} for row in self._survey(end) for _ in range(row.get("count", 1))]
        if not rows:
            said = {name: self._vessel.get(f"{end}_{name}") for name in (*_CHAIN, "anchor_type")}
            count = self._vessel.get(f"{end}_anchor_count", 2)
            count = count if count in range(7) else 2
            masses = [*(mass for mass, *_ in self._heaviest[end]), *[None] * count]
            return [said | {"mass_kg": mass} for mass in masses[:count]]
        if all(row.get(name) is None for row in rows for name in _CHAIN):
            rows = [row | {it: self._vessel.get(f"{end}_{it}") for it in _CHAIN} for row in rows]

        def rank(row):
            kind = None if row.get("anchor_type") == UNREADABLE else row.get("anchor_type")
            own = row.get("mass_kg"), kind, _number(row.get("chain_mm")) or None
            better = _strength(row), _number(row.get("chain_m")), _number(row.get("swivel_kn"))
            unlike = [(own[:2] != each[:2], own != each) for each in self._heaviest[end]]
            by_hand = bool(cure) and not cure.get("chains_stay") and row.get("windlass") == "no"
            kept = (False, False)
            if cure and cure.get("chains_stay"):
                wanting = better[0] < cure.get("chain_kn", 0) or better[1] < cure.get("chain_m", 0)
                kept = wanting, 0 < better[2] < round(1.2 * better[0])
            return unlike, by_hand, kept, [-each for each in better]

        return sorted(rows, key=rank)

    def _refit(self, end, anchors):
        """A new survey, in the place of all that was said of the anchors."""
        for name in (*_CHAIN, "anchor_count", "anchor_kg", "heavier_anchor_kg", "anchor_type"):
            self._vessel.pop(f"{end}_{name}", None)
        others = [row for row in self.record["anchors"] if row["position"] != end]
        same_day = {"position": end, "surveyed_on": "2026-05-01"}
        self.record["anchors"] = [*others, *(row | same_day for row in anchors)]
        if not anchors:
            self._vessel[f"{end}_anchor_count"] = 0

    def _fit(self, end, cure, kept, replaced):
        """New anchors hang where the `replaced` ones hung."""
        new = {"mass_kg": cure["mass_kg"], "cast_iron": "no", "mass_marked": "yes"}
        new["anchor_type"] = TYPE_OF.get(cure.get("reduction_pct"), "Hall")
        places = [*replaced, {}, {}][: cure["count"]]
        self._refit(end, [*kept, *(place | new for place in places)])
        self._chains(end, cure)

    def _ordinary(self, end, cure):
        self._fit(end, cure, [], self._on_board(end, cure))

    _special = _ordinary

    def _keep_heavier(self, end, cure):
        heavier, *others = self._on_board(end)
        if others and heavier["mass_kg"] == others[0]["mass_kg"] and _is_cast(heavier):
            heavier, others = others[0], [heavier]
        self._fit(end, cure, [heavier], others)

    _second_anchor = _keep_heavier

    def _keep_lighter(self, end, cure):
        lighter, cast = sorted(self._on_board(end), key=_is_cast)
        self._fit(end, cure, [lighter], [cast])

    def _remove_lighter(self, end, cure):
        self._refit(end, self._on_board(end)[:1])
        self._chains(end, cure)

    def _remove_cast_iron(self, end, _):
        self._refit(end, [row for row in self._on_board(end) if not _is_cast(row)])

    def _anchors_of_unknown_mass(self, end, _):
        chain = {"chain_m": 100, "chain_kn": 1000, "swivel_kn": 1200, "windlass": "yes"}
        self._refit(end, [chain | {"mass_kg": 3000, "anchor_type": "Hall"}])

    def _formation(self, cure):
        return next(it for it in self.record["formations"] if it["formation"] == cure["formation"])

    def _section(self, end, cure):
        row = self._formation(cure)
        if row.get("downstream") != "no":
            row["cert_section_down_m2"] = cure["section_m2"]
        if "section_up_m2" in cure:
            row["cert_section_up_m2"] = cure["section_up_m2"]
        self._chains(end, cure)

    def _withdraw(self, end, cure):
        self._formation(cure).update(downstream="no", cert_section_down_m2=None)
        self._chains(end, cure)

    def _chains(self, end, cure):
        if cure.get("chains_stay"):
            return
        chain = dict.fromkeys(_CHAIN) | {name: cure.get(name) for name in _CHAIN[:3]}
        swivel = cure.get("swivel_kn")
        if self._by_diameter and "chain_mm" in cure:
            chain |= {"chain_kn": None, "chain_mm": cure["chain_mm"], "chain_grade": "stud_2"}
            swivel = cure.get("swivel_mm_kn")
        for row in self._survey(end):
            row |= chain | {"swivel_kn": swivel}
        if not self._survey(end):
            self._vessel |= {f"{end}_{name}": value for name, value in chain.items()}

    def _swivels(self, end, cure):
        for row in self._survey(end):
            if 0 < _number(row.get("swivel_kn")) < cure["swivel_kn"]:
                row["swivel_kn"] = cure["swivel_kn"]

    def _windlass(self, end, _):
        for row in self._survey(end):
            row["windlass"] = "yes"

    def _mark(self, end, _):
        for row in self._survey(end):
            row["mass_marked"] = "yes"

    def _coupling(self, _, cure):
        for row in self.record["couplings"]:
            if row.get("formation") == cure.get("formation"):
                row |= {
                    "points": 2,
                    "windings": cure.get("windings"),
                    "wire_kn": cure.get("wire_kn"),
                }


def _strength(row):
    if row.get("chain_mm"):
        return int(stud_link_strength(row["chain_mm"], row["chain_grade"]))
    return _number(row.get("chain_kn"))


def _is_cast(row):
    return row.get("cast_iron") == "yes"


def _number(cell):
    return cell if isinstance(cell, int | float) else 0


def heaviest(results):
    """For each vessel and end, the two anchors that its explanation names."""
    named = [{end: [] for end in ENDS} for _ in range(len(results.vessels))]
    for row in results.workings["ends"].to_dict("records"):
        for slot in ("first", "second"):
            anchor = (row[f"{slot}_{name}"] for name in ("kg", "type", "chain_mm"))
            named[row["vessel"]][row["position"]].append(
                tuple(None if pd.isna(each) else each for each in anchor)
            )
    return named
