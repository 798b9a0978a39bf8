"""An authority's own edition, the comparison of two, and the mark on one that is unverified."""

import csv
import io
import json
import zipfile
from datetime import date

import pyarrow.parquet as pq
import pytest

from hawse import recheck
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.recheck import validated
from hawse.pipeline.setup.rulebook import load_rulebook
from hawse.rules import editions
from support import ROOT, hawse, write_csv
from support.legal.wild import fleet as wild_fleet
from support.legal.wild import recheck as recheck_rows

PROPOSAL = ROOT / "docs" / "examples" / "proposal.toml"
HEIR = 'inherits = "rosr-1995"\n'


@pytest.fixture
def fleet(tmp_path):
    """With the root at 1, P = c·20: the proposal takes the two heavy ones from 1400 to 1500 kg."""
    hull = dict(vessel_type="cargo", length_m=64, breadth_m=8, draught_m=2.5)
    gear = dict(bow_chain_m=60, bow_chain_kn=400)
    gear |= dict(stern_anchor_kg=400, stern_chain_m=40, stern_chain_kn=200)
    rows = [
        dict(eni="02300001", name="Light", deadweight_t=900, bow_anchor_kg=1299),
        dict(eni="02300002", name="Ample", deadweight_t=1100, bow_anchor_kg=1500),
        dict(eni="02300003", name="Tight", deadweight_t=1100, bow_anchor_kg=1400),
    ]
    return write_csv(tmp_path / "fleet.csv", [hull | gear | row for row in rows])


def test_compare_says_whose_requirement_and_status_change(tmp_path, fleet):
    shown = hawse("compare", "auto", PROPOSAL, fleet, cwd=tmp_path).stdout
    assert "1 from compliant to upgrade" in shown
    assert "Required mass, bow: higher for 2, by up to 100 kg." in shown
    assert [" ".join(line.split()) for line in shown.splitlines()[-2:]] == [
        "02300003 Tight compliant → upgrade 1400 → 1500 (+100) 350 → 375 (+25)",
        "02300002 Ample compliant 1400 → 1500 (+100) 350 → 375 (+25)",
    ]
    assert list(tmp_path.iterdir()) == [fleet]


def test_compare_prints_each_change_for_other_programs(tmp_path, fleet):
    done = hawse("compare", PROPOSAL, "es-trin", fleet, "--csv", cwd=tmp_path)
    names = ("name", "status_after", "required_bow_kg_change", "edition_after")
    assert [[row[name] for name in names] for row in csv.DictReader(io.StringIO(done.stdout))] == [
        ["Tight", "compliant", "-100", "es-trin (unverified)"],
        ["Ample", "compliant", "-100", "es-trin (unverified)"],
    ]
    assert "to es-trin (unverified)" in done.stderr


def test_each_output_under_es_trin_says_unverified(tmp_path, fleet):
    done = hawse("run", fleet, "--direct", "--edition", "es-trin", cwd=tmp_path)
    assert "es-trin (unverified)" in done.stderr
    latest = tmp_path / "data" / "out" / "latest"
    assert json.loads((latest / "manifest.json").read_bytes())["verified"] is False
    outputs = [*latest.glob("*.xlsx"), *latest.glob("*.parquet"), *latest.rglob("*.html")]
    outputs = [path for path in outputs if path.parent.name != "links"]  # These only redirect.
    assert {path.name for path in outputs} > {"upgrades.xlsx", "vessels.parquet", "02300001.html"}
    for path in outputs:
        if path.suffix == ".xlsx":
            with zipfile.ZipFile(path) as book:
                text = b"".join(map(book.read, book.namelist()))
        elif path.suffix == ".parquet":
            text = pq.read_schema(path).metadata[b"edition"]
        else:
            text = path.read_bytes()
        assert b"unverified" in text, path.name
    for call in (["explain", "Light"], ["calc", "--type", "cargo", "--edition", "es-trin"]):
        assert "es-trin (unverified)" in hawse(*call, cwd=tmp_path).stdout


def test_an_own_figure_is_not_cited_as_the_official_text(tmp_path, fleet):
    titled = tmp_path / "titled.toml"
    titled.write_text(f'{HEIR}article = "Decree 7 art. 3"')
    for edition, cited in ((PROPOSAL, "proposal / ROSR 1995 art. 10.01(1)"), (titled, "Decree 7")):
        findings = recheck(fleet, edition=edition).findings.query("code == 'bow_mass_short'")
        assert findings["provision"].iloc[0].startswith(cited)


def test_an_heir_of_es_trin_stays_unverified(tmp_path):
    (tmp_path / "own.toml").write_text('inherits = "es-trin"')
    assert not load_rulebook(str(tmp_path / "own.toml")).edition.verified


@pytest.mark.parametrize(
    ("area", "stages"),
    [("rhine", ["deferred", "at_renewal"]), ("union", ["at_renewal", "deferred"])],
)
def test_an_heir_of_auto_changes_only_what_it_states(tmp_path, area, stages):
    (tmp_path / "base.toml").write_text('inherits = "auto"')
    own = tmp_path / "own.toml"
    own.write_text(f'inherits = "base.toml"\ntransition.{area}.deadline = 2040-01-01')
    hull = dict(vessel_type="cargo", length_m=80, breadth_m=9.5, draught_m=2.5, year_built=1970)
    # Issued before the Rhine deadline, and valid until after the Union deadline.
    hull |= dict(certificate_issued="2014-12-31", certificate_expires="2024-12-31")
    rows = [
        dict(eni="02300001", regime="rhine", sails_rhine="yes", deadweight_t=1200, **hull),
        dict(eni="02300002", regime="union", sails_rhine="no", deadweight_t=1200, **hull),
    ]
    fleet = write_csv(tmp_path / "old.csv", rows)
    results = recheck(fleet, edition=own, as_of=date(2024, 1, 1))
    assert results.vessels["transition"].tolist() == stages
    assert results.vessels["edition"].tolist() == ["own (rosr-1995)", "own (eu-2006-87)"]
    # Each regime keeps its own wind areas, and small craft keep the benefit of ES-TRIN.
    rules, auto = results.rulebook, load_rulebook("auto")
    assert rules.edition.wind_area == auto.edition.wind_area
    assert rules.union_edition.wind_area == auto.union_edition.wind_area != auto.edition.wind_area
    assert rules.successor == editions.built_in("es-trin")


def test_a_deadline_may_never_come(tmp_path, fleet):
    own = tmp_path / "own.toml"
    own.write_text(f"{HEIR}transition.rhine.deadline = 9999-12-31")
    old = dict(eni="02300001", regime="rhine", year_built=1970, certificate_expires="2030-01-01")
    dates = write_csv(tmp_path / "dates.csv", [old])
    assert recheck(fleet, dates, edition=own).vessels["transition"].iloc[0] == "deferred"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("bow.coefficients = [1, 2, 3, 4]", "name the edition that this file changes"),
        ('inherits = "rosr-1996"', "Did you mean `rosr-1995`?"),
        ('inherits = "own.toml"', "inherits from itself"),
        ('inherits = "gone.toml"', "gone.toml: cannot be opened"),
        (f'{HEIR}name = "es-trin"', "ships with Hawse"),
        (f'{HEIR}name = " "', "at `name`"),
        (f'{HEIR}omits = "swivel"', "must be a list"),
        (f'{HEIR}omits = ["swivl"]', "Did you mean `swivel`?"),
        (f'{HEIR}omits = ["bow"]', "required field `bow`"),
        (f"{HEIR}bow.coeficients = [1]", "Did you mean `coefficients`?"),
        (f"{HEIR}bow.coefficients = [45, 55]", "one coefficient more"),
        (f"{HEIR}bow.coefficients = [45, 55, 70, 65]", "must rise"),
        (f"{HEIR}stern.short_share = 25", "`stern.short_share` must be <= 1"),
        (f"{HEIR}cable.factor = 0.2", "`cable.factor` must be >= 1"),
        (f"{HEIR}short_stretch.fraction = [3, 2]", "must not be above 1"),
        (f"{HEIR}chain_length.bow_least_m = 61", "must not be above `bow_most_m`"),
        (f"{HEIR}chain_strength.heavy_kn_per_kg = 0.2", "must never fall"),
        (f'{HEIR}craft.tug.bow = "formul"', "cannot be `formul`"),
        (f'{HEIR}craft.tugg = {{bow="none", stern="none", provision="", source=""}}', "`tug`?"),
    ],
)
def test_a_faulty_edition_is_refused_with_its_cause(tmp_path, text, cause):
    (tmp_path / "own.toml").write_text(text)
    with pytest.raises(InputError) as refusal:
        load_rulebook(str(tmp_path / "own.toml"))
    assert cause in str(refusal.value)


def test_any_provision_can_be_omitted(tmp_path):
    """Whatever an edition lacks, its results hold together."""
    rows = wild_fleet(3, 300)
    tables = editions.document("rosr-1995").items()
    optional = [k for k, v in tables if isinstance(v, dict) and k not in ("bow", "craft")]
    for omitted in (optional[::2], optional[1::2], optional[::3], optional):
        (tmp_path / "own.toml").write_text(f"{HEIR}omits = {omitted}")
        results = validated(recheck_rows(rows, str(tmp_path / "own.toml")))
        assert results.vessels["required_bow_kg"].notna().any()
