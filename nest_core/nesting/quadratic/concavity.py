"""Stage 3: which pieces are concave, by the sign of the cross product, equations (8) to (10)."""

import numpy as np
import shapely
from numpy.typing import NDArray

from nest_core.model import Piece

Points = NDArray[np.float64]

NOISE_SHARE = 0.01
"""A dent shallower than this share of a piece's longer side is noise, or a notch, and no place for another piece."""
NOISE_TOLERANCES = 3
"""Two points that each stray by the tolerance make a dent of twice that; the third is for safety."""


def noise_of(piece: Piece) -> float:
    """The depth, in millimetres, below which a difference in the outline is ignored."""
    return max(NOISE_SHARE * float(np.ptp(piece.outline, axis=0).max()), NOISE_TOLERANCES * piece.tolerance)


def is_concave(piece: Piece) -> bool:
    signs = np.sign(_cross_products(_corners(piece)))
    return bool((signs > 0).any() and (signs < 0).any())


def _cross_products(points: Points) -> Points:
    """AB x BC at each vertex B."""
    ab, bc = points - np.roll(points, 1, axis=0), np.roll(points, -1, axis=0) - points
    return ab[:, 0] * bc[:, 1] - ab[:, 1] * bc[:, 0]


def _corners(piece: Piece) -> Points:
    """The vertices that stand clear of the line between their neighbours by more than the noise."""
    noise = noise_of(piece)
    line = shapely.linestrings([*piece.outline, piece.outline[0]])
    points = shapely.get_coordinates(shapely.simplify(line, noise / 2, preserve_topology=False))[:-1]
    while len(points) > 3:
        chords = np.linalg.norm(np.roll(points, -1, axis=0) - np.roll(points, 1, axis=0), axis=1)
        depths = np.abs(_cross_products(points)) / np.maximum(chords, 1e-12)
        if depths.min() > noise:
            break
        points = np.delete(points, depths.argmin(), axis=0)
    return points
