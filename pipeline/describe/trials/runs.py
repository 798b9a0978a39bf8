"""Trial runs as records for other programs, and step by step in words."""

from collections.abc import Iterator, Sequence
from typing import Any

from hawse.pipeline.assess.trials.evaluation import Evaluation
from hawse.pipeline.describe.derivation import Section, Step
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.cells import addresses
from hawse.rules.bounds import NOISE

Sheets = Sequence[tuple[str, str]]
Record = dict[str, Any]


def row_records(table: Facts, result: Evaluation, sheets: Sheets, say: Wording) -> list[Record]:
    """Each row with what names it, the conditions that it breaks, and its figures."""
    sources = addresses(table.rows, sheets).to_pylist()
    columns = {name: values.tolist() for name, values in result.columns.items()}
    enis, formations = table.texts("eni"), table.texts("formation")
    return [
        {"eni": enis[row], "formation": formations[row], "source": sources[row]}
        | {"problems": list(_problems(result, row, say))}
        | {name: values[row] for name, values in columns.items()}
        for row in range(len(table))
    ]


def _problems(result: Evaluation, row: int, say: Wording) -> Iterator[str]:
    for breach in result.conditions.of_row(row):
        figures = {"found": breach.found[row], "required": breach.required[row]}
        yield say(f"condition.{breach.condition}", field=breach.field, **figures)


def by_trial(manoeuvres: list[Record]) -> list[Record]:
    """The records of an evasion test's rows, gathered under their formations."""
    shared = ("eni", "formation", "problems", "trial", "trial_verdict", "light_load")
    trials: dict[int, Record] = {}
    for row in manoeuvres:
        first = {name: row[name] for name in ("eni", "formation", "source")}
        first |= {"verdict": row["trial_verdict"], "light_load": False}
        trial = trials.setdefault(row["trial"], first | {"problems": [], "manoeuvres": []})
        trial["light_load"] |= row["light_load"]
        trial["problems"] = list(dict.fromkeys([*trial["problems"], *row["problems"]]))
        trial["manoeuvres"].append({name: row[name] for name in row if name not in shared})
    return list(trials.values())


def _named(record: Record, say: Wording) -> str:
    formation = record["formation"] and say("explain.formation", name=record["formation"])
    return ", ".join(filter(None, [record["eni"], formation, record["source"]]))


def stopping_sections(records: list[Record], provision: str, say: Wording) -> list[Section]:
    """The steps of each valid stopping test."""

    def step(it: Record, key: str, place: str, *readings: str) -> Step:
        return Step(say(f"stopping.{key}", **it), place and f"{provision}, {place}", readings)

    return [
        Section(
            say("stopping.title", source=_named(it, say)),
            [step(it, *each) for each in _stopping_steps(it, say("stopping.appendix"))],
        )
        for it in records
        if it["valid"]
    ]


def _stopping_steps(it: Record, appendix: str) -> Iterator[tuple[str, ...]]:
    """The key of each step, its place in the instruction, and the readings that it rests on."""
    yield "valid", "2.3"
    yield "still" if it["still_water"] else "flowing", "2.1"
    yield "thrust", f"{appendix}, 4.6"
    yield "resistance_graph" if it["from_graph"] else "resistance_given", f"{appendix}, 4.3"
    yield "actual", f"{appendix}, 4.1, 4.2"
    yield "reference", f"{appendix}, 4.1, 4.2"
    yield "beyond" if it["standard_m"] > it["limit_m"] + NOISE else "within", f"{appendix}, 2.1"
    yield "at_limit", f"{appendix}, 2"
    if it["light_load"]:
        yield "light", "2.2"
    yield "displacement", "2.4"
    yield "load_share" if is_unknown(it["permitted_load_t"]) else "load", "2.4"
    yield "section", "", "trial_section"


def evasion_sections(trials: list[Record], provision: str, say: Wording) -> list[Section]:
    """The manoeuvres of each valid evasion test."""
    return [
        Section(
            say("evasion.title", source=_named(it, say), verdict=it["verdict"]),
            [
                *(Step(_manoeuvre(each, say), f"{provision}, 2.2") for each in it["manoeuvres"]),
                *[Step(say("evasion.light"), f"{provision}, 2.5")] * it["light_load"],
            ],
        )
        for it in trials
        if it["verdict"] != "invalid"
    ]


def _manoeuvre(it: Record, say: Wording) -> str:
    def known(name: str) -> bool:
        return not is_unknown(it[name])

    keys = ["manoeuvre", "line" if known("size_class") else "no_line"]
    if known("required_turn_rate_deg_min"):
        keys += ["rate" if known("turn_rate_deg_min") else "rate_asked"]
    elif known("size_class"):
        keys += ["other_angle"]
    keys += ["time" if known("limit_s") else "time_open", "verdict"]
    return " ".join(say(f"evasion.{key}", **it) for key in keys)
