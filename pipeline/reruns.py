"""Rechecks that publish no run: comparing two editions, verifying a run, and migrating one."""

from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from hawse.pipeline import migrate as migration
from hawse.pipeline.describe.fleet.comparison import Comparison
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.migrate.publish import publish, refuse_unless_empty, summary
from hawse.pipeline.read import Reading, read
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.read.sources import take_in
from hawse.pipeline.recheck import RunContext, results_of
from hawse.pipeline.setup.job import Job, plan
from hawse.pipeline.setup.rulebook import load_rulebook
from hawse.pipeline.steps import Call, directly
from hawse.pipeline.store import audit
from hawse.pipeline.store.folder import OutputFolder
from hawse.pipeline.store.run import StoredRun


def compare_editions(job: Job, other_edition: str) -> Comparison:
    """Recheck the job's fleet under its own edition and under another."""
    planned, other_rules = plan(job), load_rulebook(other_edition)
    files, skipped = take_in(planned.job.inputs, planned.settings)
    reading, context = read(files, planned.settings, skipped), RunContext.of(planned)
    return Comparison(
        results_of(reading, context),
        results_of(reading, replace(context, rulebook=other_rules)),
        planned.settings.prices,
    )


def verify(stored: StoredRun) -> audit.Discrepancies:
    """List the altered files of a stored run, or else the results that come out otherwise now."""

    def recompute(files: list[InputFile]) -> Results:
        return _recheck_as(stored, read(files, stored.settings, stored.manifest.skipped))

    return audit.discrepancies(stored, OutputFolder.around(stored), recompute)


def migrate(
    out: Path,
    run_id: str | None,
    to: Path,
    due_by: date | None,
    language: str | None,
    call: Call = directly,
    unsigned: bool = False,
) -> str:
    """Write a stored run's register with its signed entries up to date, and return a summary.

    With `unsigned`, the entries of pages that nobody has signed change too.
    """
    refuse_unless_empty(to)
    stored = OutputFolder(out).find(run_id)
    say = Wording.of(language or stored.manifest.language)
    migrated = call(migrate_and_recheck, stored, due_by, unsigned)
    call(publish_register, migrated, to, say)
    return summary(migrated, to, say)


def migrate_and_recheck(
    stored: StoredRun, due_by: date | None, unsigned: bool
) -> migration.Migration:
    """Rewrite the run's register in memory, and prove the new entries by rechecking it."""
    return migration.migrate(stored, due_by, unsigned, partial(_recheck_as, stored))


def publish_register(migrated: migration.Migration, to: Path, say: Wording) -> None:
    """Write the migrated register and its list of changes into a new folder."""
    publish(migrated, to, say)


def _recheck_as(stored: StoredRun, reading: Reading) -> Results:
    """Recheck these sheets with the settings, rules, date and language of a stored run."""
    manifest = stored.manifest
    context = RunContext(stored.settings, stored.basis.rulebook, manifest.as_of, manifest.language)
    return results_of(reading, context)
