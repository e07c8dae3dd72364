"""raskroy trace"""

from pathlib import Path
from typing import Any

import click

from nest_core.api import read_with_page
from nest_core.cli.flags import with_options
from nest_core.errors import InputError
from nest_core.files import check_targets, write_whole
from nest_core.formats.svg.writing import pattern_svg
from nest_core.i18n import tr
from nest_core.options import READING, Options
from nest_core.options.wording import worded


@click.command("trace")
@click.argument("source", metavar="INPUT", type=click.Path(path_type=Path))
@click.option("-o", "--output", required=True, type=click.Path(path_type=Path), help=tr("The SVG file to write."))
@with_options(*READING)
def command(source: Path, output: Path, **values: Any) -> None:
    """Turn an image, a PDF, a DXF or any other pattern into editable pieces at true size."""
    if output.suffix.lower() != ".svg":
        raise InputError(tr("{path}: traced pieces are written as SVG. End the name with .svg.", path=output))
    check_targets([output], [source])
    pattern, page = read_with_page(source, Options(**values))
    if not pattern.pieces:
        raise InputError(tr("{path} holds no pieces.", path=source))
    if values["strict"] and pattern.questions:
        raise InputError(" ".join(question.text for question in pattern.questions))
    write_whole({output: pattern_svg(pattern.pieces, page)}, [source])
    for warning in (*pattern.warnings, *(question.text for question in pattern.questions)):
        click.echo(worded(warning), err=True)
    for note in (*pattern.notes, tr("Pieces written to {path}: {count}.", path=output, count=len(pattern.pieces))):
        click.echo(worded(note))
