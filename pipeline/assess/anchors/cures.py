"""Builds the table of cures: what to buy for each option, and what the certificate then says."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from hawse.pipeline.assess.anchors.check import NEW_ANCHORS, NEW_CHAINS
from hawse.pipeline.assess.anchors.checks.chains import STRENGTH, SWIVEL, is_cable, required_length
from hawse.pipeline.assess.anchors.checks.fittings import CAST_IRON
from hawse.pipeline.assess.anchors.entries import RequiredEntries
from hawse.pipeline.assess.anchors.remedies import Option, Remedies, sufficient_amount
from hawse.pipeline.assess.anchors.verdicts import GearVerdicts, all_checks
from hawse.pipeline.facts.fact import CERTIFICATE
from hawse.pipeline.model.workings import Rows, rows_where
from hawse.rules import chain_grades, chains, rounding
from hawse.rules.bounds import Bounds, Flags, Floats, Truth


def anchor_cures(
    remedies: Remedies, options: Sequence[Option], own: RequiredEntries
) -> Iterator[Rows]:
    """Yields the cures (rows that say what to buy) for each option for new anchors that works.

    A vessel whose required mass is unknown gets the row `anchors_of_unknown_mass`. `own` holds the
    entries of items 37 and 38 for the gear that is now on board.
    """
    end = remedies.kept.required.end
    every = {"vessel": np.arange(len(remedies.renews)), "position": end}
    yield rows_where(remedies.unsized, option="anchors_of_unknown_mass", **every)
    for option in options:
        known = own.mass.known[option.vessel]
        yield rows_where(
            option.works,
            vessel=option.vessel,
            position=end,
            option=option.name,
            at_least=remedies.at_least[option.vessel],
            **option.figures,
            **chains_and_entries(option, known),
        )


def further_cures(
    judged: GearVerdicts, remedies: Remedies, options: Sequence[Option], own: RequiredEntries
) -> Iterator[Rows]:
    """Yields the cures other than new anchors: removing cast iron, new chains, a windlass, etc.

    The first two are listed only where the present anchors stay. The rest are also worked out for
    each of the `options` for new anchors. `own` holds items 37 and 38 for the present gear.
    """
    kept = remedies.kept
    if not len(kept.vessel):
        return
    end, stay = kept.required.end, ~remedies.renews[kept.vessel]
    about = {"vessel": kept.vessel, "position": end}
    figures = chains_and_entries(kept, own.mass.known[kept.vessel])
    entries = {name: value for name, value in figures.items() if name.startswith("entry_")}
    removes = judged.needs_remedy(CAST_IRON.remedy)[kept.vessel] & stay
    yield rows_where(removes, option=CAST_IRON.remedy, **about, **entries)
    # Gear that fails either way may, without its cast iron, no longer do so.
    renewed = kept.judged.needs_remedy(NEW_CHAINS) | (
        judged.needs_remedy(NEW_CHAINS)[kept.vessel] & ~removes
    )
    at_least = remedies.at_least[kept.vessel] | np.isinf(_strength(kept).high)
    figures |= {"at_least": at_least, "chains_stay": 0.0}
    yield rows_where(renewed & stay, option=NEW_CHAINS, **about, **figures)

    offered = [(kept, stay | remedies.unsized[kept.vessel]), *((it, it.works) for it in options)]
    for remedy in dict.fromkeys(check.remedy for check in all_checks() if check.binding):
        if remedy not in (NEW_ANCHORS, NEW_CHAINS, CAST_IRON.remedy):
            yield from _further_cure(remedy, offered, judged)


def chains_and_entries(option: Option, mass_known: Flags) -> dict[str, Any]:
    """Gives the columns of an option's cure: the chains it needs, and items 37 and 38 after it.

    `chain_m`, `chain_kn` and `chain_mm` are the least length, strength and diameter. `swivel_kn`
    suits a chain of `chain_kn`, and `swivel_mm_kn` one of `chain_mm`. `chains_stay` says whether
    the present chains will do, and `rode` is "chain" or "cable". The `entry_…` columns are for the
    certificate; their mass and strengths are NaN unless `mass_known`.
    """
    entry, judged, counted = option.entry, option.judged, option.judged.counted
    each, edition = judged.counted.anchors_by_vessel, option.required.edition
    cable = each.all(is_cable(counted).sure | counted.in_use.never) & each.any(counted.in_use.maybe)
    length = sufficient_amount(
        each.highest(required_length(counted, Truth.of(cable[each.parent_row])))
    )
    strength = sufficient_amount(_strength(option))
    strength = np.where(strength > 0, strength, np.nan)
    diameter = holds = np.full(each.count, np.nan)
    if edition.chain_grades:
        diameter, holds = chain_grades.least_diameter(
            np.where(cable, np.nan, strength), edition.chain_grades
        )
    return {
        "chain_m": np.where(length > 0, length, np.nan),
        "chain_kn": strength,
        "swivel_kn": _swivel(strength, option),
        "chains_stay": _chains_stay(option).as_floats(),
        "chain_mm": diameter,
        "swivel_mm_kn": _swivel(holds, option),
        "rode": np.array(["chain", "cable"], dtype=object)[cable.astype(np.intp)],
        "entry_count": entry.count.exact,
        "entry_kg": np.where(mass_known, entry.mass.exact, np.nan),
        "entry_chain_m": entry.chain_m.exact,
        "entry_chain_kn": np.where(mass_known, entry.chain_kn.exact, np.nan),
        "entry_weaker_chain_kn": np.where(mass_known, entry.second_kn, np.nan),
    }


def _strength(option: Option) -> Bounds:
    """Returns the strength that the strongest chain of each vessel must have under this option.

    The range has no upper end if an anchor's mass is unreadable.
    """
    each, answer = option.judged.counted.anchors_by_vessel, option.judged.verdicts[STRENGTH].answer
    return each.highest(answer.required) if answer.required else Bounds.of(np.zeros(each.count))


def _chains_stay(option: Option) -> Truth:
    """Returns whether the present chains will do under this option. An added anchor has none."""
    new = option.judged.needs_remedy(NEW_CHAINS) | option.lacks_chain
    return Truth(option.judged.passes(NEW_CHAINS) & ~new & ~_loses_proof_of_strength(option), ~new)


def _loses_proof_of_strength(option: Option) -> Flags:
    """Marks the vessels whose chains are known to be strong enough only from the old item 38.

    The option lowers that entry, so the new certificate would no longer prove it.
    """
    counted, answer = option.judged.counted, option.judged.verdicts[STRENGTH].answer
    on_paper = answer.applies & (answer.fact.evidence == CERTIFICATE)
    if answer.required is None or not on_paper.any():
        return np.zeros(len(option.vessel), dtype=bool)
    entry, parent_row = option.entry, counted.anchors_by_vessel.parent_row
    entered = np.where(
        counted.is_second, entry.weaker_chain_kn.low[parent_row], entry.chain_kn.low[parent_row]
    )
    return counted.anchors_by_vessel.any(on_paper & (answer.required.high > entered))


def _swivel(chain_kn: Floats, option: Option) -> Floats:
    """Gives the strength of the swivel for a chain of `chain_kn`, or NaN if none is prescribed."""
    if (rule := option.required.edition.swivel) is None:
        return np.full(len(chain_kn), np.nan)
    needed = rounding.whole(chains.swivel_strength(Bounds.of(chain_kn), rule)).exact
    return np.where(option.required.crafts.under("swivel").sure, needed, np.nan)


def _further_cure(
    remedy: str, offered: list[tuple[Option, Flags]], present: GearVerdicts
) -> Iterator[Rows]:
    """Yields a row for each vessel that needs this remedy, such as `windlass`.

    If only some of the vessel's options need it, the column `goes_with` names them. `offered` pairs
    each option with the vessels that it is offered to, and starts with the option of keeping the
    anchors. `present` holds the verdicts on the gear now on board.
    """
    count, figures = present.counted.gear.vessel_count, dict[str, Floats]()
    names, spared = np.full(count, "", dtype=object), np.zeros(count, dtype=bool)
    for option, where in offered:
        # New anchors must do in whichever places they turn out to hang.
        mend = (
            option.judged.needs_remedy
            if option is offered[0][0]
            else option.judged.fails_in_any_selection
        )
        needs = mend(remedy) & where
        if remedy == SWIVEL.remedy:  # new chains come with their own
            needs &= _chains_stay(option).maybe
        spared[option.vessel[where & ~needs]] = True
        names[np.unique(option.vessel[needs])] += f", {option.name}"
        for verdict in option.judged.binding:
            answer, column = verdict.answer, verdict.check.remedy_figure
            if verdict.check.remedy == remedy and column and answer.required:
                faulty = answer.applies & answer.holds.never
                most = option.judged.counted.anchors_by_vessel.max(
                    np.where(faulty, sufficient_amount(answer.required), 0.0)
                )
                np.fmax.at(
                    figures.setdefault(column, np.full(count, np.nan)),
                    option.vessel[needs],
                    most[needs],
                )
    wanted, goes_with = names != "", np.full(count, None)
    goes_with[wanted & spared] = [listed[2:] for listed in names[wanted & spared]]
    end = present.counted.gear.end
    yield rows_where(
        wanted, vessel=np.arange(count), position=end, option=remedy, goes_with=goes_with, **figures
    )
