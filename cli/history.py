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
def verify(run: RunId = None, out: options.Out = options.DEFAULT_OUT) -> None:
    """Check that a run is intact and recomputes.

    This checks its hashes, recomputes it from what it kept, and exits with 1 if it differs.
    """
    import hawse
    from hawse.pipeline import reruns
    from hawse.pipeline.model import progress
    from hawse.pipeline.model.manifest import FORMAT_VERSION
    from hawse.pipeline.store.folder import OutputFolder

    stored = OutputFolder(out).find(run)
    with progress.step("Verify"):
        about, found = stored.manifest, reruns.verify(stored)
    if not found.altered and not found.recomputed:
        counts = f"Files: {len(about.files)}; inputs: {len(about.inputs)}"
        show(f"Run {about.run_id} is intact, and recomputes to the same results. {counts}.")
        return
    verdict = f"Run {about.run_id} does not verify:"
    made_by = (about.version, about.format_version)
    if not found.altered and made_by != (hawse.__version__, FORMAT_VERSION):
        verdict = (
            f"The files of run {about.run_id} are intact. Another version made it: Hawse "
            f"{about.version}, format {about.format_version}. To recompute it, use that version.\n"
            f"This one (Hawse {hawse.__version__}, format {FORMAT_VERSION}) gives other results:"
        )
    show("\n  ".join([verdict, *found.altered, *found.recomputed]))
    raise typer.Exit(1)
