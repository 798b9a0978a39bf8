"""status.html, for those who only open the output folder; and an input that is away."""

from datetime import UTC, datetime, timedelta

import pytest

from hawse.pipeline import steps
from hawse.pipeline.model.errors import BusyError, InputError
from hawse.pipeline.nightly import attempt, status
from hawse.pipeline.setup.job import Job


def test_bad_settings_or_input_show_in_the_runs_language_beside_the_last_good_run(office, run):
    run("a&b.csv", expect=2)
    state, text = office.status()
    assert state == "failed"
    assert "a&b.csv: there is no such file" in text
    assert "There is none yet" in text
    run()
    assert office.status()[0] == "good"
    assert "a&b.csv" not in office.status()[1]
    office.settings("not TOML")
    run("--lang", "nl", expect=2)
    state, text = office.status()
    assert (state, text[:28]) == ("failed", "De laatste poging is mislukt")
    assert "hawse.toml" in text
    assert f"peildatum 02-03-2026 (run {office.runs()[0].name})" in text


def test_it_says_under_way_from_the_first_step_and_stopped_after_ctrl_c(office):
    def interrupted(*_):
        assert office.status()[0] == "under_way"
        raise KeyboardInterrupt

    office.out.mkdir()
    with pytest.raises(KeyboardInterrupt):
        steps.run(Job((office.raw,), office.out), interrupted)
    assert "It was stopped" in office.status()[1]


def test_a_cause_stays_text_and_somebody_elses_page_stays_as_it_is(office, capsys):
    job = Job((), office.out)
    status.failed(job, InputError("os_error", reason="<script>alert(1)</script> \udcff"))
    assert "<script>alert(1)</script>" in office.status()[1]
    (office.out / "status.html").write_text("<p>Mine")
    status.under_way(job)
    assert (office.out / "status.html").read_text() == "<p>Mine"
    assert "is not a page that Hawse made" in capsys.readouterr().err
    status.failed(Job((), office.path / "mistyped/out"), MemoryError())
    assert not (office.path / "mistyped").exists()


@pytest.mark.parametrize(
    ("write", "hours", "alarm"),
    [(status.published, 27, "No run has reported"), (status.under_way, 4, "probably cut off")],
)
def test_the_page_knows_when_it_is_old(office, browser, write, hours, alarm):
    office.out.mkdir()
    write(Job((), office.out))
    with browser.new_page() as page:
        for age, overdue in ((hours - 2, False), (hours, True)):
            page.clock.set_fixed_time(datetime.now(UTC) + timedelta(hours=age))
            page.goto((office.out / "status.html").as_uri())
            assert (alarm in page.inner_text("main")) == overdue


def test_a_share_that_is_away_is_tried_again_within_the_first_step(office):
    """The settings and the output are on it too."""
    share, away, retried = office.raw.parent, office.path / "away", []
    (share / "hawse.toml").touch()
    job = Job((office.raw,), office.out, config=share / "hawse.toml", parquet_only=True)
    share.rename(away)

    def with_retry(step, *arguments):
        try:
            return step(*arguments)
        except BusyError:
            retried.append(step.__name__)
            away.rename(share)
            return step(*arguments)

    steps.run(job, with_retry)
    assert (retried, office.status()[0]) == (["read"], "good")

    # A command waits for what the last run read, also where an empty mount point is left of it.
    (office.raw / "fleet.csv").unlink()
    assert not attempt.refuse_mistyped(job)
    with pytest.raises(BusyError, match="the folder is empty"):
        attempt.require_inputs(job)
    with pytest.raises(InputError, match="rwa: there is no such"):
        attempt.refuse_mistyped(Job((share / "rwa",), office.out))
    with pytest.raises(InputError) as refusal:
        attempt.require_inputs(Job((share / "flete.csv",), office.out))
    assert not isinstance(refusal.value, BusyError)
