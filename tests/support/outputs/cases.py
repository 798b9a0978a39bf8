"""The registers of tests/legal/verdicts, and single vessels, as their readers see them."""

from functools import cache

import pandas as pd

from hawse import recheck
from hawse.pipeline.describe.certificate.draft import draft
from hawse.pipeline.describe.vessel.explanation import explanation
from hawse.pipeline.write.documents.render import as_html
from support import DATA
from support.outputs import fleet
from support.outputs.reading_back import html_pages, spaced, text_of

VERDICTS = DATA / "legal" / "verdicts"


@cache
def register(case):
    return recheck(VERDICTS / case, as_of=fleet.AS_OF)


class Seen:
    """`pages` are the certificate's, by what stands at the top right."""

    def __init__(self, results, place=0, **asked):
        dossier = next(results.dossiers([place]))
        self.cover, *rest = html_pages(as_html(draft(dossier, results.wording, **asked)))
        own = (page for page in rest if page.get("class") == "certificate")
        self.pages = {text_of(page.find("header//span")): page for page in own}
        self.cure = [spaced(line).strip() for line in dossier.cure]
        self.explained = " ".join(explanation(dossier, results.wording).split())


def named(results, name):
    return Seen(results, results.vessels["name"].tolist().index(name), whole=True)


def case(folder, name):
    return named(register(folder), name)


def vessel(columns, language="en", **tables):
    tables["vessels"] = [columns]
    frames = {name: pd.DataFrame(rows).assign(eni="02400001") for name, rows in tables.items()}
    return Seen(recheck(as_of=fleet.AS_OF, language=language, **frames), whole=True)
