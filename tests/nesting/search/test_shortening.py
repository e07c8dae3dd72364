"""Shortening a roll: small pieces that wait, failures that threads share, and places that a copy remembers."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from nest_core import Job, Search, Stock, nest
from nest_core.nesting.search import tuning
from nest_core.nesting.search.kernels.data import BIN, NOWHERE, X, Y
from nest_core.nesting.search.moves.construct import fill
from nest_core.nesting.search.moves.crew import Crew, Shift
from nest_core.nesting.search.shapes.board import Board
from nest_core.nesting.search.shapes.orientations import Orientation
from nest_core.nesting.search.strategy import shrink
from nest_core.nesting.search.strategy.aside import Aside
from nest_core.nesting.search.task import Bin, Kind, Task
from tests.nesting.search.test_nest import box, counts, random_job

PANELS_AND_TABS = (box("panel", 100, 100, quantity=4), box("tab", 10, 10, quantity=6))


def worker_on(pieces, *stock):
    job = Job(pieces, stock, 0, 0)
    copies = tuple(kind for piece in pieces for kind in [Kind(piece)] * piece.quantity)
    task = Task(job, copies, tuple(Bin(one, 0) for one in stock))
    return Crew(Board(task, [(Orientation(False, 0.0),)] * len(copies), cell=1.0), 1, 0).workers[0]


@pytest.mark.parametrize(("length", "has_room"), [(215, True), (200, False)])
def test_fewer_small_pieces_wait_after_they_have_found_no_room(length, has_room):
    worker = worker_on(PANELS_AND_TABS, Stock.roll(200))
    aside, spots = Aside(worker.board, 0), fill(worker, worker.board.empty, [0])
    without = aside.without_small(worker, spots)
    assert without[:, BIN].tolist() == [0] * 4 + [NOWHERE] * 6

    worker.cut_short(0, length)
    worker.load(without)
    assert (aside.take_back(worker, np.empty(0, np.int32)) == 0) == has_room
    assert NOWHERE not in worker.spots[:, BIN]
    assert (np.sum(aside.without_small(worker, spots)[:, BIN] == NOWHERE) == 6) == has_room


def test_pieces_of_one_size_do_not_wait():
    worker = worker_on((box("tab", 10, 10, quantity=60),), Stock.roll(200))
    spots = fill(worker, worker.board.empty, [0])
    assert NOWHERE not in Aside(worker.board, 0).without_small(worker, spots)[:, BIN]


@pytest.mark.parametrize("stock", [Stock.roll(200), Stock.sheet(300, 200)], ids=["roll", "sheet"])
def test_every_marker_that_is_shown_has_its_small_pieces(stock):
    shown = []
    layout = nest(Job(PANELS_AND_TABS, (stock,), 0, 0, search=Search(work=0.3, threads=2)), shown.append)
    assert {counts(one.layout).total() for one in shown} == {10}
    assert layout.sheets[0].length == pytest.approx(210, abs=0.01)


def test_a_thin_strap_that_waits_still_sets_the_length():
    job = Job((box("panel", 100, 100, quantity=4), box("strap", 300, 2)), (Stock.roll(210),), 0, 0)
    layout = nest(replace(job, search=Search(work=0.1, threads=2)))
    assert layout.sheets[0].length == pytest.approx(300, abs=0.01)
    assert not layout.job.warnings


def test_a_small_piece_with_no_room_stays_left_out():
    job = Job(PANELS_AND_TABS, (Stock.sheet(200, 200, count=1),), 0, 0, search=Search(work=0.1, threads=2))
    layout = nest(job)
    assert [(entry.piece.name, entry.count) for entry in layout.unplaced] == [("tab", 6)]
    assert not layout.job.warnings


def test_a_copy_does_not_go_back_to_a_sheet_that_is_closed():
    worker = worker_on((box("panel", 60, 60, quantity=5),), Stock.sheet(130, 130), Stock.sheet(70, 70))
    crowded = worker.board.empty.copy()
    crowded[:, [X, Y, BIN]] = 60, 60, 0
    for open_bins in ([0, 1], []):
        worker.load(crowded)
        loss = worker.separate(tuning.EXPLORING, np.array(open_bins, np.int32))
        assert (loss == 0) == (1 in worker.spots[:, BIN]) == bool(open_bins)


def test_eight_threads_share_the_attempts_and_breed_from_each_other(monkeypatch):
    finders, borrowed, tell, with_a_swap = {}, Counter(), Shift.tell, shrink.with_a_swap

    def noted_tell(shift, failure):
        finders[id(failure.spots)] = shift.worker, failure
        tell(shift, failure)

    def noted_swap(worker, spots):
        borrowed[worker] += finders[id(spots)][0] is not worker
        return with_a_swap(worker, spots)

    monkeypatch.setattr(Shift, "tell", noted_tell)
    monkeypatch.setattr(shrink, "with_a_swap", noted_swap)
    monkeypatch.setattr(tuning, "RACE_SECONDS_PER_PAIR", np.inf)
    job = random_job(1, search=Search(work=0.4, seed=5, threads=8))
    first = nest(job)
    attempts = Counter(worker for worker, _ in finders.values())
    assert len(attempts) == len(+borrowed) == 8
    assert max(attempts.values()) < 2 * min(attempts.values())
    assert nest(job).sheets == first.sheets
