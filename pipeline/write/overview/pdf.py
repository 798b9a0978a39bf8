"""Renders an overview as PDF with typst."""

from typing import Any

import msgspec
import typst

from hawse import templates
from hawse.pipeline.describe.fleet.exhibits import Chart, Overview, Table
from hawse.pipeline.describe.wording.sentences import Wording


def overview_pdf(overview: Overview, say: Wording) -> bytes:
    """Return the overview as a PDF that embeds its fonts."""
    content = {
        "language": say.language,
        "title": overview.title,
        "subtitle": overview.subtitle,
        "findings": overview.findings,
        "charts": [_chart(it, say) for it in overview.charts if len(it.table.values)],
        "sections": [
            {"title": it.title, "note": it.note, "tables": [_table(t, say) for t in it.tables]}
            for it in overview.sections
        ],
    }
    pdf = typst.compile(
        templates.text("overview.typ").encode(),
        format="pdf",
        sys_inputs={"overview": msgspec.json.encode(content).decode()},
        ignore_system_fonts=True,
    )
    assert isinstance(pdf, bytes)
    return pdf


def _chart(chart: Chart, say: Wording) -> dict[str, Any]:
    """Describe a chart with a stacked bar for each row. A bar ends in its sum, if that is known."""
    values = chart.table.values[list(chart.columns)]
    sums = values.sum(axis="columns", min_count=1).round(1)
    bars = zip(values.index, values.fillna(0).to_numpy().tolist(), sums.tolist(), strict=True)
    return {
        "title": chart.title,
        "series": [{"label": label, "colour": colour} for _, label, colour in chart.series()],
        "bars": [
            {"label": label, "parts": parts, "sum": say.format(total, "n")}
            for label, parts, total in bars
        ],
    }


def _table(table: Table, say: Wording) -> dict[str, Any]:
    return {
        "title": table.title,
        "spans": table.spans,
        "headings": table.headings,
        "rows": table.texts(say),
        "has_total": table.total is not None,
    }
