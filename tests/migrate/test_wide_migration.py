"""The migration of item 15 where it stands in wide columns."""

import io
from functools import partial

import pandas as pd
import pytest

from support.outputs import fleet
from support.outputs.migrating import as_csv, listed, migrated

SECTION, LOAD = "15 Formation 2 section downstream", "15 Formation 2 load downstream"
# Her stern anchors of 700 kg hold 20 m². Formation 1 is within that, and formation 2 is not.
CURRENT = (
    dict(eni="02390001", certificate_status="valid")
    | fleet.PUSHER
    | dict(cert_stern_anchor_count=2, cert_stern_chain_m=60, cert_stern_chain_kn=152)
    | {
        f"15 Formation {number} {label}": value
        for number, values in ((1, (90, 8, 2, 1000, 16)), (2, (96, 12, 2.5, 2000, 30)))
        for label, value in zip(
            ("length", "breadth", "draught", "load downstream", "section downstream"),
            values,
            strict=True,
        )
    }
    | {"15 Formation 2 deadweight": 2000, "15 Formation 1 deadweight": 1000}
    | {"15 Formation 2 load at the smaller section, downstream": 1100}
)
ROWS = pd.DataFrame([CURRENT | dict(certificate_status="superseded"), CURRENT])
FORMATS = {
    "csv": (lambda to: ROWS.to_csv(to, index=False), pd.read_csv),
    "xlsx": (lambda to: ROWS.to_excel(to, index=False), partial(pd.read_excel, engine="openpyxl")),
}


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_restriction_changes_its_own_group_in_the_current_row(suffix, tmp_path):
    write, read = FORMATS[suffix]
    write(content := io.BytesIO())
    decision = dict(eni="02390001", decision="restrict", reference="R-1")
    files = {f"fleet.{suffix}": content.getvalue(), "decisions.csv": as_csv([decision])}
    new, _ = migrated(tmp_path, files)

    expected = read(io.BytesIO(content.getvalue()))
    expected.loc[1, [SECTION, LOAD]] = 20, 1100
    expected.loc[1, ["cert_stern_anchor_kg", "cert_stern_chain_kn"]] = 700, 123
    pd.testing.assert_frame_equal(read(new / f"fleet.{suffix}"), expected, check_dtype=False)
    assert ("2", "cert_section_down_m2") in listed(new, "changes", "formation", "field")
