"""Mooring lines: item 39."""

from collections.abc import Iterator

from hawse.pipeline.assess.items.check import Check, Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.rules import rounding
from hawse.rules.bounds import Bounds
from hawse.rules.editions.items import Mooring
from hawse.rules.items import lines


def _mooring(craft: Craft, rule: Mooring) -> Iterator[Figure]:
    canal, length = craft.items.canal_barge, craft["length_m"]

    def figure(name: str, usual: Bounds, of_canal_barge: float) -> Figure:
        return Figure(
            name,
            "39",
            craft.unless_bare(craft.unless_canal(usual, of_canal_barge)),
            rule.provision,
            instead=craft.canal_provision,
            entered=True,
        )

    for at, line in enumerate(lines.mooring_lengths(length, rule)):
        own = canal.lines_m[at] if canal else 0.0
        yield figure(f"mooring_{at + 1}_m", rounding.hundredths(line), own)
    volume = length * craft["breadth_m"] * craft["draught_m"]
    yield figure("mooring_kn", rounding.whole(lines.mooring_strength(volume, rule)), 0.0)
    if canal:
        for name, mm in (("first", canal.first_line_mm), ("other", canal.other_lines_mm)):
            yield Figure(f"mooring_{name}_mm", "39", craft.unless_canal(0.0, mm), canal.provision)


CHECKS = (Check("mooring", _mooring),)
