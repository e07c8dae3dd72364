"""`raskroy check`."""

import sys
from pathlib import Path

import click

from nest_core.cli.review import marker_arguments, remedy, report, review
from nest_core.errors import InputError
from nest_core.files import write_whole
from nest_core.i18n import tr
from nest_core.marker import open_marker
from nest_core.marker.svg.writing import overlay
from nest_core.options import Options
from nest_core.verify.messages import listed, placed_message


@click.command("check")
@marker_arguments
@click.option(
    "--show",
    type=click.Path(path_type=Path),
    metavar="FILE.svg",
    help=tr("Write a copy of the drawing with the faults drawn on a layer."),
)
def command(path: Path, select: tuple[str, ...], relax: bool, as_json: bool, show: Path | None) -> None:
    """Check a marker SVG or a layout JSON as it stands, after any hand edits."""
    options = Options(select=select)
    marker, document = open_marker(path, options)
    result = review(marker, relax)
    if show:
        if document is None:
            raise InputError(tr("--show draws on a marker SVG, and {path} is a layout JSON.", path=path))
        write_whole({show: overlay.render(document, marker, result.violations, result.warnings)}, [path])
    notes = [] if result.violations or result.layout.unplaced else [tr("The marker passed its check.")]
    report(result, options, as_json, notes, [show] if show else [])
    if result.violations and not as_json:
        messages = [placed_message(violation, result.layout) for violation in result.violations]
        lines = [f"{path}: " + tr("The marker failed its check."), *listed(messages)]
        click.echo("\n".join(lines + remedy(result.violations)), err=True)
    sys.exit(1 if result.violations or result.layout.unplaced else 0)
