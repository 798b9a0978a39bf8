"""A surveyor's calculators: trial runs, couplings and the approval of an anchor."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hawse.cli import options
from hawse.cli.output import new_file, show, show_json, tell
from hawse.pipeline.model.errors import InputError

if TYPE_CHECKING:
    from hawse.pipeline.describe.derivation import Section
    from hawse.pipeline.describe.trials.runs import Record, Sheets
    from hawse.pipeline.describe.wording.sentences import Wording
    from hawse.pipeline.facts.facts import Facts

commands = typer.Typer()
trial = typer.Typer(help="Evaluate a trial run.", no_args_is_help=True)
commands.add_typer(trial, name="trial")

File = Annotated[
    Path, typer.Argument(help="A table of measurements, in any format that `run` reads.")
]
Figure = str | None


def _figure(meaning: str) -> Any:
    return typer.Option(metavar="NUMBER", help=meaning)


def _measurements(file: Path, kind: str, config: Path | None) -> "tuple[Facts, Sheets]":
    """Read a file of measurements, and print a remark for each unusable cell."""
    from hawse.cli.typed_in import table_in
    from hawse.pipeline.setup.settings import load_settings

    table, sheets, problems = table_in(file, kind, load_settings(config))
    for problem in problems:
        tell(problem)
    return table, sheets


def _answer(result: Any, sections: "list[Section]", say: "Wording", as_json: bool) -> None:
    """Print the result as JSON or as text."""
    from hawse.pipeline.describe.vessel.explanation import as_text

    if as_json:
        show_json(result)
    elif sections:
        show(as_text(sections, say))


def _refuse(problems: list[str]) -> None:
    if problems:
        raise InputError("trial_invalid", problems="\n  ".join(problems))


def _refuse_rows(records: "list[Record]", say: "Wording") -> None:
    """Raise an error that lists each invalid row's problems, if there are any."""
    _refuse([say.labelled(it["source"], text) for it in records for text in it["problems"]])


@trial.command()
def stopping(
    file: File,
    config: options.Config = None,
    lang: options.Lang = "en",
    as_json: options.Json = False,
) -> None:
    """Calculate the load and section that stopping tests permit."""
    from hawse.pipeline.assess.trials.stopping import evaluate_stopping
    from hawse.pipeline.describe.trials.runs import row_records, stopping_sections
    from hawse.pipeline.describe.wording.sentences import Wording
    from hawse.pipeline.validate_results import validate_trials
    from hawse.rules.editions import instructions

    (table, sheets), say = _measurements(file, "stopping_trials", config), Wording.of(lang)
    result = evaluate_stopping(table, instructions())
    validate_trials(table.kind, result.frame())
    records = row_records(table, result, sheets, say)
    sections = stopping_sections(records, instructions().stopping.provision, say)
    _answer(records, sections, say, as_json)
    _refuse_rows(records, say)


@trial.command()
def evasion(
    file: File,
    config: options.Config = None,
    lang: options.Lang = "en",
    as_json: options.Json = False,
) -> None:
    """Check evasion tests against their limits."""
    from hawse.pipeline.assess.trials.evasion import evaluate_evasion, trial_numbers
    from hawse.pipeline.describe.trials.runs import by_trial, evasion_sections, row_records
    from hawse.pipeline.describe.wording.sentences import Wording
    from hawse.pipeline.validate_results import validate_trials
    from hawse.rules.editions import instructions

    (table, sheets), say = _measurements(file, "evasion_trials", config), Wording.of(lang)
    rule = instructions().evasion
    result = evaluate_evasion(table, trial_numbers(table), rule)
    validate_trials(table.kind, result.frame())
    manoeuvres = row_records(table, result, sheets, say)
    trials = by_trial(manoeuvres)
    _answer(trials, evasion_sections(trials, rule.provision, say), say, as_json)
    _refuse_rows(manoeuvres, say)


@commands.command()
def coupling(
    power: Annotated[str, _figure("PB: the installed engine power, in kW.")],
    distance: Annotated[Figure, _figure("LS: from the stern to the first coupling, in m.")] = None,
    breadth: Annotated[Figure, _figure("BS: the pusher's breadth, in m.")] = None,
    lever: Annotated[
        Figure, _figure("hK: the lever at a motor vessel, or at a pusher with one lighter, in m.")
    ] = None,
    pushed_distance: Annotated[
        Figure, _figure("L′S: from the stern to a coupling between pushed craft, in m.")
    ] = None,
    pushed_lever: Annotated[Figure, _figure("h′K: the lever there, in m.")] = None,
    further: Annotated[
        bool,
        typer.Option(
            "--further", help="The coupling at L′S is not the first between pushed craft."
        ),
    ] = False,
    windings: Annotated[
        int, typer.Option(min=1, metavar="NUMBER", help="The number of windings of each wire.")
    ] = 1,
    lang: options.Lang = "en",
    as_json: options.Json = False,
) -> None:
    """Calculate coupling forces, and the strength that the wires need."""
    from hawse.cli.typed_in import fleet_of
    from hawse.pipeline.assess.trials.couplings import evaluate_couplings
    from hawse.pipeline.describe.derivation import Section, coupling_steps
    from hawse.pipeline.describe.trials.runs import row_records
    from hawse.pipeline.describe.wording.sentences import Wording
    from hawse.pipeline.setup.settings import Settings
    from hawse.pipeline.validate_results import validate_trials
    from hawse.rules.editions import instructions

    rule, say = instructions().couplings, Wording.of(lang)
    if windings > rule.most_windings:
        raise InputError("too_many_windings", most=rule.most_windings)
    joints = _joints(distance, breadth, lever, pushed_distance, pushed_lever, further)
    rows = [joint | {"power_kw": power, "windings": str(windings)} for joint in joints]
    fleet = fleet_of({"vessels": [{"vessel_type": "pusher"}], "couplings": rows}, Settings())
    table = fleet.tables["couplings"]
    result = evaluate_couplings(table, rule)
    validate_trials(table.kind, result.frame())
    records = row_records(table, result, fleet.register.sheets, say)
    _refuse(list(dict.fromkeys(text for it in records for text in it["problems"])))
    shown = ("joint", "by_formula_kn", "force_kn", "windings", "required_wire_kn")
    steps = [step for it in records for step in coupling_steps(it, rule.provision, say)]
    figures = [{name: it[name] for name in shown} for it in records]
    _answer(figures, [Section(say("explain.couplings"), steps)], say, as_json)


def _joints(
    distance: Figure,
    breadth: Figure,
    lever: Figure,
    pushed_distance: Figure,
    pushed_lever: Figure,
    further: bool,
) -> list[dict[str, str]]:
    """Return a row of the couplings table for each formula that the options ask for."""
    ahead = "further_pushed" if further else "first_pushed"
    joints = [
        {"joint": joint, "distance_m": length, name: arm}
        for joint, length, name, arm in (
            ("pusher", distance, "pusher_breadth_m", breadth),
            ("motor_vessel", distance, "lever_m", lever),
            (ahead, pushed_distance, "lever_m", pushed_lever),
        )
        if length and arm
    ]
    half = bool(distance) != bool(breadth or lever) or bool(pushed_distance) != bool(pushed_lever)
    if half or not joints:
        raise InputError("coupling_options")
    return joints


@commands.command("approve-anchor")
def approve_anchor(
    file: File,
    name: Annotated[
        str, typer.Option(help="The anchor type's name, for the settings.")
    ] = "New anchor",
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the curves: .svg, .png or .pdf.")
    ] = None,
    as_of: options.AsOf = None,
    config: options.Config = None,
    lang: options.Lang = "en",
    as_json: options.Json = False,
) -> None:
    """Calculate the mass reduction for a tested special anchor."""
    from hawse.pipeline.assess.trials.approval import evaluate_anchor_test
    from hawse.pipeline.describe.trials import approval
    from hawse.pipeline.describe.wording.sentences import Wording
    from hawse.pipeline.setup.settings import load_settings, today
    from hawse.pipeline.validate_results import validate_trials
    from hawse.pipeline.write.documents.plot import write_plot
    from hawse.rules.editions import instructions
    from hawse.validators.vocabulary import anchor_key, words

    if anchor_key(name) in ("", *words("ordinary_anchors")):
        raise InputError("ordinary_anchor_name", name=name)
    (table, sheets), say = _measurements(file, "anchor_tests", config), Wording.of(lang)
    result = evaluate_anchor_test(table, instructions().anchor_test)
    _refuse(approval.approval_problems(result, sheets, say))
    validate_trials(table.kind, result.frame())
    if plot:
        write_plot(result, new_file(plot, ".svg", ".png", ".pdf"), say)
    day = as_of or today(load_settings(config).time_zone)
    record = approval.approval_record(result, name, day, say)
    _answer(record, [approval.approval_section(result, record, say)], say, as_json)
    if not as_json:
        approved = f"{say('approval.approved')}\n\n{record['settings']}"
        show("\n" + (approved if result.approved else say("approval.refused")))
