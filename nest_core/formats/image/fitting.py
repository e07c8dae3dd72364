"""From a point a pixel to a clean outline: straight edges straight, corners sharp, curves smooth. All in pixels."""

import math
from functools import cache
from itertools import pairwise

import cv2
import numpy as np
import shapely

CORNER_SCALES = ((1, 28.0), (3, 12.0), (8, 5.0))
"""Arm lengths, in shortest arms, and the least turn in degrees that is a corner over each."""
CONCENTRATED = 0.72
"""A corner turns nearly as much over half its arms as over all of them; an arc turns half as much."""
SHARPEST = math.sin(math.radians(5))
"""The sine of half the sharpest corner that is rebuilt: ten degrees."""
BLUNT = 40.0
"""A greater turn that only the longer arms see is a rounded corner, and stays one."""
STRAIGHT = 0.6
"""How far a straight edge's points may stray from it: the steps of an image with no grey levels."""
STRAIGHT_BOW = 0.12
"""The most that part of a longer line may bow and count as straight."""
SHORTEST_STRAIGHT = 40
SMOOTHING = (81, 41, 21, 11, 5)
"""Windows, in points, of which the widest that stays true to the edge is used."""
FAITHFUL = 0.25
CHORD = 0.08
"""How far the chords of a curve may stray from it."""


def fit_outline(points: np.ndarray, rounding: float) -> np.ndarray:
    """The vertices of a closed edge. `rounding` is the radius that blur and cleaning have put on its corners."""
    points = _evenly(points)
    count = len(points)
    if count < 12:
        return points
    skip = math.ceil(rounding) + 1
    corners = _corners(points, 2 * skip + 2)
    if not corners:
        start = int(np.argmax(np.abs(_turns(points, max(2, count // 50)))))
        ring = np.roll(points, -start, axis=0)
        pad = min(count, SMOOTHING[0])
        smooth = _smooth(np.vstack([ring[-pad:], ring, ring[:pad]]))[pad : pad + count + 1]
        return _vertices(smooth)[:-1]
    twice = np.vstack([points, points])
    runs = [twice[start : end + 1] for start, end in pairwise([*corners, corners[0] + count])]
    sides = [_fit_side(run, skip) for run in runs]
    outline = []
    for index, side in enumerate(sides):
        outline += [*_corner(sides[index - 1], side, runs[index - 1], runs[index], skip, rounding), *side[0][1:-1]]
    ring = np.roll(outline, -np.argmax(np.abs(_turns(np.array(outline), 1))), axis=0)
    return _simplify(np.vstack([ring, ring[:1]]), CHORD)[:-1]


def fit_line(points: np.ndarray) -> np.ndarray:
    """The vertices of a centre line given as whole pixels."""
    if len(points) > 4:
        points = np.vstack([points[0], (points[:-2] + points[1:-1] + points[2:]) / 3, points[-1]])
    return _simplify(points, STRAIGHT)


def _evenly(points: np.ndarray) -> np.ndarray:
    """The ring again, with a pixel between points."""
    ring = np.vstack([points, points[:1]])
    calm = (np.roll(points, 1, axis=0) + points + np.roll(points, -1, axis=0)) / 3
    along = np.concatenate([[0], np.cumsum(np.hypot(*(np.roll(calm, -1, axis=0) - calm).T))])
    places = np.linspace(0, along[-1], max(4, round(along[-1])), endpoint=False)
    return np.column_stack([np.interp(places, along, ring[:, axis]) for axis in (0, 1)])


def _turns(points: np.ndarray, arm: int) -> np.ndarray:
    """Degrees that the ring turns at each point, between chords of this length."""
    z = points[:, 0] + 1j * points[:, 1]
    return np.degrees(np.angle((np.roll(z, -arm) - z) * np.conj(z - np.roll(z, arm))))


def _corners(points: np.ndarray, shortest_arm: int) -> list[int]:
    count = len(points)
    corners: list[int] = []
    taken = np.zeros(count, bool)
    for factor, least in CORNER_SCALES:
        arm = factor * shortest_arm
        if 4 * arm > count:
            break
        turn, wide = _turns(points, arm), _turns(points, 2 * arm)
        size = np.abs(turn)
        near = np.abs(_turns(points, arm // 2))
        around = np.take(size, np.arange(-arm // 2, count + arm // 2), mode="wrap")
        peaks = size >= np.lib.stride_tricks.sliding_window_view(around, arm + 1).max(axis=1)
        pointed = (size >= CONCENTRATED * np.abs(wide)) & (turn * wide > 0)
        if factor == 1:
            # Another corner may lie within the longer arms, as in a notch.
            pointed |= (size > 2 * least) & (near >= CONCENTRATED * size)
        else:
            pointed &= (near >= CONCENTRATED * size) & (np.abs(wide) >= CONCENTRATED * size) & (size < BLUNT)
        for index in sorted(np.flatnonzero(peaks & pointed & (size >= least)), key=lambda index: -size[index]):
            reach = arm // 2 if factor == 1 else arm
            if not taken[np.arange(index - reach, index + reach + 1) % count].any():
                corners.append(int(index))
                taken[index] = True
    return sorted(corners)


Side = tuple[np.ndarray, np.ndarray, np.ndarray]
"""Vertices, and the directions in which they leave the start and reach the end."""


def _fit_side(run: np.ndarray, skip: int) -> Side:
    """The edge between two corners, without its blurred ends."""
    trim = min(skip, (len(run) - 2) // 3)
    core = run[trim : len(run) - trim]
    line, off = _onto_line(core)
    if np.abs(_mean(off, 5)).max() <= STRAIGHT and abs(_bow(off)) <= STRAIGHT / 2:
        vertices, smooth = line[[0, -1]], line
    else:
        smooth = _smooth(core)
        vertices = _vertices(smooth)
    arm = min(len(smooth) - 1, 3 * skip)
    start, end = smooth[arm] - smooth[0], smooth[-1] - smooth[-1 - arm]
    return vertices, start / max(math.hypot(*start), 1e-9), end / max(math.hypot(*end), 1e-9)


def _corner(
    before: Side, after: Side, run_in: np.ndarray, run_out: np.ndarray, skip: int, rounding: float
) -> list[np.ndarray]:
    """The vertices from the end of one side to the start of the next: where they meet, if the image bears that out."""
    (end, arriving), (start, leaving) = (before[0][-1], before[2]), (after[0][0], after[1])
    seen = run_out[0]
    cross = arriving[0] * leaving[1] - arriving[1] * leaving[0]
    if abs(cross) > 0.03:
        along = ((start - end)[0] * leaving[1] - (start - end)[1] * leaving[0]) / cross
        meeting = end + along * arriving
        half_angle_sine = math.sqrt(max(1e-3, (1 + float(arriving @ leaving)) / 2))
        tip = np.vstack([run_in[-skip - 1 :], run_out[: skip + 1]])
        # Short sides tell their direction too poorly to be carried far.
        reach = min(rounding * (1 / half_angle_sine - 1), min(len(run_in), len(run_out)) / 5) + 0.6
        if half_angle_sine > SHARPEST and np.hypot(*(tip - meeting).T).min() <= reach:
            # A side's end is dropped if the meeting point lies behind it, so that the outline never doubles back.
            ahead, behind = float(along) > 0.5, float((start - meeting) @ leaving) > 0.5
            return [end] * ahead + [meeting] + [start] * behind
    trim_in, trim_out = min(skip, (len(run_in) - 2) // 3), min(skip, (len(run_out) - 2) // 3)
    return list(_simplify(np.vstack([end, run_in[len(run_in) - trim_in : -1], seen, run_out[1:trim_out], start]), 0.2))


def _vertices(smooth: np.ndarray) -> np.ndarray:
    """Few points along a smooth line. Its straight stretches become single segments."""
    smooth = smooth.copy()
    coarse = _simplify(smooth, STRAIGHT)
    places = np.flatnonzero(np.isin(smooth[:, 0] + 1j * smooth[:, 1], coarse[:, 0] + 1j * coarse[:, 1]))
    for start, end in pairwise(places):
        if end - start >= SHORTEST_STRAIGHT:
            trim = (end - start) // 10
            line, off = _onto_line(smooth[start + trim : end - trim])
            if abs(_bow(off)) <= STRAIGHT_BOW:
                smooth[start + trim : end - trim] = line
    return _simplify(smooth, CHORD)


def _smooth(points: np.ndarray) -> np.ndarray:
    """Local parabolas, which unlike averages do not shrink a curve; each as long as the edge there allows."""
    count = len(points)
    result = points
    for window in reversed([window for window in SMOOTHING if window <= count]):
        half = window // 2
        fit = _parabola_fit(window)
        middle = np.column_stack([np.convolve(points[:, axis], fit[half], "valid") for axis in (0, 1)])
        wider = np.vstack([fit[:half] @ points[:window], middle, fit[half + 1 :] @ points[-window:]])
        along = np.gradient(wider, axis=0)
        moved = points - wider
        off = (along[:, 0] * moved[:, 1] - along[:, 1] * moved[:, 0]) / np.maximum(np.hypot(*along.T), 1e-9)
        untrue = (np.abs(_mean(off, max(3, half // 2))) > FAITHFUL).astype(np.float32)
        shunned = cv2.dilate(untrue[:, None], np.ones((half + 1, 1), np.uint8))[:, 0]
        keep = _mean(shunned, half + 1)[:, None]
        result = keep * result + (1 - keep) * wider
    return result


@cache
def _parabola_fit(window: int) -> np.ndarray:
    """The matrix that takes this many values to the parabola nearest to them."""
    powers = np.vander(np.linspace(-1, 1, window), 3)
    return powers @ np.linalg.pinv(powers)


def _mean(values: np.ndarray, window: int) -> np.ndarray:
    return cv2.blur(np.asarray(values, float)[:, None], (1, window))[:, 0]


def _onto_line(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The points moved onto their best straight line, and how far each was off it."""
    centred = points - points.mean(axis=0)
    normal = np.linalg.eigh(centred.T @ centred)[1][:, 0]
    off = centred @ normal
    return points - off[:, None] * normal, off


def _bow(off: np.ndarray) -> float:
    """The height of the parabola that best fits these offsets from a line."""
    return float(np.polyfit(np.linspace(-1, 1, len(off)), off, 2)[0]) if len(off) > 8 else 0.0


def _simplify(points: np.ndarray, tolerance: float) -> np.ndarray:
    return shapely.get_coordinates(shapely.simplify(shapely.linestrings(points), tolerance, preserve_topology=False))
