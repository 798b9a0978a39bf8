"""Adding past, deleted or repeated rows to a register changes no result."""

import random

import pandas as pd
import pytest

from hawse import recheck
from support.legal import wild
from support.records.registers import AS_OF

EVERY_TABLE = [
    dict(deleted="yes"),
    dict(deleted="2020-03-01"),
    dict(is_current="no"),
    dict(valid_from="1990-01-01", valid_to="1999-12-31"),
]
VESSELS_ONLY = [
    dict(certificate_status="superseded"),
    dict(certificate_status="pending"),
    dict(certificate_kind="provisional"),
    dict(certificate_kind="tonnage certificate"),
]
GARBAGE = ["#REF!", "1,234", "1.234", "13/14/2020", "-5", "zzz", "99999999"]


def with_history(frame, table, chance):
    """Each row gets a key. Past rows, some with bad cells, and repeats are put anywhere."""
    current = [row | dict(record_id=at) for at, row in enumerate(frame.to_dict("records"))]
    marks = EVERY_TABLE + (VESSELS_ONLY if table == "vessels" else [])
    spoilable = [name for name in frame if name not in ("eni", "name")]
    rows = list(current)
    for row in current:
        other = chance.choice(current) | {
            name: row[name] for name in ("eni", "name") if name in row
        }
        past = other | {chance.choice(spoilable): chance.choice(GARBAGE)} | chance.choice(marks)
        rows.insert(chance.randrange(len(rows) + 1), past)
    # The vessel of these rows has left, whichever table they are in.
    left = dict(eni="02399999") | (dict(certificate_status="ended") if table == "vessels" else {})
    rows.insert(0, current[0] | left)
    return pd.DataFrame(rows + chance.sample(current, len(current) // 3), dtype=object)


@pytest.mark.parametrize("seed", [1, 2])
def test_past_deleted_and_repeated_rows_change_no_result(seed):
    chance = random.Random(seed)
    clean = {table: pd.DataFrame(rows) for table, rows in wild.fleet(seed, 60).items() if rows}
    grown = {table: with_history(frame, table, chance) for table, frame in clean.items()}
    before, after = (recheck(**tables, as_of=AS_OF) for tables in (clean, grown))

    assert after.left_out["vessel_id"].tolist() == ["02399999"]
    assert after.rows.past == sum(len(frame) + 1 for frame in clean.values())
    for name in ("vessels", "formations", "cures", "items", "findings"):
        # Only the addresses of cells have moved.
        old, new = (
            getattr(it, name).drop(columns=["source", "message"], errors="ignore")
            for it in (before, after)
        )
        pd.testing.assert_frame_equal(new, old, check_categorical=False)
