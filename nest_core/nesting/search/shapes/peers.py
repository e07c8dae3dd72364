"""Which copies are alike enough to be worth swapping."""

from collections.abc import Sequence

import numpy as np
import shapely

from nest_core.nesting.search import tuning
from nest_core.nesting.search.kernels.data import Ints
from nest_core.nesting.search.task import Kind

_LISTED = 128
_ALIKE = 0.1
"""Pieces whose measures differ by less than this share count as equally good partners."""


def peers(copies: Sequence[Kind], likeness: Ints) -> Ints:
    """A row for each copy to draw partners from. A copy with no partner lists itself."""
    index = {kind: at for at, kind in enumerate(dict.fromkeys(copies))}
    kinds = np.array([index[kind] for kind in copies])
    measures = np.log([_measures(kind) for kind in index])[kinds]
    distance = np.linalg.norm(measures[:, None] - measures, axis=2)
    weights = (likeness[:, None] != likeness) / (_ALIKE + distance) ** tuning.PEER_POWER + 1e-12 * np.eye(len(kinds))
    shares = np.cumsum(weights, axis=1) / weights.sum(axis=1, keepdims=True)
    return np.array([np.searchsorted(row, (np.arange(_LISTED) + 0.5) / _LISTED) for row in shares], dtype=np.int32)


def _measures(kind: Kind) -> tuple[float, ...]:
    """The area, and the sides of the smallest rectangle around the piece."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(shapely.Polygon(kind.piece.outline)))
    return kind.piece.area, *sorted(np.hypot(*np.diff(corners[:3], axis=0).T))
