"""`raskroy plan`: which markers to cut, and how many times each."""

import signal
import sys
import threading
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from nest_core.cli.flags import with_options
from nest_core.i18n import tr
from nest_core.nesting import warm_up
from nest_core.options import READING, WRITING, Options
from nest_core.options.planning import PlanOptions, PlanSearchOptions
from nest_core.options.rules import RuleOptions
from nest_core.options.stock import StockOptions
from nest_core.rules.questions import question_lines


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

    ORDER is a CSV or .xlsx table of quantities by size, or by piece. Ctrl-C keeps the best plan so far.
    """
    from nest_core.planning import report
    from nest_core.planning.folder import check_folder, marker_names, write_plan
    from nest_core.planning.markers.workers import dask_workers, local_workers
    from nest_core.planning.orders.demand import read_ordered_job, split_by_material
    from nest_core.planning.planner import make_plan

    plan_options = PlanOptions(**{entry.name: values.pop(entry.name) for entry in fields(PlanOptions)})
    options = Options(**values)
    job, ordered = read_ordered_job(order, patterns, options)
    demands = split_by_material(job, ordered, plan_options.surplus)
    check_folder(folder, job.sources, options, plan_options)
    for line in question_lines(job.questions):
        click.echo(line, err=True)
    _warn(text for text in job.warnings if all(text != question.text for question in job.questions))
    if not plan_options.dask and options.method == "search":
        warm_up()  # Compiling, on a first run, must not use up the plan's time.

    stop = threading.Event()
    before = signal.signal(signal.SIGINT, lambda *_: stop.set())
    click.get_current_context().call_on_close(lambda: signal.signal(signal.SIGINT, before))
    with (
        dask_workers(plan_options.dask) if plan_options.dask else local_workers(options.threads) as workers,
        tqdm(total=1.0, bar_format="{percentage:3.0f}% |{bar:40}| {elapsed}", leave=False, disable=None) as bar,
    ):
        plan = make_plan(demands, plan_options, folder, workers, lambda done: bar.update(done - bar.n), stop.is_set)
    output = write_plan(plan, folder, order.stem, options, plan_options)

    _warn((*plan.warnings, *output.warnings))
    for note in job.notes:
        click.echo(note)
    if plan.resumed:
        click.echo(tr("Went on from {n} finished candidate markers.", n=plan.resumed))
    for line in (*report.lay_lines(plan, marker_names(plan)), *report.total_lines(plan, options)):
        click.echo(line)
    click.echo(tr("The plan is in {folder}.", folder=folder))
    if options.method == "search":
        click.echo(tr("More time often saves more. Run the same command again, and it goes on from here."))
    if any(material.unplaced for material in plan.materials):
        sys.exit(1)


def _warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(tr("Warning: {text}", text=warning), err=True)
