"""A check that is added only in part is reported on loading, with each missing piece by name."""

import pytest

from hawse import templates
from hawse.pipeline.assess.anchors.check import Check
from hawse.pipeline.assess.anchors.checks.chains import SWIVEL
from hawse.pipeline.assess.anchors.completeness import require_complete
from hawse.validators import fields
from hawse.validators.vocabulary import CatalogueError


@pytest.mark.parametrize(
    "piece",
    [
        "has no [shackle_kn]",
        "has no `shackle_weak`",
        "cites `shackles`",
        "fr/findings.toml lacks finding.shackle_weak, meaning.shackle_weak",
    ],
)
def test_a_check_with_nothing_but_its_code_names_each_missing_piece(piece):
    check = Check("shackle_weak", "shackle_kn", ("shackles",), lambda counted, shackle_kn: None)
    with pytest.raises(CatalogueError) as raised:
        require_complete([check])
    assert piece in str(raised.value)


def test_a_sentence_that_one_language_lacks_is_named(monkeypatch):
    monkeypatch.delitem(templates.wording("de"), "cure.swivels")
    with pytest.raises(CatalogueError, match=r":\n  \S+/de/findings.toml lacks cure.swivels$"):
        require_complete([SWIVEL])


def test_a_column_without_a_label_is_named(monkeypatch):
    monkeypatch.delitem(fields.catalogue("gear")["swivel_kn"], "nl")
    with pytest.raises(CatalogueError, match=r"gear.toml: \[swivel_kn\] lacks nl"):
        fields.entries_in("gear")
