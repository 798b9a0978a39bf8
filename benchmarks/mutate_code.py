"""Each operator, constant and telling name of a module, swapped for its nearest neighbour."""

import ast
import copy
import importlib
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

_OPERATOR_PAIRS = [
    (ast.Lt, ast.LtE), (ast.Gt, ast.GtE), (ast.Eq, ast.NotEq), (ast.In, ast.NotIn),
    (ast.Is, ast.IsNot), (ast.Add, ast.Sub), (ast.Mult, ast.Div), (ast.BitAnd, ast.BitOr),
    (ast.And, ast.Or),
]  # fmt: skip
_NAME_PAIRS = [
    ("sure", "maybe"), ("never", "open"), ("low", "high"), ("larger", "smaller"), ("any", "all"),
    ("minimum", "maximum"), ("fmin", "fmax"), ("floor", "ceil"), ("zeros", "ones"),
    ("whole", "hundredths"), ("fails", "undecided"), ("on_board", "on_paper"),
]  # fmt: skip
_OPERATORS = {ast.Pow: ast.Mult} | {
    a: b for pair in _OPERATOR_PAIRS for a, b in (pair, reversed(pair))
}
_NAMES = {a: b for pair in _NAME_PAIRS for a, b in (pair, reversed(pair))}


def code_changes(root: Path, files: Iterable[Path]) -> Iterator[tuple[str, Callable[[], None]]]:
    """Each change in words, with the function that makes it."""
    for file in files:
        module, tree = _parsed(root, file)
        for parent, node in _expressions(tree):
            if (other := _neighbour(node)) is not None:
                said = f"{file}:{node.lineno}: {ast.unparse(node)}  →  {ast.unparse(other)}"
                yield said, partial(_change, module, tree, parent, node, other)


def reloads(root: Path, files: Iterable[Path]) -> Iterator[tuple[Path, Callable[[], None]]]:
    """For each file, all that a change does but the change itself."""
    for file in files:
        yield file, partial(_run_again, *_parsed(root, file))


def _parsed(root: Path, file: Path) -> tuple[str, ast.Module]:
    module = ".".join(["hawse", *file.with_suffix("").parts]).removesuffix(".__init__")
    return module, ast.parse((root / file).read_text(encoding="utf-8"))


def _expressions(parent: ast.AST) -> Iterator[tuple[ast.AST, ast.AST]]:
    """Each node with its parent, but for annotations and decorators, which compute nothing."""
    for name, value in ast.iter_fields(parent):
        if name not in ("annotation", "returns", "decorator_list"):
            for node in value if isinstance(value, list) else [value]:
                if isinstance(node, ast.AST):
                    yield parent, node
                    yield from _expressions(node)


def _neighbour(node: ast.AST) -> ast.AST | None:
    other = copy.copy(node)
    match other:
        case ast.BinOp() | ast.BoolOp() | ast.AugAssign() if type(other.op) in _OPERATORS:
            other.op = _OPERATORS[type(other.op)]()
        case ast.Compare(ops=[first, *rest]):
            other.ops = [_OPERATORS[type(first)](), *rest]
        case ast.UnaryOp():
            return other.operand
        case ast.Constant(value=bool()):
            other.value = not other.value
        case ast.Constant(value=int() | float()):
            other.value += 1
        case ast.Attribute(ctx=ast.Load()) if other.attr in _NAMES:
            other.attr = _NAMES[other.attr]
        case ast.Name(ctx=ast.Load()) if other.id in _NAMES:
            other.id = _NAMES[other.id]
        case _:
            return None
    return other


def _change(name: str, tree: ast.Module, parent: ast.AST, node: ast.AST, other: ast.AST) -> None:
    for key, value in ast.iter_fields(parent):
        if isinstance(value, list):
            setattr(parent, key, [other if each is node else each for each in value])
        elif value is node:
            setattr(parent, key, other)
    _run_again(name, tree)


def _run_again(name: str, tree: ast.Module) -> None:
    """Runs the module again, and hands what it defines to all that imported from it."""
    defined = vars(importlib.import_module(name))
    before = dict(defined)
    # A swapped name may be one that the module had no need to import.
    for source in ("hawse.rules.bounds", "hawse.rules.rounding"):
        known = vars(sys.modules[source])
        defined |= {key: known[key] for key in _NAMES.keys() & known.keys() - defined.keys()}
    exec(compile(tree, name, "exec"), defined)
    for user in (vars(m) for key, m in sys.modules.items() if key.startswith(("hawse", "legal"))):
        user |= {key: defined[key] for key in before if user.get(key, ...) is before[key]}
