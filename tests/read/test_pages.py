"""The pages on registers and settings are held against the product."""

import re
import tomllib

import msgspec

from hawse.pipeline.read.limits import LIMITS
from hawse.pipeline.setup.settings import Nightly, ReadOptions, Settings, settings_from
from hawse.rules.editions.model import SpecialAnchor
from support import ROOT

REGISTERS, SETTINGS = (
    (ROOT / "docs" / name).read_text("utf-8") for name in ("registers.md", "settings.md")
)


def test_each_example_of_settings_loads_and_changes_something():
    examples = re.findall(r"```toml\n(.*?)```", SETTINGS, re.DOTALL)
    loaded = [settings_from(tomllib.loads(text), "settings.md") for text in examples]
    assert loaded
    assert Settings() not in loaded


def test_every_key_is_described():
    shapes = (Settings, ReadOptions, Nightly, SpecialAnchor)
    keys = {each.encode_name for shape in shapes for each in msgspec.structs.fields(shape)}
    heads = re.findall(r"^## .*|^\| `\w+`", SETTINGS, re.MULTILINE)
    assert keys - set(re.findall(r"\w+", " ".join(heads))) == set()


def test_the_nightly_defaults_are_those_stated():
    for key, value in msgspec.structs.asdict(Nightly()).items():
        assert f"| `{key}` | {value} |" in SETTINGS


def test_every_limit_is_stated():
    stated = REGISTERS.partition("## Limits")[2]
    assert [name for name, most in LIMITS.items() if f"| {most:,} " not in stated] == []
