"""Stage 3: outlines brought to one place and size, equations (13) and (14), and the finding of identical ones."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from nest_core.model import Placement
from nest_core.nesting.quadratic.concavity import Points, noise_of

STATIONS = 32
"""The outline's coordinates are read on this many lines along each axis."""
LEAST_ASYMMETRY = 0.02
"""Root mean square difference of the coordinates below which a half turn changes nothing that matters."""


@dataclass(frozen=True, eq=False)
class Normalised:
    """An outline centred on the origin and divided by `factor`, half of its longer side."""

    points: Points
    factor: float
    noise: float

    @staticmethod
    def of(placed: Placement) -> "Normalised":
        points = np.array(placed.outline)
        centred = points - (points.min(axis=0) + points.max(axis=0)) / 2
        factor = float(np.abs(centred).max())
        return Normalised(centred / factor, factor, noise_of(placed.piece))

    @cached_property
    def turned(self) -> "Normalised":
        """Equation (11) for a half turn."""
        return Normalised(-self.points, self.factor, self.noise)

    @cached_property
    def coordinates(self) -> Points:
        """Where evenly spaced lines first and last meet the outline.

        Unlike the list of vertices, this does not depend on their number, their direction or the first of them.
        """
        return np.concatenate([_crossings(self.points), _crossings(self.points[:, ::-1])])

    @property
    def has_two_poses(self) -> bool:
        return float(np.sqrt(np.mean((self.coordinates - self.turned.coordinates) ** 2))) > LEAST_ASYMMETRY

    def is_same_shape(self, other: "Normalised") -> bool:
        """Whether the two are one piece at one size, in either pose. It does not tell which pose."""
        noise = max(self.noise, other.noise)
        if abs(self._sides[0] - other._sides[0]) > noise or abs(self._sides[1] - other._sides[1]) > noise:
            return False
        return any(shapely.hausdorff_distance(self._line, pose._line) <= noise for pose in (other, other.turned))

    @cached_property
    def _sides(self) -> list[float]:
        return (np.ptp(self.points, axis=0) * self.factor).tolist()

    @cached_property
    def _line(self) -> shapely.LineString:
        line = shapely.linestrings(np.vstack([self.points, self.points[:1]]) * self.factor)
        return shapely.simplify(line, self.noise / 10, preserve_topology=False)


def _crossings(points: Points) -> Points:
    """The least and the greatest x of the outline at each of the stations along y."""
    (x0, y0), (x1, y1) = points.T, np.roll(points, -1, axis=0).T
    y = (y0.max() * ((2 * np.arange(STATIONS) + 1) / STATIONS - 1))[:, None]
    crosses = (y0 <= y) != (y1 <= y)
    x = x0 + (x1 - x0) * (y - y0) / np.where(y1 == y0, 1.0, y1 - y0)
    return np.concatenate([np.where(crosses, x, 1.0).min(axis=1), np.where(crosses, x, -1.0).max(axis=1)])
