import random
from dataclasses import replace

import pytest
import shapely
from shapely import affinity

from nest_core import Job, Piece, Rotation, Search, Stock, nest
from nest_core.model.poses import turns
from nest_core.nesting.search.shapes.board import Board
from nest_core.nesting.search.shapes.orientations import Orientation, turned
from nest_core.nesting.search.shapes.twins import families
from nest_core.nesting.search.task import Bin, Kind, Task
from tests.support import concave_ring

ELL = shapely.Polygon([(-50, -40), (50, -40), (50, -10), (-20, -10), (-20, 40), (-50, 40)])


def test_turned_copies_are_a_family_and_a_mirror_image_or_another_size_is_not():
    regions = [
        ELL,
        affinity.scale(ELL, -1, 1, origin=(0, 0)),
        affinity.rotate(ELL, 90, origin=(0, 0)),
        affinity.scale(ELL, 1.02, 1.02, origin=(0, 0)),
        affinity.rotate(affinity.scale(ELL, 1.002, 1, origin=(0, 0)), 180, origin=(0, 0)),
    ]
    (family,) = families(regions, 0.2)
    assert family.quarters == {0: 0, 2: 1, 4: 2}
    assert family.region.bounds == pytest.approx((-50.1, -40, 50.1, 40))


def test_a_hole_or_a_slot_sets_a_piece_apart():
    plain = shapely.box(-50, -50, 50, 50)
    assert not families([plain, plain - shapely.box(0, 0, 3, 3), plain - shapely.box(0, 20, 1, 50)], 0.2)


def redrawn_job(seed):
    """Two shapes, each drawn six times: somewhere else, turned, and with its points rounded as a plotter's are."""
    rng, pieces = random.Random(seed), []
    for shape in (shapely.Polygon(concave_ring(rng)) for _ in range(2)):
        for _ in range(6):
            drawn = affinity.translate(affinity.rotate(shape, rng.choice([0, 180])), *rng.sample(range(500), 2))
            ring = tuple((round(x / 0.025) * 0.025, round(y / 0.025) * 0.025) for x, y in drawn.exterior.coords[:-1])
            pieces.append(Piece(f"p{len(pieces)}", ring, quantity=2, mirrored=1))
    return Job(tuple(pieces), stock=(Stock.roll(300),), gap=0, margin=0, search=Search(work=0.05, threads=1))


def board_of(job):
    kinds = tuple(Kind(piece, hand) for piece in job.pieces for hand in (False, True))
    options = [tuple(Orientation(one.mirrored, turn) for turn in turns(job, one.piece, one.mirrored)) for one in kinds]
    return Board(Task(job, kinds, (Bin(job.stock[0], 0),)), options)


@pytest.mark.parametrize("seed", range(4))
def test_pieces_drawn_apart_share_a_body_that_covers_each_of_them(seed):
    job = redrawn_job(seed)
    board = board_of(job)
    assert board.moving_poses == 4 * 4
    assert len(set(board.likeness)) == 4
    outlines = board.outlines
    for choice, (kind, orientation) in enumerate(board.choices.entries):
        pose = board.rules.choice_pose[choice]
        body = shapely.Polygon(outlines.points[outlines.start[pose] : outlines.start[pose + 1]] * board.cell)
        piece = turned(shapely.get_coordinates(shapely.Polygon(kind.piece.outline)), orientation)
        piece = shapely.Polygon(piece - board.choices.centre[choice])
        assert body.buffer(1e-5).covers(piece)
        assert body.area < 1.01 * piece.area
    assert not nest(job).unplaced


def test_twins_that_need_other_grades_or_lie_other_ways_are_still_worth_swapping():
    ring = tuple(ELL.exterior.coords[:-1])
    pieces = Piece("a", ring), Piece("b", ring), Piece("c", ring, grade=2), Piece("d", ring, rotation=Rotation.NONE)
    a, b, c, d = board_of(replace(redrawn_job(0), pieces=pieces)).likeness[::2]
    assert a == b
    assert len({a, c, d}) == 3
