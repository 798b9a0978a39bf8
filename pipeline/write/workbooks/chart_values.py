"""A chart's values, stored in the chart: previews and Excel's protected view compute none."""

from typing import Any

from openpyxl import Workbook
from openpyxl.chart.data_source import AxDataSource, NumData, NumVal, StrData, StrRef, StrVal
from openpyxl.utils import range_to_tuple


def store_chart_values(workbook: Workbook) -> None:
    """For every chart, from the cells that it refers to."""

    def values(reference: str) -> list[Any]:
        title, (left, top, right, bottom) = range_to_tuple(reference)
        rows = workbook[title.replace("''", "'")].iter_rows(top, bottom, left, right, True)
        return [value for row in rows for value in row]

    def labels(reference: str) -> StrRef:
        points = [StrVal(at, str(value)) for at, value in enumerate(values(reference))]
        return StrRef(reference, strCache=StrData(len(points), points))

    for sheet in workbook.worksheets:
        for series in (each for chart in sheet._charts for each in chart.series):  # type: ignore[attr-defined]
            figures = series.val.numRef
            points = [NumVal(at, v=value) for at, value in enumerate(values(figures.f))]
            figures.numCache = NumData("General", len(points), points)
            series.tx.strRef = labels(series.tx.strRef.f)
            series.cat = AxDataSource(strRef=labels((series.cat.numRef or series.cat.strRef).f))
