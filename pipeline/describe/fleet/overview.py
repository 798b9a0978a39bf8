"""The fleet on a few pages: how many vessels must do what, by when, and at what cost."""

from collections.abc import Iterator
from itertools import groupby

import pandas as pd

from hawse.pipeline.describe.fleet import development, statistics, totals
from hawse.pipeline.describe.fleet.exhibits import Chart, Overview, Section, Table, counts_table
from hawse.pipeline.describe.vessel.dossier import RunMetadata
from hawse.pipeline.describe.wording.citations import cited
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.setup.settings import Prices

_RUNS_SHOWN = 10


def fleet_overview(
    vessels: pd.DataFrame,
    runs: pd.DataFrame,
    basis: RunMetadata,
    prices: Prices | None,
    say: Wording,
    office: str | None = None,
) -> Overview:
    """Describe these vessels, without naming any. `runs` has their counts in each run so far."""
    groups = statistics.groups(vessels, say)
    to_buy = {
        name: purchases_table(say(f"overview.buy_by.{name}"), vessels, groups[name], prices, say)
        for name in ("due", "office", "vessel_type", "regime")
    }
    counted = {
        "due": statistics.wave(vessels, say),
        "shortfall": statistics.shortfall_classes(vessels),
        **{name: statistics.by_status(vessels, it) for name, it in groups.items() if name != "due"},
    }
    counts = {
        name: counts_table(say(f"overview.count_by.{name}"), table, _terms(table, say), say)
        for name, table in counted.items()
    }
    over_runs = {name: _development_table(runs, name, say) for name in development.COUNTED}
    anchors = [(name, "anchors_t") for name in totals.UPGRADE_BASES]
    open_cases = over_runs["case"].values.columns.drop("none").tolist()
    title = say("overview.title")
    return Overview(
        title=say.labelled(title, office) if office else title,
        subtitle=basis.imprint(say),
        findings=[
            *_status_findings(vessels, say),
            *_purchase_findings(vessels, prices, say),
            *_development_findings(runs, say),
            *_assumptions(basis, prices, say),
        ],
        charts=[
            Chart(counts["due"].title, counts["due"], ("upgrade", "unknown")),
            Chart(say("overview.anchors_by_year"), to_buy["due"], anchors),
            Chart(counts["shortfall"].title, counts["shortfall"], statistics.BASES),
            Chart(counts["decade"].title, counts["decade"], statistics.STATUSES),
            Chart(over_runs["status"].title, over_runs["status"], statistics.STATUSES),
            Chart(over_runs["case"].title, over_runs["case"], open_cases),
        ],
        sections=[
            Section(say("overview.to_buy"), list(to_buy.values()), say("overview.buy_note")),
            Section(say("overview.counts"), list(counts.values()), say("overview.counts_note")),
            Section(
                say("overview.development"),
                list(over_runs.values()),
                say("overview.development_note", count=_RUNS_SHOWN),
            ),
        ],
    )


def purchases_table(
    title: str, vessels: pd.DataFrame, group: statistics.Group, prices: Prices | None, say: Wording
) -> Table:
    """Return what each group must buy, with the three bases of a shortfall side by side."""
    labels, total = totals.labels(prices, say), totals.by_basis(vessels)
    columns = [column for column in total if column[1] in labels]
    short = statistics.in_wave(vessels) & vessels["shortfall_basis"].notna()
    by_group = vessels[short].groupby(pd.Series(group, vessels.index)[short])
    sums = {str(name): totals.by_basis(own) for name, own in by_group}
    values = pd.DataFrame(
        [[row[column] for column in columns] for row in sums.values()],
        index=list(sums),
        columns=pd.Index(columns, tupleize_cols=False),
    )
    bases = groupby(basis for basis, _ in columns)
    return Table(
        title,
        values,
        {column: labels[column[1]] for column in columns},
        pd.Series([total[column] for column in columns]),
        spans=[(say(f"overview.basis.{basis}"), len(list(own))) for basis, own in bases],
        in_tonnes=[column for column in columns if column[1].endswith("_t")],
    )


def _terms(table: pd.DataFrame, say: Wording) -> dict[str, str]:
    return {name: say.format(name, "term") for name in table.columns}


def _development_table(runs: pd.DataFrame, name: str, say: Wording) -> Table:
    counts = development.evenly_spaced(development.by_run(runs, name), _RUNS_SHOWN)
    rows = [f"{say.format(as_of, 'date')} ({run})" for run, as_of in counts.index]
    return Table(say(f"overview.over_runs.{name}"), counts.set_axis(rows), _terms(counts, say))


def _status_findings(vessels: pd.DataFrame, say: Wording) -> Iterator[str]:
    counts = statistics.status_counts(vessels)
    yield say("overview.fleet", total=len(vessels), **{str(it): n for it, n in counts.items()})
    upgrades = vessels[statistics.open_upgrades(vessels)]
    if decided := counts["upgrade"] - len(upgrades):
        yield say("overview.decided", count=decided)
    if len(upgrades):
        by_year = statistics.wave(upgrades, say)["upgrade"]
        dated = by_year[by_year.index.str.isdigit()]
        now = statistics.due_now_count(vessels)
        text = say(
            "overview.due", now=now, dated=dated.sum(), rest=len(upgrades) - now - dated.sum()
        )
        if len(dated):
            text += " " + say("overview.peak", year=dated.idxmax(), count=dated.max())
        yield text


def _purchase_findings(vessels: pd.DataFrame, prices: Prices | None, say: Wording) -> Iterator[str]:
    sums = totals.by_basis(vessels)

    def figures(basis: str) -> dict[str, float]:
        return {figure: value for (own, figure), value in sums.items() if own == basis}

    for basis in totals.UPGRADE_BASES:
        if sums[basis, "vessels"]:
            parts = [
                say(f"overview.{basis}", **figures(basis)),
                say("overview.buy", **figures(basis)),
            ]
            if prices:
                cost = f"{say.format(sums[basis, 'cost'], 'n')} {prices.currency}".strip()
                parts.append(say("overview.cost", cost=cost))
            yield " ".join(parts)
    for basis in ("incomplete", "likely"):
        if sums[basis, "vessels"]:
            yield say(f"overview.{basis}", **figures(basis))
    if not prices and statistics.open_upgrades(vessels).any():
        yield say("overview.no_prices")


def _assumptions(basis: RunMetadata, prices: Prices | None, say: Wording) -> Iterator[str]:
    """Say what the figures rest on, for a reader who has nothing but the overview."""
    yield say("overview.lower_limits")
    if prices:
        anchor, chain, fitting = (
            f"{say.format(price, 'x')} {prices.currency}".strip()
            for price in (prices.anchor_per_kg, prices.chain_per_kg, prices.fitting_per_vessel)
        )
        yield say("overview.prices", anchor=anchor, chain=chain, fitting=fitting)
    if successor := basis.rulebook.successor_on(basis.as_of):
        yield say("overview.law", law=cited(successor.article, say))


def _development_findings(runs: pd.DataFrame, say: Wording) -> Iterator[str]:
    statuses = development.by_run(runs, "status")
    if len(statuses) > 1:
        first, last = statuses.iloc[0], statuses.iloc[-1]
        yield say(
            "overview.trend",
            since=statuses.index[0][1],
            upgrade_then=first["upgrade"],
            upgrade_now=last["upgrade"],
            unknown_then=first["unknown"],
            unknown_now=last["unknown"],
        )
