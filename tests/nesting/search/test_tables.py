"""The no-fit tables against shapely, through the kernels that read them."""

import random

import numpy as np
import pytest
import shapely
from shapely import Polygon

from nest_core.model import Feature, Job, Piece, Role, Rotation, Stock
from nest_core.model.affine import rectangle
from nest_core.nesting.search import tuning
from nest_core.nesting.search.moves.shelf import shelves
from nest_core.nesting.search.moves.worker import Worker
from nest_core.nesting.search.shapes.board import Board
from nest_core.nesting.search.shapes.orientations import orientations
from nest_core.nesting.search.task import Bin, Kind, Task
from tests.support import concave_ring

CELL = 1.0
COMB = (
    (0, 0),
    (90, 0),
    (90, 70),
    (70, 70),
    (70, 10),
    (55, 10),
    (55, 70),
    (35, 70),
    (35, 10),
    (20, 10),
    (20, 70),
    (0, 70),
)


def worker_for(pieces, gap=0.0, table_bytes=10_000_000):
    job = Job(pieces, (Stock.sheet(1000, 1000),), gap, 0, Rotation.FREE, flip=True, in_holes=True)
    task = Task(job, tuple(map(Kind, pieces)), (Bin(job.stock[0], 0),))
    board = Board(task, [orientations(job, kind, task.bins, 3) for kind in task.copies], CELL)
    return Worker(board, 0, *shelves(board, 1, table_bytes))


def loss(worker, spots):
    """With its work limit at 0 the kernel only measures."""
    worker.load(spots)
    worker.work[1] = 0
    return worker.separate(tuning.REPAIRING)


def overlaps(worker, spots):
    return loss(worker, spots) > 0


def random_spots(worker, rng, spread):
    spots = worker.board.empty.copy()
    for item, (first, count) in enumerate(worker.rules.choice_range):
        spots[item] = (
            500 + rng.randint(-spread, spread),
            500 + rng.randint(-spread, spread),
            first + rng.randrange(count),
            0,
        )
    return spots


def regions(worker, spots):
    return [Polygon(placed.outline, placed.holes) for _, placed in worker.board.to_laid(spots)]


@pytest.mark.parametrize("gap", [0.0, 3.0])
@pytest.mark.parametrize("table_bytes", [0, 10_000_000], ids=["shelf always full", "a home for each table"])
def test_tables_never_miss_an_overlap_and_waste_little(gap, table_bytes):
    rng = random.Random(gap)
    verdicts = []
    for _ in range(4):
        worker = worker_for(
            (Piece("a", concave_ring(rng)), Piece("b", concave_ring(rng, corners=14))), gap, table_bytes
        )
        for _ in range(100):
            spots = random_spots(worker, rng, 60)
            verdicts.append((overlaps(worker, spots), shapely.distance(*regions(worker, spots))))
    assert all(apart > 0 and apart >= gap - 1e-5 for is_overlap, apart in verdicts if not is_overlap)
    assert all(apart <= 1.2 * gap + CELL / 2 for is_overlap, apart in verdicts if is_overlap)
    assert 0.1 < np.mean([is_overlap for is_overlap, _ in verdicts]) < 0.9


def test_threads_that_share_a_shelf_agree_with_one_that_has_its_own():
    rng = random.Random(2)
    twin = concave_ring(rng)
    alone = worker_for((Piece("a", twin), Piece("b", twin), Piece("c", concave_ring(rng))), table_bytes=0)
    shared = shelves(alone.board, 2, 10_000_000)
    assert shared[0] is shared[1]
    workers = [Worker(alone.board, 0, shelf) for shelf in shared]
    trials = [random_spots(alone, rng, 90) for _ in range(400)]
    assert [loss(rng.choice(workers), spots) for spots in trials] == [loss(alone, spots) for spots in trials]


def test_a_piece_is_free_between_teeth_and_inside_a_hole():
    frame = Piece("frame", rectangle(0, 0, 90, 90), (Feature(Role.HOLE, rectangle(15, 15, 75, 75), closed=True),))
    rng = random.Random(1)
    for host in (frame, Piece("comb", COMB)):
        worker = worker_for((host, Piece("chip", rectangle(0, 0, 6, 8))))
        trials = [random_spots(worker, rng, 18) for _ in range(300)]
        free = [not overlaps(worker, spots) for spots in trials]
        truly = [shapely.intersection(*regions(worker, spots)).area < 1e-9 for spots in trials]
        assert not any(said and not true for said, true in zip(free, truly, strict=True))
        assert sum(free) >= 0.9 * sum(truly) > 10


def test_touching_is_not_overlapping():
    worker = worker_for((Piece("a", rectangle(0, 0, 40, 40)), Piece("b", rectangle(0, 0, 20, 20))))
    first, second = worker.rules.choice_range[:, 0]
    assert not overlaps(worker, np.array([[500, 500, first, 0], [530, 503, second, 0]], dtype=np.int32))
    assert overlaps(worker, np.array([[500, 500, first, 0], [529, 503, second, 0]], dtype=np.int32))
