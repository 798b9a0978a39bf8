"""Commands for bringing a register: inspect, template and example."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from hawse.cli import options
from hawse.cli.output import aligned, new_file, show, tell
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.model.messages import Message

commands = typer.Typer()


@commands.command()
def inspect(
    file: Annotated[
        Path | None,
        typer.Argument(help="A file, or a folder of them. Default: the databases of the settings."),
    ] = None,
    config: options.Config = None,
    as_of: options.AsOf = None,
    lang: Annotated[options.Language, typer.Option(help="The language of the output.")] = "en",
    toml: Annotated[bool, typer.Option("--toml", help="Print only the settings.")] = False,
) -> None:
    """Show how a file would be read, and suggest settings for it."""
    from hawse.pipeline.describe.fleet.inspection import inspect_input
    from hawse.pipeline.setup.settings import load_settings, settings_file

    settings = load_settings(settings_file(config, [file] if file else []))
    if file is None and not settings.databases:
        raise InputError("nothing_to_inspect")
    inspection = inspect_input(file, settings, as_of, lang)
    if not toml:
        for sheet in inspection.sheets:
            show("\n".join([sheet.title, *sheet.row_counts, aligned(sheet.columns, "  "), ""]))
        if inspection.remarks:
            show(f"{aligned(inspection.remarks)}\n")
    show(inspection.settings)


@commands.command()
def template(
    file: Annotated[Path, typer.Argument(metavar="FILE.xlsx", help="The workbook to write.")],
    lang: options.Lang = "en",
    config: options.Config = None,
) -> None:
    """Write an empty register to fill in."""
    from hawse.pipeline.describe.wording.sentences import Wording
    from hawse.pipeline.setup.settings import load_settings
    from hawse.pipeline.write.workbooks.template import write_template
    from hawse.rules.editions import built_in

    listed = built_in("rosr-1995").special_anchors
    types = sorted({*(listed.types if listed else ()), *load_settings(config).anchor_types})
    write_template(new_file(file, ".xlsx"), types, Wording.of(lang))
    tell(Message("wrote_template", path=file))


@commands.command()
def example(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put it.")],
    certificates: Annotated[
        bool,
        typer.Option(
            "--certificates",
            help="Copy the second example: a certificate database as an authority exports it.",
        ),
    ] = False,
) -> None:
    """Copy the invented example register into a folder."""
    register = files("hawse") / "data" / ("certificates" if certificates else "raw")
    sources = [each for each in register.iterdir() if each.is_file()]
    if folder.is_file():
        raise InputError("example_folder_is_file", path=folder)
    for source in sources:
        if (folder / source.name).exists():
            raise InputError("example_exists", path=folder / source.name)
    folder.mkdir(parents=True, exist_ok=True)
    for source in sources:
        (folder / source.name).write_bytes(source.read_bytes())
    tell(Message("wrote_example", path=folder))
