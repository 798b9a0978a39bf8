"""The public API, as docs/python.md promises it. L = 8·B throughout, so the root in k is 1."""

import subprocess
import sys
from datetime import date

import pandas as pd
import pyarrow.parquet as pq
import pytest

import hawse
from hawse.pipeline.model.results import to_arrow
from support import EXAMPLE, environment
from support import hawse as command

FREIGHTER = dict(
    eni="02400001", vessel_type="cargo", length_m=64, breadth_m=8, draught_m=2.5, deadweight_t=900
)
PUSHER = dict(eni="02400002", vessel_type="pusher", length_m=24, breadth_m=8, draught_m=2)


def test_the_public_names_are_these():
    promised = {"recheck", "Results", "HawseError", "InputError", "ResultError", "__version__"}
    assert set(hawse.__all__) == promised
    assert all(getattr(hawse, name) for name in promised)


def test_a_frame_gives_tables_and_is_left_as_it_was():
    fleet = pd.DataFrame([FREIGHTER | dict(bow_anchor_count=2, bow_anchor_kg=1200)])
    before = fleet.copy()
    results = hawse.recheck(fleet, as_of="2026-06-01")
    vessel = results.vessels.iloc[0]
    assert (vessel.required_bow_kg, vessel.bow_shortfall_kg) == (65 * 8 * 2.5, 100)
    assert (vessel.status, results.as_of) == ("upgrade", date(2026, 6, 1))
    short = results.findings.set_index("code").loc["bow_mass_short"]
    assert (short.required, short.found) == (1300, 1200)
    cure = results.cures.set_index("option").loc["ordinary"]
    assert (cure["count"], cure.mass_kg) == (2, 650)
    assert (results.rows.read, results.rows.used) == (1, 1)
    pd.testing.assert_frame_equal(fleet, before)


def test_a_frame_may_be_named_for_its_table_and_joined_with_a_file(tmp_path):
    pd.DataFrame([PUSHER]).to_csv(tmp_path / "pushers.csv", index=False)
    size = dict(length_m=96, breadth_m=12, draught_m=2.5, deadweight_t=2000)
    formations = pd.DataFrame([dict(eni=2400002, **size)])
    results = hawse.recheck(tmp_path / "pushers.csv", formations=formations)
    assert results.formations["required_stern_kg"].tolist() == [0.5 * 70 * 12 * 2.5]


def test_edition_settings_and_language_are_taken():
    fleet = pd.DataFrame([FREIGHTER]).rename(columns={"deadweight_t": "Cap"})
    settings = {"read": {"columns": {"Cap": "deadweight_t"}}}
    results = hawse.recheck(fleet, edition="rosr-1976", settings=settings, language="nl")
    assert results.vessels["required_bow_kg"].tolist() == [60 * 8 * 2.5]
    assert results.findings["message"].str.contains("anker").any()


def test_the_tables_are_those_that_a_run_publishes(tmp_path):
    command("run", EXAMPLE, "--direct", "--parquet-only", "--as-of", "2026-06-01", cwd=tmp_path)
    results = hawse.recheck(EXAMPLE, as_of=date(2026, 6, 1), settings=EXAMPLE / "hawse.toml")
    for name in ("vessels", "formations", "findings", "cures"):
        published = pq.read_table(tmp_path / "data" / "out" / "latest" / f"{name}.parquet")
        assert to_arrow(getattr(results, name)).to_pylist() == published.to_pylist()


def test_it_needs_no_prefect_writes_nothing_and_reads_no_settings_unasked(tmp_path):
    (tmp_path / "hawse.toml").write_text("not even TOML")
    program = f"import hawse, sys; hawse.recheck({str(EXAMPLE)!r}); print('prefect' in sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, env=environment(), capture_output=True
    )
    assert (done.stdout.strip(), done.stderr) == (b"False", b"")
    assert [path.name for path in tmp_path.iterdir()] == ["hawse.toml"]


@pytest.mark.parametrize(
    ("inputs", "options", "cause"),
    [
        ([], {}, "no input"),
        (["nowhere.csv"], {}, "nowhere.csv"),
        ([[FREIGHTER]], {}, "list"),
        ([pd.DataFrame({"colour": ["red"]})], {}, "DataFrame 1"),
        ([EXAMPLE], dict(as_of="1 June"), "1 June"),
        ([EXAMPLE], dict(as_of=2026), "2026"),
        ([EXAMPLE], dict(edition="rosr-1996"), "rosr-1995"),
        ([EXAMPLE], dict(language="xx"), "xx"),
        ([EXAMPLE], dict(settings={"default": {}}), "defaults"),
        ([EXAMPLE], dict(formation=pd.DataFrame()), "formations"),
        ([EXAMPLE], dict(formations="formations.csv"), "DataFrame"),
    ],
)
def test_a_wrong_call_is_an_input_error_that_names_the_cause(inputs, options, cause):
    with pytest.raises(hawse.InputError, match=cause):
        hawse.recheck(*inputs, **options)
