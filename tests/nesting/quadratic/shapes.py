import math

import shapely

from nest_core.model import Affine, Job, Piece, Stock
from nest_core.model.affine import rectangle

ELL = ((0, 0), (100, 0), (100, 20), (20, 20), (20, 60), (0, 60))


def block(name, length, height, **rules):
    return Piece(name, rectangle(0, 0, length, height), **rules)


def circle(radius, corners=90):
    angles = (math.tau * corner / corners for corner in range(corners))
    return tuple((radius * math.cos(angle), radius * math.sin(angle)) for angle in angles)


def bare_job(*pieces, width=100, **rules):
    return Job(pieces, **{"stock": (Stock.roll(width),), "gap": 0, "margin": 0, **rules})


def traced(ring, rng, turn=0, noise=0.2):
    """The ring as another scan of it would come: elsewhere, with other vertices, noise, start and direction."""
    dense = shapely.segmentize(shapely.LinearRing(ring), rng.uniform(2, 5)).coords[:-1]
    points = [(x + rng.uniform(-noise, noise), y + rng.uniform(-noise, noise)) for x, y in dense]
    start = rng.randrange(len(points))
    points = (points[start:] + points[:start])[:: rng.choice((1, -1))]
    return Affine.rigid(turn, x=rng.uniform(-500, 500), y=rng.uniform(-500, 500)).points(points)
