"""Planning an order, from typed quantities or a spreadsheet."""

from dataclasses import dataclass
from pathlib import Path

from nest_core import api
from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.model import Job, Layout
from nest_core.planning.orders.order import Order, read_order
from nest_core.window.work.arranging import lightened
from nest_core.window.work.looks import Key, Look, looks_of
from nest_core.window.work.process import Watch
from nest_core.window.work.reading import Reading, Source, read
from nest_core.window.work.setup import Setup


@dataclass(frozen=True)
class Lay:
    name: str
    layout: Layout
    sizes: str
    plies: tuple[int, ...]


@dataclass(frozen=True)
class Planned:
    lays: list[Lay]
    looks: dict[Key, Look]
    lines: list[str]
    folder: Path


def read_spreadsheet(source: Source, setup: Setup, path: Path) -> Order:
    return read_order(path, (piece.key for piece in _one_of_each(source, setup)[1].pieces))


def plan(watch: Watch, source: Source, setup: Setup, folder: Path, title: str) -> Planned:
    """Tells the share of the time that is spent. The plan's files are written to the folder."""
    from nest_core.planning import report
    from nest_core.planning.folder import check_folder, marker_names, write_plan
    from nest_core.planning.markers.workers import local_workers
    from nest_core.planning.orders.demand import of_ordered_sizes, split_by_material
    from nest_core.planning.planner import make_plan

    reading, job = _one_of_each(source, setup)
    keys = {piece.key for piece in job.pieces}
    known = keys | {("", size) for _, size in keys}
    order = Order({key: count for key, count in setup.order.items() if count})
    if unknown := [" ".join(key).strip() for key in order.quantities if key not in known]:
        raise InputError(tr("The order names what the pattern does not have: {names}.", names=", ".join(unknown)))
    job, options, plan_options = of_ordered_sizes(job, order), reading.options, setup.plan_options()
    demands = split_by_material(job, order, plan_options.surplus)
    check_folder(folder, job.sources, options, plan_options)
    if options.method == "search":
        api.warm_up()  # Compiling, on a first run, must not use up the plan's time.
    with local_workers(options.threads) as workers:
        made = make_plan(demands, plan_options, folder, workers, watch.tell, watch.is_stopped)
    output = write_plan(made, folder, title, options, plan_options)
    lays = [
        Lay(Path(name).stem, lightened(marker.layout), report.sizes_text(marker), marker.lays)
        for marker, name in marker_names(made).items()
    ]
    lines = [*report.total_lines(made, options), tr("The plan is in {folder}.", folder=folder)]
    return Planned(lays, looks_of(job), [*lines, *job.warnings, *made.warnings, *output.warnings], folder)


def _one_of_each(source: Source, setup: Setup) -> tuple[Reading, Job]:
    """One garment of every size. The order alone says how many are cut."""
    is_graded = any(drawn.piece.size for drawn in read(source, setup).pieces)
    setup = setup.with_options(copies=None)
    reading = read(source, setup.with_options(size=("all",)) if is_graded else setup)
    if reading.job is None:
        raise InputError(reading.fault)
    return reading, reading.job
