"""The verifier against plain segment arithmetic, which uses no shapely, on random concave pieces."""

import itertools
import math
import random

import pytest

from nest_core import verify
from nest_core.model import Affine, Job, Layout, Piece, Placement, Rotation, Sheet, Stock
from tests.rules.makers import one_sheet
from tests.support import concave_ring


def sides(ring):
    return list(zip(ring, ring[1:] + ring[:1], strict=True))


def turn(a, b, c):
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def encloses(ring, point):
    return (
        sum((a[1] > point[1]) != (b[1] > point[1]) and (turn(a, b, point) > 0) == (b[1] > a[1]) for a, b in sides(ring))
        % 2
    )


def to_side(point, a, b):
    along = ((point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1])) / math.dist(a, b) ** 2
    return abs(turn(a, b, point)) / math.dist(a, b) if 0 < along < 1 else min(math.dist(point, a), math.dist(point, b))


def distance(first, second):
    crossing = any(
        turn(a, b, c) * turn(a, b, d) < 0 and turn(c, d, a) * turn(c, d, b) < 0
        for (a, b), (c, d) in itertools.product(sides(first), sides(second))
    )
    if crossing or encloses(first, second[0]) or encloses(second, first[0]):
        return -1
    return min(
        to_side(p, *side) for one, other in ((first, second), (second, first)) for p in one for side in sides(other)
    )


@pytest.mark.parametrize("seed", range(20))
def test_it_finds_exactly_the_pieces_that_are_too_close(seed):
    rng = random.Random(seed)
    gap, margin, width = rng.choice((0, 2, 15)), rng.choice((0, 5, 30)), 450
    placements = []
    for number in range(14):
        piece = Piece(str(number), concave_ring(rng, rng.uniform(15, 80)))
        angle, mirrored = rng.uniform(0, 360), rng.random() < 0.5
        x, y = Affine.rigid(angle, mirrored).point(piece.outline[0])
        placements.append(Placement(piece, angle, mirrored, rng.uniform(0, 500) - x, rng.uniform(0, width) - y))
    rules = {"gap": gap, "margin": margin, "rotation": Rotation.FREE, "flip": True, "stock": (Stock.roll(width),)}

    expected = set()
    for (one, first), (other, second) in itertools.combinations(enumerate(placements), 2):
        if (apart := distance(first.outline, second.outline)) < gap:
            expected.add(("overlap" if apart < 0 else "gap", one, other))
    for one, placed in enumerate(placements):
        if (inside := min(min(x, y, width - y) for x, y in placed.outline)) < margin:
            expected.add(("outside" if inside < 0 else "margin", one))
    assert expected
    assert {(found.rule, *found.placements) for found in verify(one_sheet(*placements, **rules))} == expected


def test_two_slivers_that_share_a_slanted_edge_do_not_overlap():
    near, far = 6.745040397504454e-05, 119.8417794865166
    first = Piece("first", ((near, far), (119.84177948651659, near), (2.459892076738373, 118.08906164136874)))
    corners = (119.84177948651659, 6.745040396793911e-05), (near, far), (117.38195486018219, 1.7527852955518186)
    second = Piece("second", corners)
    job = Job((first, second), (Stock.roll(200),), gap=0, margin=0)
    assert verify(Layout(job, (Sheet.holding(job.stock[0], (Placement(first), Placement(second)), 0),))) == []


def test_one_narrow_gap_is_found_among_many_slanted_straps():
    strap = Piece("strap", ((0, 0), (1, 0), (301, 300), (300, 300)), quantity=60)
    placements = tuple(Placement(strap, x=4 * number - 0.2 * (number == 59)) for number in range(60))
    job = Job((strap,), (Stock.roll(300),), gap=2, margin=0)
    (violation,) = verify(Layout(job, (Sheet.holding(job.stock[0], placements, 0),)))
    assert (violation.rule, violation.placements) == ("gap", (58, 59))
