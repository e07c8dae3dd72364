"""From pixels to millimetres. The scale is stated by the user, the scale sheet or the file, and never guessed."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np

from nest_core.errors import InputError
from nest_core.formats.image.picture import Picture
from nest_core.formats.image.sheet import Table
from nest_core.i18n import tr
from nest_core.options import Options
from nest_core.units import MM_PER_UNIT, parse_length

INCH = MM_PER_UNIT["in"]
SCREEN_DPI = (72, 96, 144)
"""What editors and screenshots write when they know no size."""
LEAST_DPI = 30
"""Lower figures in a file are placeholders, or only the shape of its pixels."""


@dataclass(frozen=True)
class Scale:
    """Maps pixel centres to millimetres, Y up, from the image's lower left corner."""

    unscaled: Callable[[np.ndarray], np.ndarray]
    factor: float = 1.0
    note: str = ""

    def to_mm(self, pixels: np.ndarray) -> np.ndarray:
        return self.unscaled(np.asarray(pixels, float)) * self.factor

    def pixel_at(self, point: np.ndarray) -> float:
        """A pixel's size, in millimetres."""
        here, right, down = self.to_mm(point + np.array([(0, 0), (1, 0), (0, 1)]))
        return math.sqrt(abs(np.linalg.det([right - here, down - here])))


@dataclass(frozen=True)
class KnownSize:
    name: str
    length: float

    @staticmethod
    def parse(text: str) -> "KnownSize":
        name, _, length = text.rpartition("=")
        try:
            known = KnownSize(name.strip(), parse_length(length))
        except InputError as error:
            raise InputError(f"--known-size: {error}") from None
        if known.length <= 0:
            raise InputError(tr("--known-size must be more than 0, not {value}.", value=length))
        return known

    def applied(self, scale: Scale, outline: np.ndarray) -> Scale:
        """The scale at which this outline, in pixels, has the known length."""
        return replace(scale, factor=scale.factor * self.length / piece_length(scale.to_mm(outline)))


def first_scale(path: Path, picture: Picture, table: Table | None, options: Options) -> Scale:
    """The scale before any piece is measured. With --known-size it has the right proportions only."""
    if sum(map(bool, (options.dpi, options.known_size, options.image_width))) > 1:
        raise InputError(tr("--dpi, --known-size and --image-width each set the scale of {path}. Give one.", path=path))
    if options.dpi:
        return _flat(picture, (options.dpi, options.dpi), tr("Scale: {dpi:g} dpi, as given.", dpi=options.dpi))
    x, y = picture.dpi or (INCH, INCH)
    if options.image_width:
        across = INCH * picture.size[0] / options.image_width
        note = tr(
            "Scale: {dpi:.1f} dpi, which makes the image {width:g} mm wide.", dpi=across, width=options.image_width
        )
        return _flat(picture, (across, across * y / x), note)
    if table:
        return _from_table(table)
    if options.known_size:
        return _flat(picture, (x, y), "")
    remedy = tr(
        "Give --dpi for a scan, or --known-size with the length of the largest piece, or take the photo with "
        "the sheet that `raskroy scale-sheet` prints."
    )
    if picture.dpi is None:
        cause = tr("{path} does not say its scale.", path=path)
    elif picture.from_camera:
        cause = tr("{path} is a photo: the {dpi:g} dpi that the camera wrote is not its scale.", path=path, dpi=x)
    elif (round(x) in SCREEN_DPI and not picture.is_true_size) or min(x, y) < LEAST_DPI:
        cause = tr("{path} says {dpi:g} dpi, which programs write when they know no scale.", path=path, dpi=x)
    else:
        dpi = f"{x:g}" if x == y else f"{x:g} x {y:g}"
        return _flat(picture, (x, y), tr("Scale: {dpi} dpi, from the file. If that is wrong, give --dpi.", dpi=dpi))
    raise InputError(f"{cause} {remedy}")


def piece_length(outline: np.ndarray) -> float:
    """The longer side of the box round a piece: upright, or turned where the piece has a plain long axis."""
    centred = (outline - outline.mean(axis=0)).astype(np.float32)
    upright = np.ptp(centred, axis=0)
    turned = np.array(cv2.minAreaRect(centred)[1])
    long_and_narrow = turned.max() >= 2 * turned.min() and turned.prod() < 0.9 * upright.prod()
    rectangular = cv2.contourArea(centred) >= 0.9 * turned.prod()
    askew = turned.prod() < 0.75 * upright.prod()
    return float(turned.max() if long_and_narrow or rectangular or askew else upright.max())


def _flat(picture: Picture, dpi: tuple[float, float], note: str) -> Scale:
    corner = np.array([-0.5, picture.size[1] - 0.5])
    step = np.array([INCH / dpi[0], -INCH / dpi[1]])
    return Scale(lambda pixels: (pixels - corner) * step, note=note)


def _from_table(table: Table) -> Scale:
    """Axes run along the sheet's edges, turned by quarters to stand as the photo does."""
    width, height = table.size
    middle = np.array([width / 2, height / 2])
    here, right = table.to_mm(np.array([middle, middle + np.array([1, 0])]))
    quarters = round(math.atan2(*(right - here)[::-1]) / (math.pi / 2))
    turn = np.linalg.matrix_power(np.array([[0, -1], [1, 0]]), quarters % 4) @ np.diag([1, -1])
    origin = (table.to_mm(np.array([(0, 0), (width, 0), (0, height), (width, height)])) @ turn).min(axis=0)
    note = tr("Scale and perspective: from the scale sheet ({count} in the photo).", count=table.sheets)
    return Scale(lambda pixels: table.to_mm(pixels) @ turn - origin, note=note)
