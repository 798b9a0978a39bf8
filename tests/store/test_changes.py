"""What changed between runs, and why: changes.parquet, `hawse diff` and `hawse history`."""

import csv
import io
import re
import shutil

import pyarrow.parquet as pq
import pytest

from support.nightly.office import DAY, ENIS, SHORT, SOUND, fleet, rewrite_manifest, sha256

NEW = "02300009"


def cells(text):
    return [re.split(r" {2,}", line) for line in text.splitlines()]


def causes(office):
    return {row["cause"] for row in office.rows("changes")}


def test_the_same_input_gives_no_changes(office, run, command, first_night):
    assert "Nothing changed" in run(as_of="2026-03-03").stderr
    assert office.changes() == set()
    assert command("diff").stdout == "Nothing changed.\n"


def test_order_file_name_and_language_are_no_changes(office, run):
    rows = fleet({SOUND: dict(draught_m="deep")})
    office.export(rows)
    run()
    (office.raw / "fleet.csv").unlink()
    office.export([dict(reversed(row.items())) for row in reversed(rows)], "other.csv")
    run("--lang", "nl")
    assert office.changes() == set()


def test_vessels_added_and_removed(office, run, first_night):
    office.export(fleet({NEW: {}}, without=[SHORT]))
    assert "Added: 1. Removed: 1. Changed: 0" in run().stderr
    assert office.changes() == {
        (NEW, "added", None, None, "compliant", "input"),
        (SHORT, "removed", None, "upgrade", None, "input"),
    }


def test_new_anchors_resolve_a_finding_and_a_deeper_draught_brings_one(office, run, first_night):
    office.export(fleet({SHORT: dict(bow_anchor_kg=1750), SOUND: dict(draught_m=3)}))
    run(as_of="2026-03-03")
    assert office.changes() >= {
        (SHORT, "changed", "status", "upgrade", "compliant", "input"),
        (SHORT, "changed", "bow_shortfall_kg", "150", "0", "input"),
        (SHORT, "changed", "finding:bow_mass_short", "present", None, "input"),
        (SOUND, "changed", "status", "compliant", "upgrade", "input"),
        (SOUND, "changed", "draught_m", "2.5", "3", "input"),
        (SOUND, "changed", "required_bow_kg", "1750", "2100", "input"),
        (SOUND, "changed", "finding:bow_mass_short", None, "present", "input"),
    }
    assert causes(office) == {"input"}
    assert office.manifest()["changes"] == dict(added=0, removed=0, changed=2, statuses=2)


def test_a_figure_that_is_no_longer_known_is_a_change(office, run, first_night):
    office.export(fleet({SOUND: dict(breadth_m="")}))
    run()
    assert (SOUND, "changed", "required_bow_kg", "1750", None, "input") in office.changes()


def test_a_formation_is_compared_by_its_name(office, run):
    def item_15(section):
        size = dict(length_m=80, breadth_m=10, draught_m=2.5, deadweight_t=1200)
        office.export([dict(eni=SOUND, formation="A", **size, trial_section_m2=section)], "15.csv")

    item_15(24)
    run()
    item_15(20)
    run()
    field = "formation:A:permitted_section_m2"
    assert (SOUND, "changed", field, "24", "20", "input") in office.changes()


@pytest.fixture
def stricter(office):
    """An invented edition, in which the bow needs 80 · 10 · 2.5 = 2000 kg."""
    text = 'inherits = "rosr-1995"\nbow.coefficients = [45, 55, 65, 80]'
    (office.path / "stricter.toml").write_text(text)
    return ["--edition", "stricter.toml"]


def test_the_rules_as_cause(office, run, stricter, first_night):
    run(*stricter, as_of="2026-03-03")
    assert (SOUND, "changed", "required_bow_kg", "1750", "2000", "rules") in office.changes()
    assert causes(office) == {"rules"}


def test_only_a_vessel_whose_input_changed_has_the_input_as_a_further_cause(
    office, run, stricter, first_night
):
    office.export(fleet({SOUND: dict(draught_m=3)}))
    run(*stricter)
    assert office.changes() >= {
        (SOUND, "changed", "draught_m", "2.5", "3", "input"),
        (SOUND, "changed", "required_bow_kg", "1750", "2400", "input+rules"),
        (SHORT, "changed", "required_bow_kg", "1750", "2000", "rules"),
    }


@pytest.mark.parametrize(
    ("given", "setting", "before"),
    [
        (dict(vessel_type="Zq7"), 'values.vessel_type.Zq7 = "cargo"', "unknown"),
        (
            dict(bow_anchor_kg=1600, bow_anchor_type="Zeehond"),
            "anchor_types.Zeehond.reduction_pct = 20",
            "unknown",
        ),
    ],
)
def test_the_settings_as_cause(office, run, given, setting, before):
    office.export(fleet({SOUND: given}))
    run()
    office.settings(setting)
    run(as_of="2026-03-03")
    assert (SOUND, "changed", "status", before, "compliant", "settings") in office.changes()
    assert causes(office) == {"settings"}


def test_the_date_as_cause_whatever_else_changed_that_night(office, run):
    run(as_of="2029-06-30")
    office.settings("nightly.stale_days = 9")
    office.export(fleet({SOUND: dict(name="Renamed")}))
    run(as_of="2029-07-01")
    lapsed = {
        (eni, "changed", "finding:certificate_lapsed", None, "present", "date") for eni in ENIS
    }
    assert office.changes() == lapsed | {(SOUND, "changed", "name", "Tern 1", "Renamed", "input")}


def test_a_renewal_on_the_last_day_is_no_change_of_the_date(office, run):
    run(as_of="2029-07-01")
    office.export(fleet({SOUND: dict(certificate_expires="2034-06-30")}))
    run(as_of="2029-07-02")
    assert causes(office) == {"input"}


def test_a_deadline_that_passes_is_a_change_of_the_date(office, run):
    """An old vessel under the Union's regime may wait until 30 December 2024."""
    old = dict(regime="union", year_built=1970, certificate_expires="2024-06-30")
    office.export(fleet({SOUND: old}))
    run(as_of="2024-12-29")
    run(as_of="2024-12-30")
    assert (SOUND, "changed", "transition", "deferred", "at_renewal", "date") in office.changes()
    assert causes(office) == {"date"}
    office.export(fleet({SOUND: old | dict(year_built=1971)}))
    run(as_of="2024-12-29")
    back = (SOUND, "changed", "transition", "at_renewal", "deferred", "input+date")
    assert back in office.changes()


def test_a_lapse_that_a_corrected_expiry_brings_is_a_change_of_the_input(office, run):
    run(as_of="2027-06-30")
    office.export(fleet({SOUND: dict(certificate_expires="2027-06-30")}))
    run(as_of="2027-07-01")
    lapse = (SOUND, "changed", "finding:certificate_lapsed", None, "present", "input")
    assert lapse in office.changes()


@pytest.fixture
def three_nights(office, run, first_night, tmp_path_factory):
    """`SHORT` gets heavier anchors, and then leaves the register. They are computed once."""
    kept = tmp_path_factory.getbasetemp() / "three-nights"
    if not kept.exists():
        office.export(fleet({SHORT: dict(bow_anchor_kg=1750)}))
        run(as_of="2026-03-03")
        office.export(fleet(without=[SHORT]))
        run(as_of="2026-03-04")
        shutil.copytree(office.out, kept, symlinks=True)
    shutil.rmtree(office.out)
    shutil.copytree(kept, office.out, symlinks=True)
    return [path.name for path in office.runs()]


def test_diff_compares_the_last_two_runs_or_any_two(office, command, three_nights):
    first, second, third = three_nights
    done = command("diff")
    assert done.stderr == f"{second} → {third}\n"
    for said, status in ((done, "compliant"), (command("diff", first), "upgrade")):
        _, (*vessel, what) = cells(said.stdout)[:-1]
        assert vessel == [SHORT, "Tern 2", "input"]
        assert what.endswith(f"“{status}”.")
    for names in ([first, second], [1, 2], office.runs()[:2]):
        _, (*vessel, what) = cells(command("diff", *names).stdout)[:-1]
        assert vessel == [SHORT, "Tern 2", "input"]
        assert "was upgrade, now compliant" in what
    backwards = csv.DictReader(io.StringIO(command("diff", "latest", 1, "--csv").stdout))
    assert [(row["change"], row["after"]) for row in backwards] == [("added", "upgrade")]


def test_diff_says_what_it_lacks(office, run, command):
    assert "holds no run" in command("diff", expect=2).stderr
    run()
    assert command("diff").stdout == "This is the first run.\n"
    assert (
        f"has no run `2`. The latest: {office.runs()[0].name}"
        in command("diff", 2, expect=2).stderr
    )


def test_history_follows_a_vessel_that_has_left_by_eni_or_name(command, three_nights):
    for query in (SHORT, SHORT.lstrip("0"), "tern 2"):
        title, _, first, second, third = cells(command("history", query).stdout)
        assert title == [f"Tern 2 ({SHORT})"]
        assert [first[0], second[0], third[0]] == three_nights
        assert first[1:6] == [DAY, "upgrade", "1750 kg", "438 kg", "150 kg"]
        assert (second[2], second[5], second[-1]) == ("compliant", "0 kg", "input")
        assert third[2:] == ["not in this run", "input"]
    assert "has no vessel `Albatross`" in command("history", "Albatross", expect=2).stderr


def test_one_damaged_run_does_not_hide_the_history(office, command, three_nights):
    (office.runs()[1] / "vessels.parquet").write_bytes(b"")
    done = command("history", SHORT)
    assert [line[0] for line in cells(done.stdout)[2:]] == three_nights[::2]
    assert f"{three_nights[1]}: the run is damaged" in done.stderr


def test_another_version_counts_as_other_rules(office, run, first_night):
    rewrite_manifest(office.runs()[-1], version="0.0.1")
    office.export(fleet({SOUND: dict(draught_m=3)}))
    run()
    assert (SOUND, "changed", "required_bow_kg", "1750", "2100", "input+rules") in office.changes()


def test_two_formations_with_one_number_are_told_apart_by_their_size(office, run, command):
    convoy = dict(eni=SOUND, formation=2, breadth_m=11.4, draught_m=3.8, deadweight_t=2800)
    short, long = convoy | dict(length_m=110), convoy | dict(length_m=193)
    office.export([short, long], "formations.csv")
    run()
    office.export([long, short], "formations.csv")
    run()
    assert office.changes() == set()
    office.export([long, short | dict(draught_m=3)], "formations.csv")
    run()
    named = {change[2].split(":")[1] for change in office.changes() if "formation:" in change[2]}
    assert named == {"2 (110 × 11.4 m)"}
    assert "2 (110 × 11.4 m)" in command("diff").stdout


def test_a_column_that_the_last_run_lacks_is_no_change(office, run, first_night):
    path = office.latest / "vessels.parquet"
    pq.write_table(pq.read_table(path).drop_columns(["required_bow_max_kg", "assumed"]), path)
    files = office.manifest()["files"] | {path.name: sha256(path)}
    rewrite_manifest(office.latest, files=files, format_version=1)
    run()
    assert office.changes() == set()
