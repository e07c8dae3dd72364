"""`raskroy quote`: what a garment takes and costs."""

import json
import sys
from pathlib import Path
from typing import Any

import click

from nest_core.cli.flags import with_options
from nest_core.cli.telling import tell_doubts, warn, watched
from nest_core.i18n import tr
from nest_core.options import NESTING, READING
from nest_core.options.quote import QuoteOptions, QuoteSearchOptions
from nest_core.options.ticket import TicketOptions
from nest_core.options.wording import worded

_FILE = click.Path(path_type=Path)


@click.command("quote")
@click.argument("inputs", nargs=-1, required=True, type=_FILE, metavar="INPUT...")
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    type=_FILE,
    metavar="FILE",
    help=tr(
        "A file to write: the spreadsheet as .xlsx or .csv, the chart as .svg, or .json. May be given several times."
    ),
)
@click.option("--json", "as_json", is_flag=True, help=tr("Print the quote as JSON."))
@with_options(
    QuoteOptions,
    TicketOptions,
    QuoteSearchOptions,
    *NESTING,
    *READING,
    without=("pdf", "page", "into_drawing", "remnants"),
)
def command(inputs: tuple[Path, ...], outputs: tuple[Path, ...], as_json: bool, **values: Any) -> None:
    """Quote a garment or a pair: what it takes and costs of each material, over several widths and sizes."""
    from nest_core.planning.quotes import report
    from nest_core.planning.quotes.quoting import make_quote, read_cases
    from nest_core.planning.quotes.writing import check_outputs, write_quote

    job, cases, options = read_cases(inputs, values)
    check_outputs(outputs, job.sources)
    tell_doubts(job)
    with watched() as (progress, stop):
        quote = make_quote(job, cases, options, progress, stop)
    warn(text for text in quote.warnings if text not in job.warnings)
    write_quote(quote, outputs)
    if as_json:
        click.echo(json.dumps(report.record(quote)))
    else:
        table = report.text_table(quote)
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        for first, *rest in table:
            click.echo("  ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]))
        for line in ("", *report.remarks(quote), *job.notes, *(tr("Wrote {path}", path=path) for path in outputs)):
            click.echo(worded(line))
    sys.exit(0 if all(row.is_whole for row in quote.rows) else 1)
