"""Numbers and users' text in a sentence."""

import math

import pandas as pd
import pytest

from hawse.pipeline.describe.wording.sentences import Wording, visible


@pytest.mark.parametrize(
    ("text", "shown"),
    [("Möwe", "Möwe"), ("a\x1bb", "a␛b"), ("a\u202eb", "a\ufffdb"), ("\x85", "\ufffd")],
)
def test_a_control_character_is_shown(text, shown):
    assert visible(text) == shown


@pytest.mark.parametrize(
    ("mass", "shown"),
    [
        (0, "0 kg"),
        (9999.0, "9999 kg"),
        (10_000.0, "10.000 kg"),
        (712.5, "712,5 kg"),
        (361.497, "361,497 kg"),
        ((700, 900), "700–900 kg"),
        ((700, math.inf), "≥ 700 kg"),
        ((0, math.inf), "unbekannt"),
        (None, "unbekannt"),
        (math.nan, "unbekannt"),
        (pd.NA, "unbekannt"),
    ],
)
def test_a_mass_in_german(mass, shown):
    assert Wording.of("de").format(mass, "kg") == shown.replace(" ", "\u00a0")
