"""How true traced outlines are, and how DXF reading grows with the drawing. Needs Poppler's pdftoppm."""

import math
import tempfile
import time
from pathlib import Path

import cv2
import ezdxf
import numpy as np

from tests.formats.image.pictures import DPI, PIXEL, THREE, miss, save, trace, worst_miss
from tests.formats.image.table_photos import PLACES, laid_table, photo, printed_pages, shape_error
from tests.formats.image.test_tracing import KINDS

VIEWS = ((1, 0, 0, 0), (1, 20, 0, 0), (1, 30, 90, 0), (1, 35, 225, 0), (1, 15, 30, -0.05), (3, 30, 45, -0.05))
"""Sheets, tilt, heading and barrel distortion."""


def timed(path):
    start = time.perf_counter()
    return trace(path), time.perf_counter() - start


def plain_opencv(path):
    """The worst miss of the usual recipe: Otsu's threshold and the three largest contours."""
    grey = cv2.imread(str(path), cv2.IMREAD_GRAYSCALE)
    mask = cv2.threshold(grey, 0, 1, cv2.THRESH_OTSU)[1]
    contours, _ = cv2.findContours(mask ^ mask[0, 0], cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    largest = [one[:, 0] for one in sorted(contours, key=cv2.contourArea)[::-1][:3] if len(one) > 2]
    rings = [((ring + 0.5) * (1, -1) + np.array([0, len(grey)])) * PIXEL for ring in largest]
    return max(map(miss, rings, THREE)) if len(rings) == len(THREE) else math.inf


def outlines(folder):
    print(f"| image, {DPI} dpi | worst miss, px | Otsu and findContours, px | seconds |\n| --- | --- | --- | --- |")
    for kind, draw in KINDS.items():
        pattern, seconds = timed(path := save(draw(), folder / "a.png"))
        peer = plain_opencv(path) / PIXEL
        shown = f"{peer:.1f}" if peer < 50 else "pieces lost"
        print(f"| {kind} | {worst_miss(pattern) / PIXEL:.2f} | {shown} | {seconds:.2f} |")


def photos(folder):
    print("\n| scale sheets | tilt | barrel | worst error on a 500 x 300 mm piece, mm | seconds |")
    print("| --- | --- | --- | --- | --- |")
    pages = printed_pages(folder)
    for sheets, tilt, heading, barrel in VIEWS:
        pattern, seconds = timed(
            photo(laid_table(pages, PLACES[:sheets]), folder / "a.jpg", tilt, heading, barrel=barrel)
        )
        print(f"| {sheets} | {tilt}° | {barrel:g} | {shape_error(pattern.pieces[0]):.2f} | {seconds:.1f} |")


def drawings(folder):
    print(
        "\n| DXF pieces of loose lines and arcs | found | seconds | ezdxf.readfile alone |\n| --- | --- | --- | --- |"
    )
    for count in (50, 500, 5000):
        doc = ezdxf.new(units=4)
        space = doc.modelspace()
        for index in range(count):
            x, y = 160 * (index % 50), 60 * (index // 50)
            space.add_line((x, y), (x + 100, y))
            space.add_arc((x + 100, y + 20), 20, 270, 90)
            space.add_lwpolyline([(x + 100, y + 40), (x + 50, y + 30), (x, y + 40), (x, y)])
            space.add_circle((x + 100, y + 20), 2)
        doc.saveas(path := folder / "a.dxf")
        start = time.perf_counter()
        ezdxf.readfile(path)
        parsing = time.perf_counter() - start
        pattern, seconds = timed(path)
        print(f"| {count} | {len(pattern.pieces)} | {seconds:.2f} | {parsing:.2f} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        for table in (outlines, photos, drawings):
            table(Path(name))
