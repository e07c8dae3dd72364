"""python -m tests.benchmarks.endurance [--jobs 3000] [--first 0] [--seconds 0.1]

Short seeded jobs of awkward pieces. Counts the invalid layouts, the crashes and the overruns, which must all be 0.
Every third job has a long budget and is stopped instead. A stage that failed, and was covered for, counts as a crash.
"""

import argparse
import random
import resource
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import nest_core
from nest_core.nesting import warm_up
from tests.rules.random_jobs import awkward_job

PATIENCE = 2.0
"""Seconds past the time limit, or past Stop, that count as an overrun."""
FAULTS = ("invalid", "crash", "overrun")
MOST_BYTES = 4 << 30


def prepare():
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
    warm_up()


def attempt(seed, seconds):
    is_stopped = seed % 3 == 0
    job = awkward_job(seed, work=None, time=600 if is_stopped else seconds)
    allowed = random.Random(seed).uniform(0, 4 * seconds) if is_stopped else seconds
    started = time.monotonic()
    try:
        layout = nest_core.nest(job, stop=lambda: is_stopped and time.monotonic() > started + allowed)
    except Exception as error:
        return seed, "crash", repr(error), 0.0, 0
    late = time.monotonic() - started - allowed
    covered = [warning for warning in layout.job.warnings if "step of the search failed" in warning]
    fault = "invalid" if nest_core.verify(layout) else "crash" if covered else "overrun" if late > PATIENCE else ""
    stock = "+".join(sorted({one.kind for one in job.stock}))
    words = f"{sum(one.quantity for one in job.pieces)} copies of {len(job.pieces)} on {stock} {' '.join(covered)}"
    fault = fault or ("hurried" if layout.job.warnings != job.warnings else "")
    return seed, fault, words, late, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=3000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=0.1)
    arguments = parser.parse_args()
    warm_up()
    faults, latest, memory = Counter(), 0.0, 0
    seeds = range(arguments.first, arguments.first + arguments.jobs)
    with ProcessPoolExecutor(2, initializer=prepare) as pool:
        for seed, fault, words, late, kilobytes in pool.map(attempt, seeds, [arguments.seconds] * len(seeds)):
            latest, memory = max(latest, late), max(memory, kilobytes)
            faults[fault] += 1
            if fault in FAULTS:
                print(f"seed {seed}: {fault}, {late:.1f} s late: {words}", flush=True)
    print(f"{len(seeds)} jobs: {faults['invalid']} invalid, {faults['crash']} crashes, {faults['overrun']} overruns.")
    print(f"The latest ended {latest:.2f} s late. The most memory was {memory / 1024:.0f} MB.")
    print(f"In {faults['hurried']} jobs there was no time to fit every piece, and some were laid in haste.")
    sys.exit(any(faults[fault] for fault in FAULTS))


if __name__ == "__main__":
    main()
