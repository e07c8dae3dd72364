"""raskroy scale-sheet"""

from pathlib import Path

import click

from nest_core.errors import InputError
from nest_core.files import write_whole
from nest_core.i18n import tr


@click.command("scale-sheet")
@click.option("-o", "--output", default="scale-sheet.pdf", type=click.Path(path_type=Path), show_default=True)
@click.option("--paper", type=click.Choice(["a4", "letter"], case_sensitive=False), default="a4", show_default=True)
def command(output: Path, paper: str) -> None:
    """Write the sheet to print and lay beside the pieces in a photo. It gives the scale and undoes the tilt."""
    from nest_core.printing.scale_sheet import scale_sheet_pdf

    if output.suffix.lower() != ".pdf":
        raise InputError(tr("{path}: the scale sheet is written as PDF. End the name with .pdf.", path=output))
    write_whole({output: scale_sheet_pdf(paper)})
    click.echo(tr("Wrote {path}. Print it at 100 % and check it with a ruler.", path=output))
