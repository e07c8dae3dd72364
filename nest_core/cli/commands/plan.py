"""`raskroy plan`: which markers to cut, and how many times each."""

import sys
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from nest_core.cli.flags import with_options
from nest_core.cli.telling import tell_doubts, warn, watched
from nest_core.i18n import tr
from nest_core.options import READING, WRITING, Options
from nest_core.options.planning import PlanOptions, PlanSearchOptions
from nest_core.options.rules import RuleOptions
from nest_core.options.stock import StockOptions


@click.command("plan")
@click.argument("order", type=click.Path(path_type=Path))
@click.option(
    "--pattern",
    "patterns",
    multiple=True,
    required=True,
    metavar="[SIZE=]FILE",
    help=tr("The pattern. Where each size is a file of its own, give each as SIZE=FILE."),
)
@click.option(
    "-o",
    "--output",
    "folder",
    required=True,
    type=click.Path(path_type=Path),
    metavar="FOLDER",
    help=tr("The folder for the markers, their cut files and the plan. A later run goes on from what is in it."),
)
@with_options(PlanOptions, StockOptions, RuleOptions, PlanSearchOptions, *READING, *WRITING)
def command(order: Path, patterns: tuple[str, ...], folder: Path, **values: Any) -> None:
    """Plan an order: which markers to cut, and how many plies or sheets of each, for the least waste.

    ORDER is a CSV or .xlsx table of quantities by size, piece and colour. Ctrl-C keeps the best plan so far.
    """
    from nest_core.planning import running
    from nest_core.planning.orders.demand import read_ordered_job

    plan_options = PlanOptions(**{entry.name: values.pop(entry.name) for entry in fields(PlanOptions)})
    options = Options(**values)
    job, ordered = read_ordered_job(order, patterns, options)
    for line in ordered.lines():
        click.echo(line)
    tell_doubts(job)
    demands = running.prepare(job, ordered, folder, options, plan_options)
    with watched() as (progress, stop):
        written = running.run(demands, ordered, folder, order.stem, options, plan_options, progress, stop)

    warn(text for text in written.warnings if text not in job.warnings)
    for note in job.notes:
        click.echo(note)
    if written.plan.resumed:
        click.echo(tr("Went on from {n} finished candidate markers.", n=written.plan.resumed))
    for line in written.lines:
        click.echo(line)
    click.echo(tr("The plan is in {folder}.", folder=folder))
    if options.method == "search":
        click.echo(tr("More time often saves more. Run the same command again, and it goes on from here."))
    if any(material.unplaced for material in written.plan.materials):
        sys.exit(1)
