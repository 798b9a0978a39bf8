"""Mooring lines (item 39) and tow lines (item 40)."""

from collections.abc import Iterator

from hawse.pipeline.assess.items.check import Check, Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.rules import rounding
from hawse.rules.bounds import Bounds, choose
from hawse.rules.editions.items import Mooring, Towing
from hawse.rules.items import lines


def _mooring(craft: Craft, rule: Mooring) -> Iterator[Figure]:
    """Yields the least lengths and the least strength of the mooring lines.

    For canal barges it also yields the least diameters.
    """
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


def _check_towing(craft: Craft, rule: Towing) -> Iterator[Figure]:
    """Yields the least length and strength of the tow line, for the craft that tow.

    It also logs the vessels that may tow, but are so long that they may do so only upstream.
    """
    tug, other = craft.is_a(*rule.tugs), craft.is_a(*rule.may_tow)
    other |= craft.is_a("canal_barge") & ~craft.canal
    tows = tug | (other & craft.flag("may_tow"))
    strength = rounding.whole(lines.tow_strength(craft["power_kw"], tug, rule))
    for name, least in (("tow_m", Bounds.of(rule.length_m)), ("tow_kn", strength)):
        yield Figure(name, "40", choose(tows, least, 0.0), rule.provision, entered=True)
    too_long = lines.tows_upstream_only(craft["length_m"], rule) & craft.flag("may_tow")
    craft.log_finding("tows_upstream_only", too_long.sure, "may_tow", "{regulations} art. 16.05(2)")


CHECKS = (Check("mooring", _mooring), Check("towing", _check_towing))
