"""Each cure is carried out on the input, and the fleet is rechecked."""

import random
from collections import Counter, defaultdict
from dataclasses import dataclass

import pandas as pd
import pytest

from hawse.validators.schemas import ALTERNATIVE_CURES, FURTHER_CURES
from support.legal import coherent, wild, yard
from support.legal.records import FAULTS, UNDECIDED, as_records, codes, recheck
from support.legal.wild import ENDS, SEED, UNREADABLE

SIZE = 800
# No work on the gear ends these: they are the inspector's, in item 15.
OF_ITEM_15 = {"section_above_trial", "section_above_dimensions", "evasion_failed"}
# A fleet of this size need not have these.
RARE = {"anchors_of_unknown_mass", "remove_cast_iron"}

pytestmark = pytest.mark.filterwarnings("error")


@dataclass(frozen=True)
class Job:
    """One option at one end, with the first option at the other, and the record that is left."""

    before: dict
    codes: set
    cures: dict
    end: str
    option: list
    after: dict


def jobs(records, seed, edition="auto", less=None):
    """One for each option of each vessel that fails. `less` is taken off the option's figures."""
    draw, results, listed = random.Random(seed), recheck(records, edition), []
    found, heaviest = codes(results), yard.heaviest(results)
    figures = results.vessels.to_dict("records")
    ends = results.workings["ends"].set_index(["vessel", "position"])
    counts = ends["entry_count"].fillna(ends["draft_count"]).to_dict()
    impossible = results.workings["findings"].query("code == 'entry_impossible'")
    for place, cures in _cures(results).items():
        wrong = set(impossible["field"][impossible["vessel"] == place])
        offered = {end: _sample(draw, yard.options(cures[end])) for end in ENDS}
        chosen = [(end, option) for end in ENDS for option in offered[end]] or [("bow", [])]
        for end, option in chosen:
            work = yard.Yard(records[place], heaviest[place], by_diameter=draw.random() < 0.5)
            for each in ENDS:
                if not any("entry_kg" in cure for cure in cures[each]):
                    work.enter_required(each, figures[place], counts[place, each], wrong)
                own = option if each == end else next(iter(offered[each]), [])
                work.carry_out([*map(less, own)] if less and each == end else own, cures[each])
            work.carry_out([], cures[None])
            listed.append(Job(records[place], found[place], cures, end, option, work.record))
    return listed


def _cures(results):
    """By vessel and end, each without its empty cells."""
    cures = defaultdict(lambda: defaultdict(list))
    for row in results.workings["cures"].to_dict("records"):
        cure = {name: value for name, value in row.items() if pd.notna(value)}
        cures[cure["vessel"]][cure.get("position")].append(cure)
    return cures


def _sample(draw, options):
    """Of the special anchors, one is as good as another."""
    special = [it for it in options if yard.name_of(it) == "special"]
    return [it for it in options if it not in special] + draw.sample(special, min(len(special), 1))


def settled(listed):
    """The jobs on vessels of which nothing else is open or wrong."""
    return [job for job in listed if not job.codes & (UNDECIDED | OF_ITEM_15)]


def rechecked(listed, edition="auto"):
    results = recheck([job.after for job in listed], edition)
    return list(zip(listed, results.vessels["status"], codes(results), strict=True))


def not_compliant(listed, edition="auto"):
    return [it for it in rechecked(listed, edition) if it[1] not in ("compliant", "exempt")]


def still_failing(listed):
    return [it for it in rechecked(listed) if it[2] & FAULTS]


def passing_with_less(records, seed):
    """An anchor 1 kg lighter, or a section that asks over a kilogram more."""

    def less(cure):
        steps = {"mass_kg": -1, "section_m2": 0.1, "section_up_m2": 0.1}
        return cure | {name: cure[name] + step for name, step in steps.items() if name in cure}

    listed = settled(jobs(records, seed, less=less))
    sized = [it for it in listed if any({"mass_kg", "section_m2"} & set(c) for c in it.option)]
    return [it for it in rechecked(sized) if it[1] == "compliant"]


def patchy_records(seed, size):
    rows = wild.fleet(seed, size)
    lost = wild.damaged(rows, seed, 0.04, (None, UNREADABLE), lambda _, name: name != "position")
    return as_records(lost)


@pytest.fixture(scope="module")
def known():
    return coherent.vessels(SEED, SIZE)


@pytest.fixture(scope="module")
def patchy():
    return patchy_records(SEED, 250)


def test_each_option_with_its_entries_makes_the_vessel_compliant(known):
    listed = settled(jobs(known, SEED))
    assert not_compliant(listed) == []
    tried = Counter(it["option"] for job in listed for end in job.cures.values() for it in end)
    assert set(tried) >= {*ALTERNATIVE_CURES, *FURTHER_CURES} - RARE


def test_the_options_of_an_edition_without_strengths_do_so_too(known):
    listed = settled(jobs(known[:200], SEED, "unece-2005"))
    assert len(listed) > 20
    assert not_compliant(listed, "unece-2005") == []


def test_anything_less_does_not_pass(known):
    assert passing_with_less(known[:400], SEED) == []


def test_each_option_ends_the_failure_whatever_else_is_unknown(patchy):
    assert still_failing(jobs(patchy, SEED)) == []


def test_a_vessel_has_a_cure_if_and_only_if_its_gear_fails(patchy):
    results = recheck(patchy)
    failing = {place for place, found in enumerate(codes(results)) if found & FAULTS}
    assert set(results.workings["cures"]["vessel"]) == failing
