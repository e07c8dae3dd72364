"""Utilisation against time, ours and sparrow's in turn, as a plot: python -m tests.benchmarks.curve --help

Each point is a run of its own, since both solvers plan their stages by the time that they are given.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from statistics import mean

import matplotlib as mpl
from matplotlib.figure import Figure

from nest_core import Search
from nest_core.nesting import warm_up
from tests.benchmarks.density import INSTANCES, cell, job_of, measured, ours, sparrow
from tests.support import ROOT

SOLVERS = {"Raskroy": ours, "sparrow": sparrow}


def plot(times, means, title, path):
    figure = Figure(figsize=(6, 3.4), layout="constrained")
    axes = figure.subplots()
    for name, figures in means.items():
        axes.semilogx(times, figures, marker="o", label=name)
        for point in zip(times, figures, strict=True):
            axes.annotate(f"{point[1]:.1f}", point, xytext=(0, 6), textcoords="offset points", ha="center")
    axes.set_xticks(times, [f"{seconds:g}" for seconds in times])
    axes.minorticks_off()
    axes.margins(0.06, 0.12)
    axes.set(title=title, xlabel="time on two threads, s", ylabel="utilisation, %")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": ""}):
        figure.savefig(path, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=INSTANCES)
    parser.add_argument("--times", type=int, nargs="+", default=[1, 3, 10, 30])
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--plot", type=Path, default=ROOT / "docs" / "images" / "utilisation.svg")
    arguments = parser.parse_args()
    warm_up()
    columns = {(seconds, solver): [] for seconds in arguments.times for solver in SOLVERS}
    print("| instance |", *(f"{solver}, {seconds} s |" for seconds, solver in columns))
    print("| --- " * (len(columns) + 1) + "|")
    for name in arguments.names:
        job, cells = job_of(name), []
        for (seconds, solver), column in columns.items():
            searches = [Search(time=seconds, seed=seed, threads=2) for seed in range(1, arguments.seeds + 1)]
            runs = [measured(SOLVERS[solver], replace(job, search=search)) for search in searches]
            column.extend(runs)
            cells.append(cell(runs))
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
    print("| longest run, s |", *(f"{max(run[1] for run in runs):.1f} |" for runs in columns.values()))
    means = {one: [mean(run[0] for run in columns[seconds, one]) for seconds in arguments.times] for one in SOLVERS}
    print("| mean |", *(f"{mean(run[0] for run in runs):.2f} |" for runs in columns.values()))
    plot(arguments.times, means, f"The mean of {len(arguments.names)} benchmark rolls", arguments.plot)


if __name__ == "__main__":
    main()
