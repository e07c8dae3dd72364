"""Points, rings and the transforms between them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

Point = tuple[float, float]
Ring = tuple[Point, ...]
"""A closed line in either direction. The first point is not repeated at the end."""

_QUARTER_TURNS = ((1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0))


@dataclass(frozen=True)
class Affine:
    """x' = a x + c y + e and y' = b x + d y + f, as in SVG's matrix()."""

    a: float = 1.0
    b: float = 0.0
    c: float = 0.0
    d: float = 1.0
    e: float = 0.0
    f: float = 0.0

    @staticmethod
    def rigid(rotation: float = 0.0, mirrored: bool = False, x: float = 0.0, y: float = 0.0) -> "Affine":
        """Mirror (y to -y), then turn anticlockwise about the origin, then move."""
        if rotation % 90 == 0:
            cos, sin = _QUARTER_TURNS[int(rotation // 90) % 4]
        else:
            cos, sin = math.cos(math.radians(rotation)), math.sin(math.radians(rotation))
        return Affine(cos, sin, sin, -cos, x, y) if mirrored else Affine(cos, sin, -sin, cos, x, y)

    @staticmethod
    def scaling(factor: float) -> "Affine":
        return Affine(a=factor, d=factor)

    @property
    def determinant(self) -> float:
        return self.a * self.d - self.b * self.c

    @property
    def scale(self) -> float:
        return math.sqrt(abs(self.determinant))

    def __matmul__(self, first: "Affine") -> "Affine":
        """The transform that applies `first`, then this one."""
        return Affine(
            *self.vector((first.a, first.b)), *self.vector((first.c, first.d)), *self.point((first.e, first.f))
        )

    def inverse(self) -> "Affine":
        det = self.determinant
        linear = Affine(self.d / det, -self.b / det, -self.c / det, self.a / det)
        return linear @ Affine(e=-self.e, f=-self.f)

    def vector(self, vector: Point) -> Point:
        return self.a * vector[0] + self.c * vector[1], self.b * vector[0] + self.d * vector[1]

    def point(self, point: Point) -> Point:
        return self.a * point[0] + self.c * point[1] + self.e, self.b * point[0] + self.d * point[1] + self.f

    def points(self, points: Iterable[Point]) -> tuple[Point, ...]:
        a, b, c, d, e, f = self.a, self.b, self.c, self.d, self.e, self.f
        return tuple((a * x + c * y + e, b * x + d * y + f) for x, y in points)

    def direction(self, degrees: float) -> float:
        x, y = self.vector(Affine.rigid(degrees).vector((1.0, 0.0)))
        return math.degrees(math.atan2(y, x)) % 360


def signed_area(ring: Ring) -> float:
    """Positive for a ring that runs anticlockwise."""
    return sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in zip(ring, ring[1:] + ring[:1], strict=True)) / 2


def net_area(outline: Ring, holes: Iterable[Ring]) -> float:
    return abs(signed_area(outline)) - sum(abs(signed_area(hole)) for hole in holes)


def bounds(points: Iterable[Point]) -> tuple[float, float, float, float]:
    """Least x, least y, greatest x, greatest y."""
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def rectangle(left: float, bottom: float, right: float, top: float) -> Ring:
    return (left, bottom), (right, bottom), (right, top), (left, top)
