"""Words a mistyped command in the reader's language. Typer's own messages are English."""

import re
from typing import Any

import typer

from hawse.pipeline.model.messages import Message


def usage_message(mistake: Any) -> Message | str:
    """Return what to print for an exception that Typer raised while parsing the command."""
    context = getattr(mistake, "ctx", None)
    if context is None:
        return Message("usage_error", problem=_problem(mistake))
    if mistake.message == context.get_help():  # a command that was given no arguments at all
        return str(mistake.message)
    usage = " ".join([context.command_path, *context.command.collect_usage_pieces(context)])
    problem = Message("usage_error", problem=_problem(mistake))
    return Message("usage_mistake", usage=usage, command=context.command_path, problem=problem)


def _problem(mistake: Any) -> Message | str:
    """Return the cause. It stays English where Typer gives only a sentence and no facts."""
    if hasattr(mistake, "possibilities"):
        name, guesses = mistake.option_name, sorted(mistake.possibilities or ())
        if guesses:
            return Message("usage_similar_options", name=name, guesses=guesses)
        return Message("usage_no_such_option", name=name)
    if not isinstance(mistake, typer.BadParameter) or mistake.param is None or mistake.ctx is None:
        return str(mistake.format_message())
    name = mistake.param.get_error_hint().strip("'")
    # The help lists the choices of an option, as in `--drafts <html|pdf|none>`.
    in_help, _ = mistake.param.get_help_record(mistake.ctx) or ("", "")
    if mistake.message and (choices := re.search(r"\w+(\|\w+)+", in_help)):
        advice = Message("choose_from", names=choices[0].split("|"))
        return Message("usage_invalid_value", option=name, problem=advice)
    if mistake.message:
        return Message("usage_invalid_value", option=name, problem=mistake.message)
    if name.startswith("-"):
        return Message("usage_missing_option", name=name)
    return Message("usage_missing_argument", name=name)
