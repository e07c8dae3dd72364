"""Photos of a table with printed scale sheets, rendered through a pinhole camera."""

import math
import shutil
import subprocess

import cv2
import numpy as np
import pytest
import shapely
from PIL import Image

from nest_core.printing.scale_sheet import scale_sheet_pdf
from tests.formats.image.pictures import Page, photographed, save

TABLE = (1000, 750)
TABLE_DPI = 76.2
PANEL = shapely.Polygon([(330, 220), (830, 220), (830, 420), (600, 520), (330, 520)])
"""500 x 300 mm."""
PLACES = ((60, 220, 0), (690, 530, 1), (450, -8, 1))
"""Of each sheet's lower left corner, with its quarter turns."""


def printed_pages(folder):
    """The PDF as Poppler draws it."""
    if not shutil.which("pdftoppm"):
        pytest.skip("pdftoppm (Poppler) is not installed")
    (folder / "sheet.pdf").write_bytes(scale_sheet_pdf("a4"))
    subprocess.run(
        ["pdftoppm", "-r", str(4 * TABLE_DPI), "-l", "3", "-gray", "sheet.pdf", "page"], cwd=folder, check=True
    )
    return [Image.open(path).reduce(4) for path in sorted(folder.glob("page*.pgm"))]


def laid_table(pages, places=PLACES[:1]):
    table = Image.fromarray(Page("#b9a58c", TABLE, TABLE_DPI, 2).fill(PANEL, colour="#3a2a30").array())
    for page, (x, y, quarters) in zip(pages, places, strict=False):
        page = page.rotate(90 * quarters, expand=True)
        table.paste(page, (round(x * TABLE_DPI / 25.4), table.height - round(y * TABLE_DPI / 25.4) - page.height))
    return np.asarray(table)


def photo(table, path, tilt, heading, roll=0, size=(2400, 1800), barrel=0.0):
    """From 1.3 m, leaning `tilt` degrees toward `heading`."""
    axis = np.array([math.cos(math.radians(heading)), math.sin(math.radians(heading)), 0])
    turn = cv2.Rodrigues(np.array([0, 0, math.radians(roll)]))[0] @ cv2.Rodrigues(axis * math.radians(tilt))[0]
    focal, step = 1.05 * size[0], 25.4 / TABLE_DPI
    lens = np.array([[focal, 0, size[0] / 2], [0, focal, size[1] / 2], [0, 0, 1]])
    centred = np.array([[step, 0, -TABLE[0] / 2], [0, step, -TABLE[1] / 2], [0, 0, 1]])
    view = lens @ np.column_stack([turn[:, 0], turn[:, 1], (0, 0, 1300)]) @ centred
    image = cv2.warpPerspective(cv2.GaussianBlur(table, (0, 0), 0.7), view, size, borderValue=(185, 165, 140))
    if barrel:
        maps = cv2.initUndistortRectifyMap(lens, np.array([barrel, 0, 0, 0]), None, lens, size, cv2.CV_32FC1)
        image = cv2.remap(image, *maps, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    return save(photographed(image, darkest=0.6), path, dpi=(72, 72), quality=88)


def shape_error(piece):
    """The greatest error, in millimetres, of any distance between the panel's corners."""
    true = np.array(PANEL.exterior.coords[:-1])
    found = np.array(shapely.Polygon(piece.outline).simplify(3).exterior.coords[:-1])

    def distances(points):
        return np.sort(np.hypot(*(points[:, None] - points[None]).T), axis=None)

    return float(np.abs(distances(found) - distances(true)).max()) if len(found) == len(true) else math.inf
