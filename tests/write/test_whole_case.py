"""Three cases from the first letter to the new register, as an inspector takes them in a browser.

The freighter needs 1300 kg at the bow: two anchors of 650 kg, with chains of
(0.35 - 150/15000)·650 = 221 kN. The pusher's formation needs 35 kg for each m², so its 700 kg hold
20 m², with chains of 0.35·350 = 123 kN. The third vessel is as light as the freighter, and is
granted a hardship.
"""

import csv
import json
import re
from datetime import date

import pandas as pd
from playwright.sync_api import expect

from hawse.pipeline import reruns, steps
from hawse.pipeline.setup.job import Job
from support.outputs import fleet
from support.outputs.reading_back import spaced
from support.outputs.surveying import fill_in, open_vessel, save

CARGO, PUSHER, HARDSHIP = "02400003", "06400008", "06400010"
PAPERS = dict(office="North", owner="A. Skipper", owner_address="1 Quay", cert_item_52="none")
LIGHT = fleet.FREIGHTER | fleet.IN_FORCE | fleet.OLD_ENTRIES | fleet.GEAR | PAPERS
LIGHT |= dict(bow_anchor_kg=1200, pushes="no")
ENTERED = dict(cert_stern_anchor_count=2, cert_stern_chain_m=60, cert_stern_chain_kn=152)
TABLES = {
    "vessels": [
        dict(eni=CARGO, name="Light", certificate_number="X-3") | LIGHT,
        fleet.VESSELS[7] | ENTERED | PAPERS | dict(certificate_number="R-17", pushes="yes"),
        dict(eni=HARDSHIP, name="Excused", certificate_number="X-10") | LIGHT,
    ],
    "formations": fleet.TABLES["formations"],
}
SMALLER_SECTION = {
    "option.decision": "Smaller section chosen", ".load_down_t": 1200,
    ".cert_section_up_m2": 30, ".cert_load_down_t": 2000, ".cert_load_up_t": 2000,
    "couplings.new1.formation": "A", ".joint": "At a pusher", "distance_m": 24,
    "coupling_type": "Wires and winches", ".points": 2, "windings": 2, "wire_count": 2,
    "wire_length_m": "30,5", "wire_kn": 250, "new1.power_kw": 500,
}  # fmt: skip


class Office:
    """A shared folder with a nightly run, and an inspector who opens its report each morning."""

    def __init__(self, page, home):
        self.page, self.home = page, home
        self.register = fleet.write_register(home, TABLES)
        self.latest = home / "out" / "latest"

    def night(self, day):
        """Run the register, and return the cases of the freighter, the pusher and the hardship."""
        options = dict(as_of=date.fromisoformat(day), config=self.home / "hawse.toml", letters=True)
        steps.run(Job.of([self.register], self.home / "out", **options))
        self.day = day
        self.page.clock.set_fixed_time(f"{day}T10:00")
        cases = pd.read_parquet(self.latest / "vessels.parquet").set_index("vessel_id")["case"]
        return cases[[CARGO, PUSHER, HARDSHIP]].tolist()

    def open(self, vessel):
        open_vessel(self.page, self.latest, vessel)

    def deliver(self, button):
        """Press a button that saves a file, and move the file into the register's folder."""
        with self.page.expect_download() as started:
            self.page.click(button)
        path = self.register / started.value.suggested_filename
        started.value.save_as(path)
        return json.loads(path.read_text("utf-8"))

    def record(self, kind, **answers):
        self.page.select_option("#record-kind", kind)
        for name, answer in answers.items():
            self.page.fill(f"#record [name={name}]", answer)
        return self.deliver("#save-record")

    def survey(self, answers):
        fill_in(self.page, {"visit.surveyed_on": self.day} | answers)
        save(self.page, self.register)

    def pages_to_sign(self, vessel):
        """Open the pages from the vessel's page, and return their text and their code."""
        self.open(vessel)
        self.page.click("#final")
        self.page.wait_for_url(f"**/final/{vessel}.html")
        text = spaced(self.page.inner_text("body"))
        assert self.page.locator(".blank").count() == 0
        assert "DRAFT" not in text
        [code] = set(re.findall(r"\b[A-Z0-9]{4}-[A-Z0-9]{4}\b", text))
        self.open(vessel)
        return text, code


def send_the_letters(office):
    page = office.page
    page.goto((office.latest / "report.html").as_uri())
    page.click("#post summary")
    assert (office.latest / page.get_attribute("#post a", "href")).is_file()
    page.get_by_label("Excused").uncheck()
    batch = office.deliver("#post button")
    # Six weeks to reply.
    assert {(it["event_on"], it["reply_by"]) for it in batch} == {("2026-06-01", "2026-07-13")}
    assert {it["eni"] for it in batch} == {CARGO, PUSHER}
    office.open(HARDSHIP)
    office.record("letter_sent", reply_by="2026-09-01", recorded_by="<b>Kim")
    office.open(HARDSHIP)
    expect(page.locator(".undelivered")).to_contain_text("not yet in these results")


def new_bow_anchor(number, mass):
    answers = dict(anchor_change="Replaced", mass_kg=mass, anchor_type="ordinary")
    answers["chain_change"] = "As recorded"
    return {f"bow.{number}.{name}": answer for name, answer in answers.items()}


def hear_from_the_owners(office):
    page = office.page
    office.open(CARGO)
    expect(page.locator("#cure")).to_contain_text("fit 2 × 650 kg")
    office.record("reminder_sent", reply_by="2026-08-15")
    # The inspector swaps two digits of the second anchor's mass.
    office.survey(new_bow_anchor(1, 650) | new_bow_anchor(2, 560))
    office.open(PUSHER)
    office.record("reply", reference="Prefers the smaller section")
    office.survey(SMALLER_SECTION)
    office.open(HARDSHIP)
    expect(page.locator(".undelivered")).to_have_count(0)
    expect(page.locator("#case-history")).to_contain_text("<b>Kim")
    office.record("hardship", reference="H-7", reason="To be scrapped", until="2027-12-31")


def correct_the_survey(office):
    office.open(CARGO)
    mass_check = office.page.locator(".step", has_text="Bow, anchor mass")
    expect(mass_check).to_contain_text("1210 kg against 1300 kg")
    expect(mass_check).to_contain_text(f"survey-{CARGO}")
    unchanged = {f"bow.{number}.chain_change": "As recorded" for number in (1, 2)}
    unchanged["bow.1.anchor_change"] = "As recorded"
    office.survey(unchanged | {"bow.2.anchor_change": "Corrected", "bow.2.mass_kg": 650})


def sign(office, vessel, *entries):
    text, code = office.pages_to_sign(vessel)
    assert [entry for entry in entries if entry not in text] == []
    office.page.fill("#record [name=pages]", "AAAA-AAAA")
    assert not office.page.evaluate("document.forms.record.checkValidity()")
    [event] = office.record("signed", pages=code.lower())
    assert event["pages"] == code


def migrate(office):
    """Make the migrated register the office's own, and return the entries that changed."""
    office.register = office.home / "new"
    reruns.migrate(office.home / "out", None, office.register, None, None)
    with (office.register / "migration" / "changes.csv").open(encoding="utf-8-sig") as file:
        return {(row["vessel_id"], row["field"]): row["after"] for row in csv.DictReader(file)}


def test_three_cases_from_the_first_night_to_their_end(page, tmp_path):
    office = Office(page, tmp_path)
    assert office.night("2026-06-01") == ["to_write"] * 3
    send_the_letters(office)

    assert office.night("2026-08-01") == ["overdue", "overdue", "waiting"]
    assert not list(office.latest.glob("post/*.pdf"))
    hear_from_the_owners(office)

    assert office.night("2026-08-02") == ["waiting", "to_sign", "to_sign"]
    correct_the_survey(office)
    sign(office, PUSHER, "R-17", "20.00", "1200", "700 kg", "123 kN", "Wires and winches")
    sign(office, HARDSHIP, "X-10", "H-7")

    assert office.night("2026-08-03") == ["to_sign", "signed", "decided"]
    sign(office, CARGO, "X-3", "1300 kg", "221 kN")

    assert office.night("2026-08-04") == ["signed", "signed", "decided"]
    changed = migrate(office)
    assert float(changed[CARGO, "cert_bow_anchor_kg"]) == 1300
    assert float(changed[PUSHER, "cert_section_down_m2"]) == 20
    assert (HARDSHIP, "cert_bow_anchor_kg") not in changed

    assert office.night("2026-08-05") == ["none", "none", "decided"]
    office.open(CARGO)
    expect(page.locator("#case-history b")).to_have_count(3)
    expect(page.locator("#record")).to_have_count(0)
