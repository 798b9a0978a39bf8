"""Works the main figures out a second time, in plain pandas, for a damaged random fleet.

The schemas do not repeat the law. These tests do, with the numbers of the edition in use.
"""

import numpy as np
import pandas as pd
import pytest

from hawse.pipeline.recheck import RunContext, assessed, validated
from hawse.pipeline.setup.rulebook import load_rulebook
from hawse.pipeline.setup.settings import Settings
from hawse.validators.schemas.building import equal
from support.legal.registers import register_of
from support.legal.wild import AS_OF, UNREADABLE, damaged, fleet

OTHER_NUMBERS = """inherits = "rosr-1995"
bow = { coefficients = [20, 55, 90, 200], slenderness = 3 }
single_anchor.share = 0.4
lighter_anchor.share = 0.2
chain_strength = { light_kn_per_kg = 0.6, heavy_kn_per_kg = 0.5 }
cable.factor = 2
swivel.factor = 1.5
"""
ROUNDING = 0.5 + 1e-5


@pytest.fixture(scope="module", params=["rosr-1995", "other numbers"])
def results(request, tmp_path_factory):
    edition = request.param
    if edition == "other numbers":
        edition = tmp_path_factory.mktemp("edition") / "own.toml"
        edition.write_text(OTHER_NUMBERS)
    register = register_of(damaged(fleet(7, 400), 7, 0.05, by=(None, UNREADABLE)), Settings())
    context = RunContext(Settings(), load_rulebook(str(edition)), AS_OF)
    return validated(assessed(register, context))


@pytest.fixture(scope="module")
def edition(results):
    return results.rulebook.edition


@pytest.fixture(scope="module")
def vessels(results):
    """The published vessels, beside the workings of their hulls."""
    return results.vessels.join(results.workings["hulls"])


@pytest.fixture(scope="module")
def ends(results):
    """A row for each bow and stern: its workings, its published figures and its check of mass."""
    published = pd.concat(
        pd.DataFrame(
            {
                "vessel": results.vessels.index,
                "position": end,
                "status": results.vessels.status,
                "least": results.vessels[f"required_{end}_min_kg"],
                "most": results.vessels[f"required_{end}_max_kg"].fillna(np.inf),
                "shortfall": results.vessels[f"{end}_shortfall_kg"],
                "required_kg": results.vessels[f"required_{end}_kg"],
                "required_kn": results.vessels[f"required_{end}_chain_kn"],
            }
        )
        for end in ("bow", "stern")
    )
    key = ["vessel", "position"]
    checks = results.workings["checks"].query("check == 'mass_short'")
    checks = checks[[*key, "required", "required_high", "found", "found_high"]]
    return published.merge(results.workings["ends"], on=key).merge(checks, "left", on=key)


@pytest.fixture(scope="module")
def cures(results, ends):
    """Each cure for an end, beside that end. `target` is the mass that new anchors must reach."""
    both = results.workings["cures"].merge(ends, on=["vessel", "position"], suffixes=("", "_end"))
    return both.assign(target=both.most.where(np.isfinite(both.most), both.least))


def some(table, condition):
    """Return the rows that meet the condition. A test of no rows would prove nothing."""
    rows = table.query(condition, engine="python")
    assert len(rows)
    return rows


def test_the_bow_mass_follows_from_the_dimensions(vessels, edition):
    v = some(vessels, "bow_rule == 'formula' & covered == 1 & ~slow_basin & required_bow_kg > 0")
    v = some(v, "c == c_high & (length_m * breadth_m * draught_m).notna()")
    shape = np.sqrt(v.length_m / (edition.bow.slenderness * v.breadth_m))
    mass = v.c * shape * v.breadth_m * v.draught_m * np.minimum(v.short_share, v.zone_share)
    assert equal(v.required_bow_kg, np.maximum(mass + v.wind, v.least_kg), ROUNDING).all()


def test_the_stern_mass_is_the_greater_of_its_own_and_its_formations(vessels):
    v = some(vessels, "covered == 1")
    assert equal(v.required_stern_min_kg, np.maximum(v.own_stern, v.for_formations), ROUNDING).all()


def test_the_bow_mass_of_1976_is_c_times_breadth_times_draught(vessels):
    v = some(vessels, "bow_1976_kg > 0 & (c_1976 * breadth_m * draught_m).notna()")
    assert equal(v.bow_1976_kg, v.c_1976 * v.breadth_m * v.draught_m, ROUNDING).all()


def test_only_an_old_vessel_has_a_transition(vessels):
    assert (some(vessels, "transition in ['deferred', 'at_renewal']").old == 1).all()
    assert (some(vessels, "old == 0").transition == "in_force").all()


def test_a_fault_is_due_once_the_rule_binds_the_vessel(results, vessels):
    def with_row(table, condition):
        return vessels.index.isin(results.workings[table].query(condition).vessel)

    fails = with_row("checks", "verdict in ['fail', 'fail_in_a_case']")
    binds = (vessels.transition == "in_force") | (vessels.due_date < pd.Timestamp(AS_OF))
    below_1976 = with_row("findings", "code in ['bow_below_1976', 'stern_below_1976']")
    due = (fails & binds) | below_1976 | with_row("couplings", "fails")
    assert due.any()
    assert (vessels.due_now == due).all()


def test_the_mass_that_is_checked_is_the_required_one(ends, edition):
    e = some(ends, "most > 0")
    assert e.required_high.between(e.most * edition.single_anchor.share - 1, e.most).all()


def test_gear_that_passes_weighs_all_that_may_be_required(ends, edition):
    e = some(ends, "status in ['compliant', 'amend'] & most > 0")
    assert (e.counted >= e.most * edition.single_anchor.share - 1).all()


def test_a_shortfall_is_what_is_required_less_what_is_found(ends):
    e = some(ends, "shortfall > 0")
    assert e.shortfall.between(e.required - e.found_high, e.required_high - e.found).all()


def test_the_published_chain_strength_is_that_of_the_workings(ends):
    e = some(ends, "needed == 1 & required_kn.notna()")
    assert equal(e.required_kn, e.entry_strength, ROUNDING).all()


def test_two_new_anchors_make_up_the_required_mass_and_no_more(cures):
    c = some(cures, "option in ['ordinary', 'special'] & count == 2")
    per_kg = 2 / (1 - c.reduction_pct.fillna(0) / 100)
    assert (c.mass_kg * per_kg).between(c.target - ROUNDING, c.target + per_kg + ROUNDING).all()
    assert equal(c.entry_kg, c.required_kg).all()


def test_one_new_anchor_makes_up_what_the_kept_one_lacks(cures, edition):
    c = some(cures, "option in ['keep_heavier', 'keep_lighter', 'second_anchor']")
    kept = c.second_equivalent.where(c.option == "keep_lighter", c.first_equivalent)
    lacking = np.maximum(c.target - kept, c.target * edition.lighter_anchor.share)
    assert equal(c.mass_kg, lacking, 1 + ROUNDING)[lacking.notna()].all()


def test_a_new_chain_holds_its_new_anchor(cures, edition):
    c, rule = some(cures, "option == 'ordinary' & chain_kn > 0"), edition.chain_strength
    factors = [rule.light_kn_per_kg, rule.heavy_kn_per_kg, 1 / edition.canal_barge.kg_per_kn]
    assert (c.chain_kn >= min(factors) * c.mass_kg - 1).all()
    assert (c.chain_kn <= max(factors) * (np.fmax(c.target, c.mass_kg) + 1) + 1).all()


def test_a_chain_has_the_least_diameter_that_holds(cures, edition):
    c, grades = some(cures, "chain_mm > 0"), edition.chain_grades

    def strength(mm):
        factor = grades.kn_per_mm2 * grades.stud_link[grades.usual]
        return factor * mm**2 * (grades.base - grades.taper_per_mm * mm)

    assert (strength(c.chain_mm) >= c.chain_kn - 1e-5).all()
    assert (strength(c.chain_mm - 1) < c.chain_kn).all()


def test_a_swivel_is_stronger_than_its_chain(cures, edition):
    c = some(cures, "swivel_kn > 0 & chain_kn > 0")
    assert equal(c.swivel_kn, c.chain_kn * edition.swivel.factor, ROUNDING).all()


def test_the_stern_anchors_hold_a_restricted_section(results, cures):
    formations = results.workings["formations"][["vessel", "formation", "breadth_m", "kg_per_m2"]]
    formations = formations.drop_duplicates(["vessel", "formation"], keep=False)
    c = some(cures.merge(formations, on=["vessel", "formation"]), "option == 'section'")
    assert ((c.section_m2 - 0.01) * c.kg_per_m2 <= c.counted_high + 1).all()
    assert equal(c.draught_m + 0.005, c.section_m2 / c.breadth_m, 0.0051).all()
