"""Tiny pages through which a workbook's link reaches a vessel's page in the report.

Windows drops the `#ENI` from an address when it opens a local file. A browser keeps it, so the
workbook links to a page that sends the browser on.
"""

from pathlib import Path

import pandas as pd

from hawse import templates
from hawse.pipeline.store.run import StoredRun
from hawse.pipeline.write.tables import write_or_share

_FOLDER = "links"


def link_paths(vessel_ids: "pd.Series[str]") -> "pd.Series[str]":
    """Return the path of each vessel's link page, from the run's folder."""
    return f"{_FOLDER}/" + vessel_ids + ".html"


def write_links(vessel_ids: "pd.Series[str]", run: Path, previous: StoredRun | None) -> None:
    """Write these vessels' link pages. A page never changes, so it is shared with the last run."""
    (run / _FOLDER).mkdir(exist_ok=True)
    page = templates.template("report_link.html.j2")
    for vessel_id, name in zip(vessel_ids, link_paths(vessel_ids), strict=True):
        write_or_share(name, page.render(vessel_id=vessel_id).encode(), run, previous)
