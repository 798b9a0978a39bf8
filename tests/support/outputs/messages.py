"""Every piece of English that the source can put into an error or a warning."""

import ast
import builtins
import re
from pathlib import Path

import hawse

ROOT = Path(hawse.__file__).parent
SOURCES = ("cli/**/*.py", "pipeline/**/*.py", "rules/editions/*.py", "flows.py")
# What else is given English for a person to read.
SHOWING = ("tell", "progress.note", "typer.BadParameter", "super().__init__")
# These make the ends of messages, and the causes of faults that are not Hawse's own.
MAKING = ("suggestion", "_cause")
VALUE = "0"


def messages():
    """Each text with a 0 for its values, and the file that it is in."""
    for path in sorted(path for pattern in SOURCES for path in ROOT.glob(pattern)):
        module = ast.parse(path.read_text(encoding="utf-8"))
        if path.name == "api.py":  # what the Python API raises stays English
            continue
        for text in dict.fromkeys(Module(module, path).texts()):
            if re.search(r"[A-Za-z][,:]? [A-Za-z`0]|[0`] [a-z]{2,}", text):
                yield as_said(text), path.relative_to(ROOT).as_posix()


def as_said(text):
    """Without the values that stand for a whole sentence or clause, which is tried by itself."""
    text = re.sub(r"\{.*?\}", VALUE, text).removeprefix("hawse: ")
    return re.sub(r"(?<=[a-z.])0(?=\.?$)|(^|(?<=\. ))0 (?=[A-Z])", "", text).lstrip(" .,")


class Module:
    """Follows a message through variables, and through the functions of its own file."""

    def __init__(self, module, path):
        self.module, self.seen = module, set()
        # msgspec shows the user what an edition's record raises.
        self.shows_value_errors = path.parent.name == "editions"
        self.functions = [it for it in ast.walk(module) if isinstance(it, ast.FunctionDef)]

    def texts(self):
        for function in self.functions:
            if function.name in MAKING:
                yield from self.results(function)
            for node in ast.walk(function):
                shown = node.exc if isinstance(node, ast.Raise) else node
                if isinstance(shown, ast.Call) and self.is_shown(shown, shown is not node):
                    yield from self.within(shown, function)
                elif isinstance(shown, ast.Call) and self.passes_on(shown):
                    for text in filter(is_text, shown.args):
                        yield from self.within(text, function)

    def passes_on(self, call):
        """Whether it calls a function of this file whose own body shows one of its parameters."""
        for function in (it for it in self.functions if it.name == ast.unparse(call.func)):
            shown = (it for it in ast.walk(function) if isinstance(it, ast.Call))
            texts = (it for call in shown if self.is_shown(call, False) for it in ast.walk(call))
            used = {it.value.id for it in texts if is_named_value(it)}
            if used & {parameter.arg for parameter in function.args.args}:
                return True
        return False

    def is_shown(self, call, raised):
        name = ast.unparse(call.func)
        if hasattr(builtins, name):
            return name == "ValueError" and self.shows_value_errors
        return raised or name.endswith("Error") or name in SHOWING

    def results(self, function):
        for node in ast.walk(function):
            if isinstance(node, ast.Return | ast.Yield) and node.value:
                yield from self.within(node.value, function)

    def within(self, node, function):
        if node in self.seen:
            return
        self.seen.add(node)
        parts = list(ast.iter_child_nodes(node))
        match node:
            case ast.Constant(value=str(text)):
                yield text
            case ast.JoinedStr():
                yield "".join(getattr(it, "value", 0) if is_text(it) else VALUE for it in parts)
                parts = [part for part in parts if not is_text(part)]
            case ast.IfExp():
                parts = [node.body, node.orelse]
            case ast.Name(id=name):
                parts = list(assigned(name, [*ast.walk(function), *self.module.body]))
            case ast.Call(func=ast.Attribute(value=ast.Name(id="re"))):
                parts = node.args[2:]
            case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)):
                for called in (it for it in self.functions if it.name == name):
                    yield from self.results(called)
        for part in parts:
            yield from self.within(part, function)


def is_text(node):
    return isinstance(node, ast.Constant)


def is_named_value(node):
    return isinstance(node, ast.FormattedValue) and isinstance(node.value, ast.Name)


def assigned(name, statements):
    for node in statements:
        if isinstance(node, ast.Assign | ast.AugAssign | ast.AnnAssign) and node.value:
            targets = getattr(node, "targets", None) or [node.target]
            if any(getattr(it, "id", None) == name for each in targets for it in ast.walk(each)):
                yield node.value
