"""Utilisation on the roll instances, ours and sparrow's in turn: python -m tests.benchmarks.density --help

Both get the same wall time and threads, set-up included, and every layout goes through the verifier.
"""

import argparse
import time
from dataclasses import replace
from statistics import mean

import spyrrow

import nest_core
from nest_core import Layout, Placement, Rotation, Search, Sheet
from nest_core.model.poses import turns
from nest_core.nesting import warm_up
from tests.benchmarks.release import release
from tests.support import PUBLIC_DATA, ROOT

INSTANCES = ["albano", "shirts", "swim", "trousers", "gardeyn0", "gardeyn1_c", "gardeyn2", "gardeyn7", "gardeyn8"]
MARKERS = {"ggt_marker": ("ggt_marker.ggt", 1400), "lectra_marker": ("lectra_astm_marker.hpgl", 1638.3)}
GRADED = ["accumark_aama_inch_tank.dxf", "accumark_astm_mm_GLX4802.dxf"]


def job_of(name):
    if name == "graded":
        job = nest_core.read(
            [PUBLIC_DATA / "patterns" / file for file in GRADED], size="all", copies=2, gap=0, margin=0
        )
        return replace(job, pieces=tuple(replace(piece, mirrored=0) for piece in job.pieces))  # sparrow cannot mirror.
    if name == "garment":
        return nest_core.read(ROOT / "examples" / "t_shirt.svg", size="all", copies=2, nap=True, gap=2)
    if name in MARKERS:
        file, width = MARKERS[name]
        return nest_core.read(PUBLIC_DATA / "cutfiles" / file, width=width, gap=0, margin=0)
    return nest_core.read(PUBLIC_DATA / "benchmarks" / f"{name}.json")


def ours(job):
    return nest_core.nest(job)


def sparrow(job):
    items = [
        spyrrow.Item(
            str(index),
            list(piece.outline),
            piece.quantity,
            None if job.rotation_of(piece) is Rotation.FREE else list(turns(job, piece, False)),
        )
        for index, piece in enumerate(job.pieces)
    ]
    config = spyrrow.StripPackingConfig(
        early_termination=False,
        total_computation_time=round(job.search.time),
        num_workers=job.search.threads,
        seed=job.search.seed,
    )
    solution = spyrrow.StripPackingInstance("benchmark", job.stock[0].width, items).solve(config)
    placements = tuple(
        Placement(job.pieces[int(item.id)], round(item.rotation, 4) % 360, False, *item.translation)
        for item in solution.placed_items
    )
    return Layout(job, (Sheet.holding(job.stock[0], placements, 0),))


def measured(solver, job):
    started = time.monotonic()
    layout = solver(job)
    seconds = time.monotonic() - started
    return 100 * layout.utilisation, seconds, not layout.unplaced and not nest_core.verify(layout)


def cell(runs):
    figures = [figure for figure, _, _ in runs]
    failed = sum(not is_sound for _, _, is_sound in runs)
    text = f"{mean(figures):.2f}" + (f" ({min(figures):.2f} to {max(figures):.2f})" if len(runs) > 1 else "")
    return text + (f", {failed} failed the check" if failed else "")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=INSTANCES, help=f"instances, or {' '.join(MARKERS)} graded garment")
    parser.add_argument("--time", type=float, default=30)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--alone", action="store_true", help="without sparrow, to set against published records")
    parser.add_argument("--release", action="store_true", help="beside the released Raskroy, in place of sparrow")
    parser.add_argument("--rival-time", type=float, help="if the rival is to have another time")
    arguments = parser.parse_args()
    warm_up()
    rival = release if arguments.release else sparrow
    solvers = [ours] if arguments.alone else [ours, rival]
    seconds = {ours: arguments.time, rival: arguments.rival_time or arguments.time}
    print(f"| instance | Raskroy, % | {rival.__name__}, % | lead | longest run, s |\n| --- | --- | --- | --- | --- |")
    leads = []
    for name in arguments.names:
        job, runs = job_of(name), {solver: [] for solver in solvers}
        for seed in range(1, arguments.seeds + 1):
            for solver, results in runs.items():
                search = Search(time=seconds[solver], seed=seed, threads=arguments.threads)
                results.append(measured(solver, replace(job, search=search)))
        peer = " | "
        if rival in runs:
            leads.append(mean(run[0] for run in runs[ours]) - mean(run[0] for run in runs[rival]))
            peer = f"{cell(runs[rival])} | {leads[-1]:+.2f}"
        longest = " and ".join(f"{max(run[1] for run in results):.1f}" for results in runs.values())
        print(f"| {name} | {cell(runs[ours])} | {peer} | {longest} |", flush=True)
    if leads:
        print(f"\nMean lead: {mean(leads):+.2f} points")


if __name__ == "__main__":
    main()
