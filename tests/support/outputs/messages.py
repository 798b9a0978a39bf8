"""Finds each place in the source that makes a `Message` or a `HawseError`."""

import ast
from functools import cache
from pathlib import Path
from string import Formatter
from typing import NamedTuple

import hawse
from hawse.pipeline.model.messages import KEY_OF_ERRNO
from hawse.pipeline.read.limits import LIMITS

ROOT = Path(hawse.__file__).parent
SOURCES = ("cli/**/*.py", "pipeline/**/*.py", "rules/**/*.py", "validators/**/*.py", "flows.py")
# `error_class` is a variable that holds one of two classes of error.
KEYED = {"Message", "HawseError", "InvalidEditionError", "error_class"}
# The few keys that are not literals, with the values that each can take.
COMPUTED_KEYS = {
    "f'limit_{limit}'": [f"limit_{name}" for name in LIMITS],
    "KEY_OF_ERRNO[number]": list(KEY_OF_ERRNO.values()),
    # These pass on the key of another call.
    "key": [],
    "error.key": [],
    "error.__cause__.key": [],
}


class KeyedCall(NamedTuple):
    place: str
    keys: list[str]
    facts: set[str]


def placeholders(sentence):
    return {name for _, name, _, _ in Formatter().parse(sentence) if name}


@cache
def keyed_calls():
    paths = sorted(path for pattern in SOURCES for path in ROOT.glob(pattern))
    nodes = [(path, it) for path in paths for it in ast.walk(ast.parse(path.read_text("utf-8")))]
    names = _with_subclasses(KEYED, [it for _, it in nodes if isinstance(it, ast.ClassDef)])
    return [
        KeyedCall(
            f"{path.relative_to(ROOT)}:{call.lineno}",
            _keys(call.args[0]) if call.args else ["(no key)"],
            {keyword.arg for keyword in call.keywords},
        )
        for path, call in nodes
        if isinstance(call, ast.Call) and ast.unparse(call.func) in names
    ]


def _with_subclasses(names, classes):
    more = {it.name for it in classes if names & set(map(ast.unparse, it.bases))}
    return names if more <= names else _with_subclasses(names | more, classes)


def _keys(node):
    if isinstance(node, ast.IfExp):
        return _keys(node.body) + _keys(node.orelse)
    if isinstance(node, ast.Constant):
        return [node.value]
    return COMPUTED_KEYS.get(ast.unparse(node), [ast.unparse(node)])
