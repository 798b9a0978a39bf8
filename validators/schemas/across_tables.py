"""What must hold between the tables of one run.

`joined_tables` puts columns of the other tables beside the rows that they bear on. The schemas
then check each row as usual.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.validators.findings import codes_with_effect
from hawse.validators.schemas.building import equal, implies, named_checks
from hawse.validators.schemas.pandera_config import DataFrameSchema
from hawse.validators.vocabulary import ENDS

Tables = Mapping[str, pd.DataFrame]

_PARTICULARS = ["length_m", "breadth_m", "draught_m", "deadweight_t", "displacement_m3"]
_PASSING = ["compliant", "amend"]
_FAILING = ["fail", "fail_in_a_case"]
# The published masses are rounded to whole kilograms, and those of the workings are not.
_ROUNDING_KG = 0.5 + 1e-5

VESSELS = DataFrameSchema(
    name="joined/vessels",
    checks=named_checks(
        particulars_are_those_read=lambda v: np.all(
            [equal(v[name], v[f"read_{name}"]) for name in _PARTICULARS], axis=0
        ),
        upgrade_goes_with_a_failing_check=lambda v: (
            (v.status == "upgrade") == (v.bow_fails | v.stern_fails | v.coupling_fails)
        ),
        upgrade_goes_with_a_finding=lambda v: (v.status == "upgrade") == v.upgrade_finding,
        upgrade_goes_with_a_cure=lambda v: (v.status == "upgrade") == v.has_cure,
        # A pusher whose only formation is withdrawn may need no anchors, and so has no checks.
        passing_vessel_has_every_check_decided=lambda v: implies(
            v.status.isin(_PASSING),
            (v.check_passes & ~v.check_undecided & (v.evidence != "none"))
            | (v.withdrawal_finding & (v.required_stern_kg == 0)),
        ),
        amend_goes_with_a_differing_entry=lambda v: implies(
            v.status.isin(_PASSING), (v.status == "amend") == v.amend_finding
        ),
        unknown_says_what_to_find_out=lambda v: implies(v.status == "unknown", v.unknown_finding),
        due_now_goes_with_a_fault=lambda v: implies(
            v.due_now, (v.status == "upgrade") | v.below_1976_finding
        ),
        likely_shortfall_goes_with_a_finding=lambda v: (
            (v.likely_shortfall_kg > 0) == v.likely_shortfall_finding
        ),
    ),
)
VESSEL_ENDS = DataFrameSchema(
    name="joined/ends",
    checks=named_checks(
        required_mass_is_that_of_the_workings=lambda e: (
            equal(e.min_kg, e.mass, _ROUNDING_KG) & equal(e.max_kg, e.mass_high, _ROUNDING_KG)
        ),
        required_chain_is_that_of_the_workings=lambda e: equal(
            e.required_chain_m, e.chain_m.where(e.chain_m == e.chain_m_high)
        ),
        required_mass_is_checked=lambda e: implies(e.max_kg > 0, e.mass_checked),
        sufficient_mass_has_no_shortfall=lambda e: implies(~e.mass_in_doubt, e.shortfall_kg == 0),
    ),
)
FORMATIONS = DataFrameSchema(
    name="joined/formations",
    checks=named_checks(
        formation_has_a_vessel=lambda f: f.has_vessel,
        vessel_needs_what_each_formation_needs=lambda f: implies(
            f.vessel_stern_max_kg > 0, ~(f.required_stern_kg > f.vessel_stern_max_kg)
        ),
    ),
)
FINDINGS = DataFrameSchema(
    name="joined/findings",
    checks=named_checks(vessel_of_finding_exists=lambda f: f.vessel_id.isna() | f.has_vessel),
)
CURES = DataFrameSchema(
    name="joined/cures",
    checks=named_checks(cure_mends_something_that_fails=lambda c: c.mends_a_fault),
)
# A single row, with the count of input rows by what became of them.
ROW_COUNTS = DataFrameSchema(
    name="rows",
    checks=named_checks(
        each_input_row_is_accounted_for=lambda r: r.read == r.used + r.merged + r.rejected + r.past,
        each_rejected_row_has_a_reason=lambda r: r.rejected == r.explained,
    ),
)

ACROSS_TABLES = (VESSELS, VESSEL_ENDS, FORMATIONS, FINDINGS, CURES, ROW_COUNTS)


def joined_tables(tables: Tables) -> dict[str, pd.DataFrame]:
    """Return the tables that the schemas above check. The vessels' ids must be unique."""
    vessels = _vessels(tables)
    by_id = vessels.set_index("vessel_id")
    formations, cures = tables["formations"], tables["cures"][["vessel_id", "position", "option"]]
    findings = tables["findings"][["vessel_id"]].drop_duplicates()
    fails = by_id[["bow_fails", "stern_fails", "coupling_fails"]]
    fails = fails.reindex(cures.vessel_id, fill_value=False)
    return {
        "joined/vessels": vessels,
        "joined/ends": pd.concat([_ends(tables, end) for end in ENDS], ignore_index=True),
        "joined/formations": formations.assign(
            has_vessel=by_id.index.get_indexer(pd.Index(formations.vessel_id)) >= 0,
            vessel_stern_max_kg=by_id.required_stern_max_kg.reindex(formations.vessel_id).array,
        ),
        "joined/findings": findings.assign(
            has_vessel=by_id.index.get_indexer(pd.Index(findings.vessel_id)) >= 0
        ),
        "joined/cures": cures.assign(
            mends_a_fault=np.select(
                [cures.option == "coupling", cures.position == "bow", cures.position == "stern"],
                [fails.coupling_fails, fails.bow_fails, fails.stern_fails],
                default=False,
            )
        ),
    }


def _vessels(tables: Tables) -> pd.DataFrame:
    """Return the vessels, each with a summary of its checks, findings and cures."""
    vessels, checks = tables["vessels"], tables["workings/checks"]
    findings, couplings = tables["workings/findings"], tables["workings/couplings"]

    def has_row(table: pd.DataFrame, where: "pd.Series[bool]") -> NDArray[np.bool_]:
        return vessels.index.isin(table.vessel[where])

    def has_finding(*codes: str) -> NDArray[np.bool_]:
        return has_row(findings, findings.code.isin(codes))

    failing = checks.verdict.isin(_FAILING)
    read = tables["workings/inputs"].reindex(columns=_PARTICULARS).add_prefix("read_")
    return vessels.join(read).assign(
        bow_fails=has_row(checks, failing & (checks.position == "bow")),
        stern_fails=has_row(checks, failing & (checks.position == "stern")),
        coupling_fails=has_row(couplings, couplings.fails),
        check_passes=has_row(checks, checks.verdict == "pass"),
        check_undecided=has_row(checks, checks.verdict == "undecided"),
        has_cure=vessels.index.isin(tables["workings/cures"].vessel),
        upgrade_finding=has_finding(*codes_with_effect("upgrade")),
        amend_finding=has_finding(*codes_with_effect("amend")),
        unknown_finding=has_finding(*codes_with_effect("unknown")),
        withdrawal_finding=has_finding("formation_to_withdraw"),
        below_1976_finding=has_finding("bow_below_1976", "stern_below_1976"),
        likely_shortfall_finding=has_finding("likely_shortfall"),
    )


def _ends(tables: Tables, end: str) -> pd.DataFrame:
    """Return the workings of each vessel's bow or stern, beside its published figures."""
    vessels, ends, checks = tables["vessels"], tables["workings/ends"], tables["workings/checks"]
    of_mass = checks[(checks.position == end) & (checks.check == "mass_short")]
    worked = ends.loc[
        ends.position == end, ["vessel", "mass", "mass_high", "chain_m", "chain_m_high"]
    ]
    published = pd.DataFrame(
        {
            "min_kg": vessels[f"required_{end}_min_kg"],
            "max_kg": vessels[f"required_{end}_max_kg"].fillna(np.inf),
            "required_chain_m": vessels[f"required_{end}_chain_m"],
            "shortfall_kg": vessels[f"{end}_shortfall_kg"],
            "mass_checked": vessels.index.isin(of_mass.vessel),
            "mass_in_doubt": vessels.index.isin(of_mass.vessel[of_mass.verdict != "pass"]),
        }
    )
    return worked.join(published, on="vessel")
