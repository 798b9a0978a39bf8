"""Work on whole columns gives what work on single values gives."""

import numpy as np
import pyarrow as pa
import pytest

from hawse.pipeline.describe.wording.sentences import Wording, all_visible
from hawse.pipeline.model.columns import kinds_of
from hawse.rules.texts import numbered


def test_equal_texts_get_one_number_though_they_are_two_objects():
    bow = "".join(["b", "ow"])
    codes, distinct = numbered(np.array(["bow", "x", "stern", "x", bow, "x", None], object)[::2])
    assert (codes.tolist(), distinct.tolist()) == ([0, 1, 0, -1], ["bow", "stern"])


def test_rows_that_differ_in_one_of_many_columns_are_of_two_kinds():
    # 2⁷⁰ combinations, which no whole number of 64 bits can tell apart.
    columns = [pa.array(["a", None, "a", "a"]), *[pa.array([1, 1, 2, 1])] * 69]
    assert kinds_of(columns).tolist() == [0, 1, 2, 0]


@pytest.mark.parametrize(
    ("text", "shown"),
    [("Möwe", "Möwe"), ("a\x1bb", "a␛b"), ("a\u202eb", "a\ufffdb"), ("\x85", "\ufffd")],
)
def test_a_control_character_is_shown_wherever_it_stands(text, shown):
    assert all_visible(pa.array(["x", "plain", None, text])[1:]).to_pylist() == [
        "plain",
        None,
        shown,
    ]


@pytest.mark.parametrize(
    ("masses", "said"),
    [
        ([0.0, 9999.0], ["0 kg", "9999 kg"]),
        ([9999.0, 10_000.0], ["9999 kg", "10.000 kg"]),
        ([700.0, 712.5], ["700 kg", "712,5 kg"]),
        ([700.0, None], ["700 kg", "unbekannt"]),
    ],
)
def test_a_mass_reads_the_same_in_a_column_and_alone(masses, said):
    say, said = Wording("de"), [it.replace(" ", "\u00a0") for it in said]
    assert say.formatted(pa.array(masses), "kg").to_pylist() == said
    alone = Wording("de")
    assert [alone.format(it and np.float64(it), "kg") for it in masses] == said
