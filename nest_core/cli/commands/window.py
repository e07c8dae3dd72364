"""`raskroy window`."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from nest_core.cli.flags import with_options
from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.options import NESTING, READING, WRITING, Options
from nest_core.window import PAGES, Request, display
from nest_core.window.work import process

_FILE = click.Path(path_type=Path)


@click.command("window")
@click.argument("inputs", nargs=-1, type=_FILE, metavar="[INPUT...]")
@click.option("--start", type=click.Choice(PAGES), default=PAGES[0], help=tr("The page to open on."))
@with_options(*NESTING, *READING, *WRITING)
@click.option(
    "--result",
    type=_FILE,
    metavar="FILE",
    help=tr("For a host: Apply writes this file, the whole drawing as .svg or a record as .json."),
)
@click.option("--setup", type=_FILE, metavar="FILE.json", help=tr("For a host: the setup of an earlier result."))
@click.option("--marker", type=_FILE, metavar="FILE.json", help=tr("For a host: the layout to show and improve."))
@click.option("--home", type=_FILE, metavar="FOLDER", help=tr("The folder in which file dialogs start."))
@click.option("--note", "notes", multiple=True, metavar="TEXT", help=tr("For a host: a warning of its own to show."))
def command(
    inputs: tuple[Path, ...],
    start: str,
    result: Path | None,
    setup: Path | None,
    marker: Path | None,
    home: Path | None,
    notes: tuple[str, ...],
    **values: Any,
) -> None:
    """Open the window: see the pieces, correct them, nest and cut."""
    if result and (not inputs or result.suffix.lower() not in (".svg", ".json")):
        raise InputError(tr("--result needs an input, and a name that ends in .svg or .json."))
    checked = Options(**values)
    given = {name: getattr(checked, name) for name, value in values.items() if value not in (None, False, ())}
    clerk = None
    with suppress(OSError):  # The window tries again, and tells the cause.
        clerk = process.launch()
    display.load_qt()
    from nest_core.window import app  # PySide6

    app.run(Request(inputs, given, result, setup, marker, home, start, notes), clerk)
