"""The printed scale sheet: a chessboard with ArUco markers, which gives a photo its scale and undoes its tilt."""

from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np

from nest_core.formats.image.picture import Picture

# Sheets that people have printed must read for ever: another layout needs other marker ids.
COLUMNS, ROWS = 7, 9
SQUARE_MM = 25.0
MARKER_MM = 18.0
PAGES = 4
MARKERS_A_PAGE = COLUMNS * ROWS // 2
PAPER_MM = (216.0, 297.0)
"""Holds both A4 and Letter. The board lies in its middle."""
PAPER_SLACK_MM = 6.0
"""For a printer that feeds off centre, and for the paper's shadow."""

LEAST_CORNERS = 16
SEARCH_SIDE = 3000
"""Markers are looked for in a copy of at most this many pixels a side."""
ACROSS_MM = 2.0
ALONG_MM = (3.0, 22.0)
"""The strips along the squares' edges in which a corner is measured. They stay clear of the markers."""
LEAST_NOISE = 0.01
"""Pixels. No corner is trusted to be better than this."""


def board(page: int) -> Any:
    dictionary = cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_4X4_250)
    ids = np.arange(page * MARKERS_A_PAGE, (page + 1) * MARKERS_A_PAGE)
    return cv2.aruco.CharucoBoard((COLUMNS, ROWS), SQUARE_MM, MARKER_MM, dictionary, ids)


@dataclass(frozen=True)
class Table:
    """The plane that the sheets lie on, in the first sheet's millimetres, Y down."""

    size: tuple[int, int]
    parameters: np.ndarray
    """The homography from the photo (8), the lens's barrel term (1), and each further sheet's turn and shift (3)."""
    covariance: np.ndarray
    sheets: int
    misfit: float
    """Root mean square, in pixels, by which the corners miss a flat table."""
    paper: np.ndarray
    """A mask of the pixels that the sheets cover."""

    def to_mm(self, pixels: np.ndarray) -> np.ndarray:
        return _project(self.parameters, _centred(pixels, self.size))

    def doubt(self, pixels: np.ndarray) -> float:
        """Twice the standard error, in millimetres, of the distance between two points."""

        def length(parameters: np.ndarray) -> float:
            return float(np.hypot(*np.diff(_project(parameters, _centred(pixels, self.size)), axis=0)[0]))

        steps = 1e-6 * np.eye(len(self.parameters))
        slope = np.array([length(self.parameters + step) - length(self.parameters) for step in steps]) / 1e-6
        return 2 * float(np.sqrt(abs(slope @ self.covariance @ slope)))


class SheetError(Exception):
    """Markers of the scale sheet are there, but too few corners can be measured."""


def find_table(picture: Picture) -> Table | None:
    grey = cv2.cvtColor(picture.colours, cv2.COLOR_RGB2GRAY)
    ratio = min(1.0, SEARCH_SIDE / max(picture.size))
    small = cv2.resize(grey, None, fx=ratio, fy=ratio, interpolation=cv2.INTER_AREA) if ratio < 1 else grey
    markers, ids, _ = cv2.aruco.ArucoDetector(board(0).getDictionary()).detectMarkers(small)
    if ids is None:
        return None
    quads, ids = (np.reshape(markers, (-1, 4, 2)) + 0.5) / ratio - 0.5, np.ravel(ids)
    views, glimpsed = [], False
    for page in range(PAGES):
        own = ids // MARKERS_A_PAGE == page
        # Lettering can pass for a marker or two, but not for several in the sheet's own order.
        if len(set(ids[own])) < 4:
            continue
        places = np.array(board(page).getObjPoints())[ids[own] % MARKERS_A_PAGE][..., :2]
        rough, fits = cv2.findHomography(places.reshape(-1, 2), quads[own].reshape(-1, 2), cv2.RANSAC, 4 / ratio)
        if rough is None or fits.sum() < 16:
            continue
        seen = places[fits.reshape(-1, 4).all(axis=1)].mean(axis=1)
        view = _measure_corners(grey, page, rough, seen)
        glimpsed |= view is None or fits.mean() < 0.6
        if view is not None:
            views.append(view)
    if glimpsed:
        raise SheetError
    return _fit_table(views, picture.size) if views else None


View = tuple[np.ndarray, np.ndarray]
"""One sheet's chessboard corners: on the paper, and in the photo."""


def _measure_corners(grey: np.ndarray, page: int, rough: np.ndarray, markers: np.ndarray) -> View | None:
    """Black and white change sides at a chessboard's corner, so ink spread and exposure cancel out there."""
    corners = np.array(board(page).getChessboardCorners(), float).reshape(-1, 3)[:, :2]
    beside = (np.abs(corners[:, None] - markers[None]).max(axis=2) < SQUARE_MM).sum(axis=1)
    corners = corners[beside == 2]
    if len(corners) < LEAST_CORNERS:
        return None
    matrix, found, fits = rough, corners, np.ones(len(corners), bool)
    for _ in range(3):
        shifts = np.column_stack([_edge_offsets(grey, matrix, corners, axis) for axis in (0, 1)])
        found = _warp(matrix, corners + shifts)
        pixels_per_mm = _complex(found).std() / _complex(corners).std()
        matrix, inliers = cv2.findHomography(corners, found, cv2.RANSAC, max(1.0, pixels_per_mm))
        if matrix is None or inliers.sum() < LEAST_CORNERS:
            return None
        fits = inliers.ravel() > 0
    return corners[fits], found[fits]


def _edge_offsets(grey: np.ndarray, matrix: np.ndarray, corners: np.ndarray, axis: int) -> np.ndarray:
    """Millimetres along `axis` from each expected corner to the chessboard's line through it."""
    across = np.linspace(-ACROSS_MM, ACROSS_MM, 33)
    offsets = []
    for side in (-1, 1):
        steps = np.stack(np.meshgrid(across, side * np.linspace(*ALONG_MM, 60)), axis=-1)[..., :: 1 - 2 * axis]
        places = _warp(matrix, (corners[:, None, None] + steps).reshape(-1, 2)).astype(np.float32)
        samples = cv2.remap(grey, places.reshape(-1, len(across), 2), None, cv2.INTER_LINEAR)
        slope = np.diff(samples.reshape(len(corners), -1, len(across)).mean(axis=1)) ** 2 + 1e-9
        offsets.append(slope @ (across[1:] + across[:-1]) / 2 / slope.sum(axis=1))
    return np.mean(offsets, axis=0)


def _fit_table(views: list[View], size: tuple[int, int]) -> Table:
    from scipy.optimize import least_squares

    seen = [_centred(pixels, size) for _, pixels in views]
    first, _ = cv2.findHomography(seen[0], views[0][0])
    start = [*(first / first[2, 2]).ravel()[:8], 0.0]
    for (corners, _), points in zip(views[1:], seen[1:], strict=True):
        on_paper, on_table = _complex(corners), _complex(_warp(first, points))
        turn = np.angle(np.vdot(on_paper - on_paper.mean(), on_table - on_table.mean()))
        shift = (on_table - on_paper * np.exp(1j * turn)).mean()
        start += [turn, shift.real, shift.imag]
    pixels_per_mm = np.mean([_complex(pixels).std() / _complex(corners).std() for corners, pixels in views])

    def misses(parameters: np.ndarray, lens_weight: float) -> np.ndarray:
        poses = [(0.0, 0.0, 0.0), *parameters[9:].reshape(-1, 3)]
        gaps = [
            _complex(_project(parameters, points)) - (_complex(corners) * np.exp(1j * turn) + x + 1j * y)
            for (corners, _), points, (turn, x, y) in zip(views, seen, poses, strict=True)
        ]
        return np.append(np.concatenate(gaps).view(float) * pixels_per_mm, lens_weight * parameters[8])

    fit, ideal = (least_squares(misses, start, x_scale="jac", args=(weight,)) for weight in (0.1, 1e3))
    # One sheet covers little of the frame: the lens term is believed only if it explains most of the misfit.
    if len(views) == 1 and fit.cost > ideal.cost / 4:
        fit = ideal
    misfit = float(np.sqrt(np.mean(fit.fun**2)))
    covariance = np.linalg.pinv(fit.jac.T @ fit.jac, rcond=1e-15) * max(misfit, LEAST_NOISE) ** 2
    return Table(size, fit.x, covariance, len(views), misfit, _paper_mask(views, size))


def _paper_mask(views: list[View], size: tuple[int, int]) -> np.ndarray:
    mask = np.zeros(size[::-1], np.uint8)
    half = np.array(PAPER_MM) / 2 + PAPER_SLACK_MM
    outline = np.array([COLUMNS, ROWS]) * SQUARE_MM / 2 + half * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    for corners, pixels in views:
        cv2.fillConvexPoly(mask, _warp(cv2.findHomography(corners, pixels)[0], outline).round().astype(np.int32), (1,))
    return mask


def _centred(pixels: np.ndarray, size: tuple[int, int]) -> np.ndarray:
    """From the middle of the photo, with its half diagonal as the unit."""
    return (pixels - (np.array(size) - 1) / 2) / (np.hypot(*size) / 2)


def _project(parameters: np.ndarray, centred: np.ndarray) -> np.ndarray:
    straightened = centred * (1 + parameters[8] * (centred**2).sum(axis=1, keepdims=True))
    return _warp(np.append(parameters[:8], 1).reshape(3, 3), straightened)


def _warp(matrix: np.ndarray, points: np.ndarray) -> np.ndarray:
    moved = points @ matrix[:, :2].T + matrix[:, 2]
    return moved[:, :2] / moved[:, 2:]


def _complex(points: np.ndarray) -> np.ndarray:
    return points[:, 0] + 1j * points[:, 1]
