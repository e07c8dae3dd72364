"""A piece's name and size, lettered where it fits inside the piece."""

import cmath
from dataclasses import dataclass

import numpy as np
import shapely

from nest_core.cutting.toolpath.cuts import Line, line_of, moved, pairs_of
from nest_core.cutting.toolpath.font import lettering
from nest_core.model import Affine

SMALLEST_HEIGHT = 2.0
SHRINK = 0.85
CLEARANCE = 0.25
"""Room around the lettering, in letter heights."""


@dataclass(frozen=True)
class Label:
    strokes: tuple[Line, ...]
    """Centred on the origin, along +X, in millimetres."""
    centre: complex
    heading: complex

    def placed(self, matrix: Affine) -> list[Line]:
        """Lettering is never mirrored or upside down, however the piece lies."""
        centre, ahead = moved(np.array([self.centre, self.centre + self.heading]), matrix)
        heading = ahead - centre
        if (heading * cmath.rect(1, -0.01)).real < 0:  # the slight bias makes upright text read upward
            heading = -heading
        return [centre + heading * stroke for stroke in self.strokes]


def fit_label(text: str, shape: shapely.Geometry, height: float) -> Label | None:
    """The largest lettering, up to `height`, that lies wholly on the piece; None if none does."""
    strokes = lettering(text)
    if not strokes or not shape.area:
        return None
    points = np.concatenate(strokes)
    low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
    half = (high - low) / 2 + CLEARANCE * (1 + 1j)
    box = np.array([half, -half.conjugate(), -half, half.conjugate()])
    sides = np.diff(line_of(shapely.get_coordinates(shapely.oriented_envelope(shape))))
    longest = max(sides, key=abs)
    headings = [longest / abs(longest) * cmath.rect(1, np.radians(turn)) for turn in (0, 90, 30, -30, 60, -60)]
    roomiest = shapely.maximum_inscribed_circle(shape.buffer(0)).coords[0]
    centres = complex(*shape.centroid.coords[0]), complex(*roomiest)
    while height >= SMALLEST_HEIGHT:
        for heading in headings:
            for centre in centres:
                if shape.contains(shapely.Polygon(pairs_of(centre + heading * height * box))):
                    return Label(tuple((stroke - (low + high) / 2) * height for stroke in strokes), centre, heading)
        height *= SHRINK
    return None
