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
    """Return a record for each row: its vessel and source, its broken conditions, its figures."""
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
    """Group the records of single evasion manoeuvres into one record for each trial."""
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


def _trial_name(record: Record, say: Wording) -> str:
    formation = record["formation"] and say("explain.formation", name=record["formation"])
    return ", ".join(filter(None, [record["eni"], formation, record["source"]]))


def stopping_sections(records: list[Record], provision: str, say: Wording) -> list[Section]:
    """Explain each valid stopping test, step by step."""

    def step(record: Record, key: str, paragraph: str, *readings: str) -> Step:
        return Step(
            say(f"stopping.{key}", **record), paragraph and f"{provision}, {paragraph}", readings
        )

    return [
        Section(
            say("stopping.title", source=_trial_name(record, say)),
            [step(record, *each) for each in _stopping_steps(record, say("stopping.appendix"))],
        )
        for record in records
        if record["valid"]
    ]


def _stopping_steps(record: Record, appendix: str) -> Iterator[tuple[str, ...]]:
    """Yield each step's wording key, its paragraph, and the readings of the law record rests on."""
    yield "valid", "2.3"
    yield "still" if record["still_water"] else "flowing", "2.1"
    yield "thrust", f"{appendix}, 4.6"
    yield "resistance_graph" if record["from_graph"] else "resistance_given", f"{appendix}, 4.3"
    yield "actual", f"{appendix}, 4.1, 4.2"
    yield "reference", f"{appendix}, 4.1, 4.2"
    yield (
        "beyond" if record["standard_m"] > record["limit_m"] + NOISE else "within",
        f"{appendix}, 2.1",
    )
    yield "at_limit", f"{appendix}, 2"
    if record["light_load"]:
        yield "light", "2.2"
    yield "displacement", "2.4"
    yield "load_share" if is_unknown(record["permitted_load_t"]) else "load", "2.4"
    yield "section", "", "trial_section"


def evasion_sections(trials: list[Record], provision: str, say: Wording) -> list[Section]:
    """Explain each valid evasion test, manoeuvre by manoeuvre."""
    return [
        Section(
            say("evasion.title", source=_trial_name(record, say), verdict=record["verdict"]),
            [
                *(
                    Step(_manoeuvre(each, say), f"{provision}, 2.2")
                    for each in record["manoeuvres"]
                ),
                *[Step(say("evasion.light"), f"{provision}, 2.5")] * record["light_load"],
            ],
        )
        for record in trials
        if record["verdict"] != "invalid"
    ]


def _manoeuvre(record: Record, say: Wording) -> str:
    def known(name: str) -> bool:
        return not is_unknown(record[name])

    keys = ["manoeuvre", "line" if known("size_class") else "no_line"]
    if known("required_turn_rate_deg_min"):
        keys += ["rate" if known("turn_rate_deg_min") else "rate_asked"]
    elif known("size_class"):
        keys += ["other_angle"]
    keys += ["time" if known("limit_s") else "time_open", "verdict"]
    return " ".join(say(f"evasion.{key}", **record) for key in keys)
