"""Awkward jobs, failing stages and no time. How long they take is measured in tests/benchmarks/endurance.py."""

import math
import threading
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from nest_core import Job, Piece, Search, Stock, nest, nesting, verify
from nest_core.model.affine import Affine, rectangle
from nest_core.nesting.search import run, tuning
from nest_core.nesting.search.batches import Batches
from nest_core.nesting.search.strategy import lattice, stages
from tests.rules.random_jobs import STOCK_KINDS, awkward_job, plain_job, ruled_job
from tests.support import ROOT, raskroy


def fail(*_, **__):
    raise MemoryError("no room")


def test_awkward_jobs_give_valid_markers_with_no_stage_failing():
    for seed in range(24):
        job = awkward_job(seed, most=40)
        layout = nest(job)
        assert verify(layout) == [] and layout.job.warnings == job.warnings, seed


def test_a_lattice_of_needles_stays_small():
    needle = Piece("needle", Affine.rigid(31).points(((0, 0), (380, 0), (200, 0.4))), quantity=120)
    tracemalloc.start()
    layout = nest(Job((needle,), gap=10, margin=1, nap=True, search=Search(work=0.05, threads=1)))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert not layout.unplaced and not layout.job.warnings and peak < 300e6


@pytest.mark.parametrize("basis", [((7, 0), (3, 5)), ((2, 91), (1, 50)), ((40, -3), (39, 1))])
def test_the_points_of_a_lattice_in_a_box(basis):
    basis, low, high = np.array(basis, dtype=float), np.array([-10.5, -20.5]), np.array([90.5, 30.5])
    every = np.mgrid[-700:700, -1200:1200].reshape(2, -1).T @ basis
    inside = every[((every > low) & (every < high)).all(axis=1)]
    assert sorted(lattice._points_within(basis, low, high).tolist()) == sorted(inside.tolist()) != []


@pytest.mark.parametrize("kind", STOCK_KINDS)
def test_with_no_time_at_all_every_rule_still_holds(kind, monkeypatch):
    monkeypatch.setattr(tuning, "GRACE_SECONDS", -math.inf)
    for seed in range(25):
        layout = nest(ruled_job(seed, kind), stop=lambda: True)
        assert verify(layout) == [] and layout.sheets, seed
        assert "Give it more time" in layout.job.warnings[-1] and "failed" not in "".join(layout.job.warnings)
        assert not layout.unplaced or kind == "hides"
        assert all("more time" in entry.reason for entry in layout.unplaced)


def test_batches_that_were_searched_are_kept_when_the_time_runs_out(monkeypatch):
    monkeypatch.setattr(tuning, "BATCH", 8)
    monkeypatch.setattr(tuning, "GRACE_SECONDS", -1e-9)
    wedge = Piece("wedge", ((0, 0), (90, 0), (0, 90)), quantity=24)
    hide = Stock.hide("hide", ((0, 0), (900, 0), (950, 150), (900, 300), (0, 300)))
    job, stop, keep = Job((wedge,), (hide,), search=Search(work=0.1, threads=1)), threading.Event(), Batches._keep
    hasty = nest(job, stop=lambda: True)
    monkeypatch.setattr(Batches, "_keep", lambda *arguments: stop.set() or keep(*arguments))
    layout = nest(job, stop=stop)
    assert verify(layout) == [] and not layout.unplaced and "more time" in layout.job.warnings[0]
    assert layout.sheets[0].length < hasty.sheets[0].length


@pytest.mark.parametrize("stage", ["fill", "Shrinker", "Consolidator", "Board"])
@pytest.mark.parametrize("job", [plain_job(3, "search"), ruled_job(3, "sheets"), ruled_job(4, "folded")])
def test_a_stage_that_fails_leaves_an_earlier_marker_and_says_so(job, stage, monkeypatch):
    nesting.warm_up()
    monkeypatch.setattr(stages, stage, fail)
    layout = nest(job)
    assert verify(layout) == [] and not layout.unplaced
    assert "A step of the search failed (MemoryError: no room)" in layout.job.warnings[-1]


def test_a_best_layout_that_fails_the_check_gives_way_to_an_earlier_one(monkeypatch):
    def heaped(self):
        first = next(filter(None, self.laid))
        return tuple((first[0], replace(placed, x=first[1].x, y=first[1].y)) for _, placed in self.laid)

    monkeypatch.setattr(stages.Stages, "improve", heaped)
    layout = nest(
        Job((Piece("tab", rectangle(0, 0, 50, 90), quantity=30),), (Stock.roll(200),), search=Search(work=0.1))
    )
    assert verify(layout) == [] and not layout.unplaced and "failed (tab overlaps tab)" in layout.job.warnings[0]


def test_a_fault_in_the_callers_own_callback_is_not_covered_for():
    calls = iter(range(5))
    with pytest.raises(StopIteration):
        nest(plain_job(3, "search"), stop=lambda: next(calls) < 0)


def test_a_sound_layout_is_checked_once(monkeypatch):
    checked = []
    monkeypatch.setattr(run, "violations_of", lambda layout: checked.append(layout) or iter(verify(layout)))
    layout = nest(plain_job(3, "search"))
    assert [one.sheets for one in checked] == [layout.sheets]


def test_stop_does_not_wait_for_the_first_compilation(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "empty"))
    result = raskroy("nest", ROOT / "examples/bag.svg", "--events", "-o", tmp_path / "a.svg", input="stop\n")
    assert result.returncode == 0 and "Give it more time" in result.stdout and (tmp_path / "a.svg").exists()
    assert not list(tmp_path.rglob("separate*.nbi"))
