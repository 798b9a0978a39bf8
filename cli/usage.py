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
    """Return the cause of the mistake, without the usage lines."""
    if hasattr(mistake, "possibilities"):
        name, guesses = mistake.option_name, sorted(mistake.possibilities or ())
        if guesses:
            return Message("usage_similar_options", name=name, guesses=guesses)
        return Message("usage_no_such_option", name=name)
    if not isinstance(mistake, typer.BadParameter) or mistake.param is None or mistake.ctx is None:
        return _translated(mistake.format_message())
    name = mistake.param.get_error_hint().strip("'")
    # The help lists the choices of an option, as in `--drafts <html|pdf|none>`.
    in_help, _ = mistake.param.get_help_record(mistake.ctx) or ("", "")
    if mistake.message and (choices := re.search(r"\w+(\|\w+)+", in_help)):
        advice = Message("choose_from", names=choices[0].split("|"))
        return Message("usage_invalid_value", option=name, problem=advice)
    if mistake.message:
        return Message("usage_invalid_value", option=name, problem=_translated(mistake.message))
    if name.startswith("-"):
        return Message("usage_missing_option", name=name)
    return Message("usage_missing_argument", name=name)


def _translated(sentence: str) -> Message | str:
    """Recognise a mistake that Typer gives only as an English sentence. Others stay as they are."""
    if found := re.fullmatch(r"No such command '(.*?)'\.(?: Did you mean '(.*?)'.*)?", sentence):
        problem = Message("usage_no_such_command", name=found[1])
        if not found[2]:
            return problem
        advice = Message("did_you_mean", guess=found[2])
        return Message("problem_with_advice", problem=problem, advice=advice)
    if found := re.fullmatch(r"Option '(.*)' requires an argument\.", sentence):
        return Message("usage_value_needed", name=found[1])
    if found := re.fullmatch(r"Option '(.*)' does not take a value\.", sentence):
        return Message("usage_takes_no_value", name=found[1])
    if found := re.fullmatch(r"Got unexpected extra argument\(s\) \((.*)\)", sentence):
        return Message("usage_extra_arguments", arguments=found[1])
    if found := re.fullmatch(r"Input should be greater than or equal to (\d+)", sentence):
        return Message("usage_number_too_low", least=found[1])
    if found := re.fullmatch(r"Input should be less than or equal to (\d+)", sentence):
        return Message("usage_number_too_high", most=found[1])
    if sentence.startswith("Input should be a valid integer"):
        return Message("usage_whole_number")
    return sentence
