"""A projector's calibration: where on its screen the corners of a rectangle of known size fall."""

import math
from dataclasses import dataclass
from typing import Any

from nest_core.model import Point

_FIRST_SHARE = 0.6


@dataclass(frozen=True)
class Calibration:
    length: float
    width: float
    corners: tuple[Point, ...]
    """Pixels, with Y down: the lower left corner first, then anticlockwise as the table is seen."""

    @staticmethod
    def first(length: float, width: float, pixels: tuple[int, int]) -> "Calibration":
        scale = _FIRST_SHARE * min(pixels[0] / length, pixels[1] / width)
        signs = (-1, 1), (1, 1), (1, -1), (-1, -1)
        corners = (((pixels[0] + x * scale * length) / 2, (pixels[1] + y * scale * width) / 2) for x, y in signs)
        return Calibration(length, width, tuple(corners))

    @property
    def is_sound(self) -> bool:
        """Crossed corners have no perspective, and corners in the other order would mirror every piece."""
        turns = zip(self.corners, self.corners[1:] + self.corners[:1], self.corners[2:] + self.corners[:2], strict=True)
        return all((b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0]) < -1 for a, b, c in turns)

    def record(self) -> dict[str, Any]:
        return {"length": self.length, "width": self.width, "corners": self.corners}


def parse_calibration(record: Any) -> Calibration | None:
    """None for a damaged one, which is made again."""
    try:
        corners = tuple((float(x), float(y)) for x, y in record["corners"])
        found = Calibration(float(record["length"]), float(record["width"]), corners)
    except (LookupError, TypeError, ValueError):
        return None
    has_size = all(0 < side < math.inf for side in (found.length, found.width))
    return found if len(corners) == 4 and has_size and found.is_sound else None
