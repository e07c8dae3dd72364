"""The race of many starts, through `nest`, which verifies each layout that it gives."""

import threading
from dataclasses import replace

import pytest

from nest_core import Job, Rotation, Search, Stock, nest
from nest_core.nesting.search import tuning
from nest_core.nesting.search.strategy import race
from tests.nesting.search.test_nest import box, counts, random_job
from tests.rules.random_jobs import ruled_job


@pytest.fixture
def starts(monkeypatch):
    """The fresh starts that are made."""
    made, fresh_start = [], race.fresh_start

    def noted(*arguments):
        made.append(spots := fresh_start(*arguments))
        return spots

    monkeypatch.setattr(race, "fresh_start", noted)
    return made


@pytest.fixture
def short_races(monkeypatch):
    monkeypatch.setattr(tuning, "RACE_SECONDS_PER_PAIR", 0.0)


def without_swivelling(job, search):
    """Pieces that swivel keep a job out of the race."""
    pieces = {piece: replace(piece, rotation=None, tilt=None) for piece in job.pieces}
    locks = tuple(
        replace(lock, placement=replace(lock.placement, piece=pieces[lock.placement.piece])) for lock in job.locks
    )
    return replace(job, pieces=tuple(pieces.values()), locks=locks, rotation=Rotation.HALF, tilt=0, search=search)


@pytest.mark.parametrize("threads", [1, 2, 3])
def test_a_race_with_fixed_work_repeats_exactly(threads, starts, short_races):
    job = random_job(1, search=Search(work=0.4, seed=5, threads=threads))
    assert nest(job).sheets == nest(job).sheets
    assert len(starts) >= 2 * threads


@pytest.mark.parametrize("kind", ["roll", "folded"])
def test_a_race_keeps_the_rules_of_the_trade(kind, starts, short_races):
    for seed in range(6):
        layout = nest(without_swivelling(ruled_job(seed, kind), Search(work=0.3, seed=seed, threads=2)))
        assert not [entry for entry in layout.unplaced if not entry.piece.filler]
    assert starts


@pytest.mark.parametrize("tabs", [0, 1, 5])
def test_one_long_piece_sets_the_length(tabs, short_races):
    pieces = (box("band", 500, 40), *[box("tab", 30, 30, quantity=tabs)] * bool(tabs))
    layout = nest(Job(pieces, (Stock.roll(300),), 0, 0, search=Search(work=0.2, threads=2)))
    assert counts(layout).total() == 1 + tabs
    assert layout.sheets[0].length == pytest.approx(500, abs=0.01)


def test_stop_ends_a_race_with_the_best_so_far(starts, short_races, monkeypatch):
    monkeypatch.setattr(tuning, "BEFORE_RACE_SHARE", 1e-5)
    stop, shown = threading.Event(), []

    def watch(progress):
        shown.append(progress.layout.utilisation)
        if starts:
            stop.set()

    layout = nest(random_job(4, search=Search(time=3600)), watch, stop)
    assert counts(layout).total() == 12
    assert layout.utilisation >= max(shown)


@pytest.mark.parametrize(
    ("rules", "races"),
    [
        ({}, True),
        ({"quantity": 10}, False),
        ({"rotation": Rotation.FREE}, False),
        ({"stock": (Stock.sheet(220, 200),)}, False),
        ({"search": Search()}, False),
    ],
    ids=["small", "too many pieces for the time", "swivelling", "sheets", "may end early"],
)
def test_which_jobs_race(rules, races, starts):
    nest(random_job(2, **{"kinds": 3, "quantity": 1, "search": Search(work=0.3, threads=2), **rules}))
    assert bool(starts) == races
