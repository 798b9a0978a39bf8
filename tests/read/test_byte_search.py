"""The quick searches of a sheet's XML miss nothing, wherever it stands."""

import pytest

from hawse.pipeline.read.formats.workbooks import byte_search


@pytest.mark.parametrize("before", range(10))
def test_a_text_is_found_at_any_place_and_across_two_pieces(before, monkeypatch):
    monkeypatch.setattr(byte_search, "_AT_ONCE", 4)
    for after in range(3):
        assert byte_search.holds(b"." * before + b"<f" + b"." * after, b"<f")
        assert not byte_search.holds(b"." * before + b"rP" + b"." * after, b"rPr")


@pytest.mark.parametrize(
    ("address", "far"),
    [
        ("A1", False), ("ZZ39999", False), ("39999", False), ("B9999", False), ("AAA1", True),
        ("xfd1", True), ("A40000", True), ("ZZ40000", True), ("40000", True), ("ZZ100000", True),
        ("A1048576", True),
    ],
)  # fmt: skip
def test_an_address_is_far_from_column_aaa_or_row_40000(address, far):
    for start in ("<c ", "<c  "):
        assert byte_search.may_reach_far(f"{start}r='{address}'/>".encode()) == far
