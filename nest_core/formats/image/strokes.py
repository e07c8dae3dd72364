"""The centre lines of thin ink."""

import cv2
import numpy as np

from nest_core.formats.image.masks import Patch

_AROUND = ((-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1))
"""Rows and columns to a pixel's neighbours, clockwise from the one above."""


def skeleton(mask: np.ndarray) -> np.ndarray:
    """The mask thinned to one pixel (Guo and Hall, 1989). It works on the list of ink, so blank paper is free."""
    thin = np.pad(mask, 1)
    rows, columns = np.nonzero(thin)
    while True:
        before = len(rows)
        for turn in (0, 4):
            n, ne, e, se, s, sw, w, nw = np.roll([thin[rows + y, columns + x] for y, x in _AROUND], turn, axis=0)
            crossings = (1 - n) * (ne | e) + (1 - e) * (se | s) + (1 - s) * (sw | w) + (1 - w) * (nw | n)
            pairs = np.minimum((nw | n) + (ne | e) + (se | s) + (sw | w), (n | ne) + (e | se) + (s | sw) + (w | nw))
            spare = (crossings == 1) & (pairs >= 2) & (pairs <= 3) & ((s | sw | (1 - nw)) & w == 0)
            thin[rows[spare], columns[spare]] = 0
            rows, columns = rows[~spare], columns[~spare]
        if len(rows) == before:
            return thin[1:-1, 1:-1]


def loose_ends(patch: Patch) -> np.ndarray:
    """The points, in the image, where its lines stop."""
    thin = skeleton(patch.mask)
    crowd = cv2.boxFilter(thin, -1, (3, 3), normalize=False, borderType=cv2.BORDER_CONSTANT)
    return np.argwhere((thin > 0) & (crowd <= 2))[:, ::-1] + (patch.x, patch.y)


def centre_lines(patch: Patch) -> list[np.ndarray]:
    """Each line once, as pixels in the image. A closed line ends on its first point."""
    contours, _ = cv2.findContours(skeleton(patch.mask), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)
    lines: list[list[tuple[int, int]]] = []
    walked: set[tuple[int, int]] = set()
    for contour in contours:
        # A contour runs along both sides of a thin line: only the steps onto new pixels are kept.
        points = [(x + patch.x, y + patch.y) for x, y in contour[:, 0].tolist()]
        runs: list[list[tuple[int, int]]] = []
        drawing = False
        for last, point in zip(points, points[1:] + points[:1], strict=True):
            fresh = point not in walked
            if fresh and not drawing:
                runs.append([last])
            if fresh or (drawing and point != runs[-1][-2]):
                runs[-1].append(point)
            drawing = fresh
            walked.add(last)
        lines += runs
    return [np.array(line, float) for line in lines if len(line) > 2]
