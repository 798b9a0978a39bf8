"""Commands on stored runs: diff, history and verify."""

from typing import Annotated

import typer

from hawse.cli import options
from hawse.cli.output import aligned, show, show_csv, tell

commands = typer.Typer()

RunId = Annotated[str | None, typer.Argument(metavar="RUN", help="A run's id, number or folder.")]


@commands.command()
def diff(
    first: RunId = None,
    second: RunId = None,
    out: options.Out = options.DEFAULT_OUT,
    lang: options.RunLang = None,
    csv: Annotated[bool, typer.Option("--csv", help="Print the changes as CSV.")] = False,
) -> None:
    """Show what changed between two runs.

    By default these are the last two. With one RUN, they are that run and the latest.
    """
    from hawse.pipeline.describe.fleet.changes import change_counts, change_rows, with_names
    from hawse.pipeline.describe.wording.sentences import Wording
    from hawse.pipeline.model.results import count_changes, to_arrow
    from hawse.pipeline.store.changes import Snapshot, compare
    from hawse.pipeline.store.folder import OutputFolder
    from hawse.pipeline.store.lookup import named_changes

    folder = OutputFolder(out)
    after = folder.find(second)
    say, start = Wording.of(lang or after.manifest.language), after.manifest.previous_run
    if first:
        before = folder.find(first)
        start, old, new = before.manifest.run_id, Snapshot.of(before), Snapshot.of(after)
        changes = with_names(compare(old, new), new.vessels, old.vessels)
    else:
        changes = named_changes(after)
    if start:
        tell(f"{start} → {after.manifest.run_id}")
    if csv:
        show_csv(to_arrow(changes.drop(columns="name")))
        return
    if not changes.empty:
        show(aligned(change_rows(changes, say)))
    show(change_counts(count_changes(changes) if start else None, say))


@commands.command()
def history(
    vessel: options.Vessel, out: options.Out = options.DEFAULT_OUT, lang: options.RunLang = None
) -> None:
    """Show one vessel over all runs."""
    from hawse.pipeline.describe.vessel.history import history_rows
    from hawse.pipeline.describe.wording.sentences import Wording
    from hawse.pipeline.store.folder import OutputFolder
    from hawse.pipeline.store.lookup import vessel_over_runs

    folder = OutputFolder(out)
    say = Wording.of(lang or folder.find(None).manifest.language)
    title, rows = history_rows(list(vessel_over_runs(folder, vessel)), say)
    show(f"{title}\n{aligned(rows)}")


@commands.command()
def verify(
    run: RunId = None, out: options.Out = options.DEFAULT_OUT, lang: options.RunLang = None
) -> None:
    """Check that a run is intact, and that recalculating it gives the same results.

    This checks its hashes, recomputes it from what it kept, and exits with 1 if it differs.
    A file that was changed in the folder latest only gives a warning, unless RUN is `latest`.
    """
    import hawse
    from hawse.pipeline import reruns
    from hawse.pipeline.model import progress
    from hawse.pipeline.model.manifest import FORMAT_VERSION
    from hawse.pipeline.model.messages import Message
    from hawse.pipeline.store.audit import edits_in_latest
    from hawse.pipeline.store.folder import OutputFolder

    stored = OutputFolder(out).find(run)
    about, language = stored.manifest, lang or stored.manifest.language

    def worded(*lines: Message) -> str:
        return "\n  ".join(line.worded(language) for line in lines)

    with progress.step(worded(Message("verifying"))):
        found, edits = reruns.verify(stored), edits_in_latest(stored, OutputFolder.around(stored))
    altered = found.altered + edits if run == "latest" else found.altered
    if edits and run != "latest":
        tell(worded(Message("verify_latest_edited"), *edits))
    if not altered and not found.recomputed:
        files, inputs = len(about.files), len(about.inputs)
        show(worded(Message("verify_intact", run=about.run_id, files=files, inputs=inputs)))
        return
    verdict = Message("verify_failed", run=about.run_id)
    made_by, installed = (about.version, about.format_version), (hawse.__version__, FORMAT_VERSION)
    if not altered and made_by != installed:
        verdict = Message(
            "verify_other_version",
            run=about.run_id,
            made_by=Message("version_and_format", version=made_by[0], format=made_by[1]),
            installed=Message("version_and_format", version=installed[0], format=installed[1]),
        )
    show(worded(verdict, *altered, *found.recomputed))
    raise typer.Exit(1)
