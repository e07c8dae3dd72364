"""What is drawn inside a piece: its features, and its name where there is room."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

import shapely

from nest_core.model import Affine, Feature, Job, Piece, Placement, Point, Role, Rotation
from nest_core.model.affine import bounds
from nest_core.style import CAP_HEIGHT, FEATURE_STYLES, LABEL_HEIGHT, LETTER_WIDTH, SPOT_DIAMETER, Caption, Shape

_SPOT_CORNERS = 24
_MOST_SHRINKING = 0.3
# A name keeps clear of drawn marks where they are few and leave this share of its room.
_MOST_MARKS_AVOIDED = 40
_LEAST_ROOM = 0.4
# A name is turned from the horizontal only if that lets it be this much larger.
_WORTH_TURNING = 1.4


def feature_shape(feature: Feature) -> Shape:
    """Any feature but a label."""
    style = FEATURE_STYLES[feature.role]
    if len(feature.points) > 1:
        return Shape((feature.points,), feature.closed or feature.role is Role.HOLE, style)
    (x, y), radius = feature.points[0], (feature.size or SPOT_DIAMETER) / 2
    turns = (math.tau * corner / _SPOT_CORNERS for corner in range(_SPOT_CORNERS))
    return Shape((tuple((x + radius * math.cos(a), y + radius * math.sin(a)) for a in turns),), True, style)


def fitted(piece: Piece, features: Iterable[Feature]) -> Iterator[Feature]:
    """The features, with labels shrunk and grain lines cut short where they would run over the next piece."""
    area = None
    for feature in features:
        if feature.role is Role.LABEL or (feature.role is Role.GRAIN and len(feature.points) == 2):
            area = area or shapely.Polygon(piece.outline).buffer(0)
            feature = _fitted_label(feature, area) if feature.role is Role.LABEL else _fitted_grain(feature, area)
        yield feature


def _fitted_label(label: Feature, area: shapely.Geometry) -> Feature:
    size = label.size or LABEL_HEIGHT
    length = LETTER_WIDTH * size / CAP_HEIGHT * max(len(label.text), 1)
    baseline = shapely.LineString(Affine.rigid(label.angle, False, *label.points[0]).points(((0, 0), (length, 0))))
    return replace(label, size=size * max(baseline.intersection(area).length / length, _MOST_SHRINKING))


def _fitted_grain(grain: Feature, area: shapely.Geometry) -> Feature:
    line = shapely.LineString(grain.points)
    inside = [part for part in shapely.get_parts(line.intersection(area)) if part.length]
    if area.covers(line) or not inside:
        return grain
    longest = max(inside, key=lambda part: part.length)
    return replace(grain, points=(longest.coords[0], longest.coords[-1]))


def piece_guides(piece: Piece, job: Job | None = None) -> Iterator[Shape]:
    """The rules that show: a grain, its arrowheads, a fold and a match point that no feature draws."""
    grain = job.grain_of(piece) if job and job.rotation_of(piece) is not Rotation.FREE else piece.grain
    if grain is not None and not any(_runs_at(feature, grain) for feature in piece.features):
        yield _grain_arrow(piece, grain)
    roles = {feature.role for feature in piece.features}
    if piece.fold and Role.FOLD not in roles:
        yield feature_shape(Feature(Role.FOLD, piece.fold))
    if piece.match:
        (x, y), arm = piece.match, min(2 * SPOT_DIAMETER, math.sqrt(piece.area) / 10)
        yield Shape((((x - arm, y), (x + arm, y)), ((x, y - arm), (x, y + arm))), False, FEATURE_STYLES[Role.MATCH])
    for feature in fitted(piece, (one for one in piece.features if one.role is Role.GRAIN)):
        if len(feature.points) == 2 and not piece.artwork:
            (x0, y0), (x1, y1) = feature.points
            head = min(math.dist((x0, y0), (x1, y1)) / 8, 15.0)
            pose = Affine.rigid(math.degrees(math.atan2(y1 - y0, x1 - x0)), False, x1, y1)
            yield Shape(
                (pose.points(((-head, head / 3), (0, 0), (-head, -head / 3))),), False, FEATURE_STYLES[Role.GRAIN]
            )


def grain_shaft(piece: Piece, angle: float) -> tuple[Point, Point]:
    """Where that grain shows: on the piece's own line, or else on the arrow that `piece_guides` gives it."""
    drawn = next((one.points for one in piece.features if _runs_at(one, angle)), None)
    return max(pairwise(drawn or _grain_arrow(piece, angle).lines[0]), key=lambda ends: math.dist(*ends))


def _runs_at(feature: Feature, angle: float) -> bool:
    if feature.role is not Role.GRAIN or len(feature.points) < 2:
        return False
    (x0, y0), (x1, y1) = max(pairwise(feature.points), key=lambda ends: math.dist(*ends))
    return abs(math.remainder(math.degrees(math.atan2(y1 - y0, x1 - x0)) - angle, 180)) < 2


def _grain_arrow(piece: Piece, angle: float) -> Shape:
    """In the piece's widest part, and off its middle, which the name takes."""
    reach = math.sqrt(piece.area)
    area = shapely.Polygon(piece.outline, piece.holes).simplify(reach / 100).buffer(0)
    room = shapely.maximum_inscribed_circle(
        area if area.area else shapely.Point(piece.outline[0]).buffer(1), reach / 30
    )
    pose = Affine.rigid(angle, False, *room.coords[0]) @ Affine.scaling(room.length)
    lines = ((-0.6, -0.65), (0.6, -0.65)), ((0.42, -0.58), (0.6, -0.65), (0.42, -0.72))
    return Shape(tuple(map(pose.points, lines)), False, FEATURE_STYLES[Role.GRAIN])


class Namer:
    """Finds where a name fits in a piece, clear of its holes, its grain line and, if they are drawn, its labels."""

    def __init__(self, *, avoid_labels: bool) -> None:
        self._avoid_labels = avoid_labels
        self._rooms: dict[tuple[str, str], _Room] = {}

    def caption(self, placed: Placement, text: str, largest: float, view: float = 0.0) -> Caption:
        """`view` is the direction, on the stock, of the reader's left-to-right."""
        if placed.piece.key not in self._rooms:
            self._rooms[placed.piece.key] = _Room(placed.piece, self._avoid_labels)
        room = self._rooms[placed.piece.key]
        level = room.fit(placed.matrix.inverse().direction(view), text, largest)
        best = max(level, room.fit(room.long_axis, text, largest / _WORTH_TURNING), key=lambda one: one.size)
        best = best if best.size > _WORTH_TURNING * level.size else level
        # Of the two ways to read along a line, the one that is not upside down.
        turn = 90 - (90 - round(placed.matrix.direction(best.angle) - view, 6)) % 180
        return Caption(text, placed.matrix.point(best.at), best.size, view + turn)


class _Room:
    def __init__(self, piece: Piece, avoid_labels: bool) -> None:
        left, bottom, right, top = bounds(piece.outline)
        self.reach = math.hypot(right - left, top - bottom)
        whole = shapely.Polygon(piece.outline).buffer(0).simplify(self.reach / 500)
        taken = [shape for feature in piece.features if (shape := _taken_by(feature, avoid_labels)) is not None]
        taken += [shapely.Point(piece.match).buffer(2 * SPOT_DIAMETER, quad_segs=2)] if piece.match else []
        free = whole.difference(shapely.union_all(taken)) if taken else whole
        self.free = free if free.area else shapely.box(left, bottom, right, top)
        widest = shapely.maximum_inscribed_circle(self.free)
        marks = [
            shapely.LineString(one.points) for one in piece.features if one.role is Role.MARK and len(one.points) > 1
        ]
        if 0 < len(marks) <= _MOST_MARKS_AVOIDED:
            clear = self.free.difference(shapely.union_all(shapely.buffer(marks, 0.5, quad_segs=1)))
            if clear.area and (circle := shapely.maximum_inscribed_circle(clear)).length > _LEAST_ROOM * widest.length:
                self.free, widest = clear, circle
        self.centre: Point = widest.coords[0]
        self.radius: float = widest.length
        a, b, c = shapely.get_coordinates(shapely.oriented_envelope(self.free))[:3]
        dx, dy = max(b - a, c - b, key=lambda side: math.hypot(*side))
        self.long_axis = math.degrees(math.atan2(dy, dx))
        self._chords: dict[float, tuple[float, float]] = {}

    def fit(self, angle: float, text: str, largest: float) -> Caption:
        angle = round(angle, 3) % 180
        axis = Affine.rigid(angle, False, *self.centre)
        if angle not in self._chords:
            self._chords[angle] = self._chord(axis)
        start, end = self._chords[angle]
        # One letter's width is left free at each end.
        letters = LETTER_WIDTH * (len(text) + 2)
        size = min(largest, self.radius, (end - start) / letters)
        # Where the piece is about as wide all along, as a strap is, the middle looks best.
        middle = axis.point(((start + end) / 2, 0))
        if self.free.boundary.distance(shapely.Point(middle)) < 0.9 * self.radius:
            middle = axis.point((min(max(0.0, start + size * letters / 2), end - size * letters / 2), 0))
        return Caption(text, middle, size, angle)

    def _chord(self, axis: Affine) -> tuple[float, float]:
        """How far the free room runs back and forth from its centre."""
        line = shapely.LineString(axis.points(((-self.reach, 0), (self.reach, 0))))
        crossings = shapely.get_coordinates(line.intersection(self.free.boundary)).tolist()
        along = [x for x, _ in axis.inverse().points(crossings)]
        return max((x for x in along if x < 0), default=0.0), min((x for x in along if x > 0), default=0.0)


def _taken_by(feature: Feature, avoid_labels: bool) -> shapely.Geometry | None:
    if feature.role is Role.HOLE:
        return shapely.Polygon(feature.points).buffer(0)
    if feature.role in (Role.GRAIN, Role.SLIT) and len(feature.points) > 1:
        return shapely.LineString(feature.points).buffer(0.5, quad_segs=1)
    if feature.role is Role.LABEL and avoid_labels:
        size = (feature.size or LABEL_HEIGHT) / CAP_HEIGHT
        length = LETTER_WIDTH * size * len(feature.text)
        corners = ((0, -size / 4), (length, -size / 4), (length, size), (0, size))
        return shapely.Polygon(Affine.rigid(feature.angle, False, *feature.points[0]).points(corners)).buffer(0)
    return None
