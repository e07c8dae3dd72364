"""Images of known shapes, drawn by other code than the reader's: millimetres, Y up."""

import math

import cv2
import numpy as np
import shapely
from PIL import Image, ImageDraw, ImageFont
from shapely import affinity

from nest_core.api import read_pattern
from nest_core.options import Options

DPI = 100
PIXEL = 25.4 / DPI

BOOT = shapely.Polygon([(20, 20), (110, 20), (110, 45), (62, 58), (55, 120), (20, 120)])
OVAL = affinity.rotate(affinity.scale(shapely.Point(150, 90).buffer(1, quad_segs=90), 26, 42), 20)
WEDGE = shapely.Polygon([(120, 14), (190, 12), (186, 38)])
THREE = (BOOT, OVAL, WEDGE)
"""From the largest down, as the reader numbers them."""


class Page:
    def __init__(self, ground="white", size=(200, 150), dpi=DPI, oversampling=4, mode="RGB"):
        self.dpi, self.oversampling = dpi, oversampling
        self.image = Image.new(mode, [round(side * dpi / 25.4) * oversampling for side in size], ground)
        self.pen = ImageDraw.Draw(self.image)

    def pixels(self, points):
        step = self.dpi / 25.4 * self.oversampling
        return [(x * step - 0.5, self.image.height - y * step - 0.5) for x, y in points]

    def fill(self, *shapes, colour="black"):
        for part in shapely.get_parts(shapes):
            rings = [
                np.round(np.array(self.pixels(ring.coords)) * 16).astype(np.int32) for ring in shapely.get_rings(part)
            ]
            low = np.maximum(rings[0].min(axis=0) // 16 - 1, 0)
            mask = np.zeros(np.maximum(rings[0].max(axis=0) // 16 + 2 - low, 1)[::-1], np.uint8)
            cv2.fillPoly(mask, [ring - 16 * low for ring in rings], 255, shift=4)
            self.image.paste(colour, tuple(low.tolist()), Image.fromarray(mask))
        return self

    def stroke(self, *shapes, width=0.5, colour="black"):
        lines = [shape.boundary if shape.area else shape for shape in shapes]
        return self.fill(*shapely.buffer(lines, width / 2, join_style="mitre", cap_style="flat"), colour=colour)

    def write(self, text, at, height=6, colour="black", bold=0):
        size = height / 0.7 * self.dpi / 25.4 * self.oversampling
        font = ImageFont.load_default(size)
        self.pen.text(self.pixels([at])[0], text, colour, font, anchor="ls", stroke_width=round(bold * size))
        return self

    def array(self):
        return np.asarray(self.image.reduce(self.oversampling))

    def save(self, path, **options):
        self.image.reduce(self.oversampling).save(path, **{"dpi": (self.dpi, self.dpi), **options})
        return path


def save(array, path, **options):
    Image.fromarray(np.clip(array, 0, 255).round().astype(np.uint8)).save(path, **{"dpi": (DPI, DPI), **options})
    return path


def photographed(array, seed=0, darkest=0.45, noise=3.0, blur=0.8):
    """Under a lamp to one side, a little out of focus, with a sensor's noise."""
    rows, columns = np.mgrid[0 : 1 : array.shape[0] * 1j, 0 : 1 : array.shape[1] * 1j]
    light = darkest + (0.95 - darkest) * np.exp(-((rows - 0.2) ** 2 + (columns - 0.8) ** 2) / 0.4)
    lit = cv2.GaussianBlur(array.astype(np.float32), (0, 0), blur) * light[..., None]
    return lit + np.random.default_rng(seed).normal(0, noise, array.shape)


def trace(path, **options):
    return read_pattern(path, Options(**options))


def miss(ring, shape):
    """The greatest distance, in millimetres, between a traced ring and the true outline."""
    return shapely.hausdorff_distance(shapely.LinearRing(ring).segmentize(1), shape.exterior.segmentize(1))


def worst_miss(pattern, shapes=THREE):
    if len(pattern.pieces) != len(shapes):
        return math.inf
    return max(miss(piece.outline, shape) for piece, shape in zip(pattern.pieces, shapes, strict=True))
