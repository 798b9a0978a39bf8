"""A case over several nights: in the summary, in `changes` and in `hawse history`."""

import re

from support import write_csv
from support.nightly.office import SHORT


def test_a_letter_is_a_change_of_input_and_its_expiry_one_of_date(
    office, run, command, first_night
):
    letter = dict(eni=SHORT, event="letter_sent", event_on="2026-03-02", reply_by="2026-03-04")
    write_csv(office.raw / "events.csv", [letter])
    assert "waiting 1" in run(as_of="2026-03-04").stderr
    assert office.changes() == {(SHORT, "changed", "case", "to_write", "waiting", "input")}
    assert "overdue 1" in run(as_of="2026-03-05").stderr
    assert office.changes() == {(SHORT, "changed", "case", "waiting", "overdue", "date")}
    history = command("history", SHORT).stdout
    assert re.findall("to write|waiting|overdue", history) == ["to write", "waiting", "overdue"]
