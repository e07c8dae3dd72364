"""Drawing what was read, for the large picture and for the thumbnails."""

import math
from collections.abc import Iterator
from dataclasses import replace

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPixmap

from nest_core.marker.picture.pattern import CUT, LEFT_OUT, ROLES, coloured
from nest_core.model import Affine, Point, Question, Role
from nest_core.model.affine import bounds
from nest_core.style import INK, WHITE, Style
from nest_core.window.widgets import theme
from nest_core.window.widgets.artist import Artist, body_of, path_of
from nest_core.window.widgets.canvas import Box
from nest_core.window.work.reading import Drawn, Reading

PAPER = Style(CUT.stroke, CUT.width, fill="#e9f2fb", opacity=0.93)
NOT_CUT = Style("#8b939e", fill="#f1f1f1", opacity=0.45)
LEFT = replace(LEFT_OUT, stroke="#868e99")
GRAIN = ROLES[Role.GRAIN][1]
ASSUMED_GRAIN = Style("#6b7785", dashes=(3, 3))
FOLD = replace(ROLES[Role.FOLD][1], width=3.0, dashes=(5, 1.5, 1, 1.5))
_DRAWN_GRAIN = Style("#a9b2bd")
_MARKS_A_STEP = 100
_MOST_IN_THUMBNAIL = 60


def draw_piece(artist: Artist, drawn: Drawn, style: Style) -> Iterator[None]:
    if not artist.path(body_of(drawn.piece), style, drawn.shift):
        return
    for number, feature in enumerate(drawn.piece.features):
        if feature.role not in (Role.LABEL, Role.HOLE, Role.GRAIN):
            artist.shape(coloured(feature), drawn.shift)
        elif feature.role is Role.GRAIN:
            artist.path(path_of((feature.points,), False), _DRAWN_GRAIN, drawn.shift)
        if not number % _MARKS_A_STEP:
            yield
    if drawn.fold:
        artist.sketch(drawn.fold, FOLD, drawn.shift)
    draw_arrow(artist, drawn, drawn.grain, ASSUMED_GRAIN if drawn.grain_is_assumed else GRAIN)
    artist.caption(drawn.name, drawn.shift)


def arrow_pose(drawn: Drawn, grain: float) -> tuple[Affine, float]:
    """From the middle of the arrow, along it, to the picture; and half its length."""
    (x0, y0), (x1, y1) = drawn.arrow
    return drawn.shift @ Affine.rigid(grain, False, (x0 + x1) / 2, (y0 + y1) / 2), math.dist(*drawn.arrow) / 2


def draw_arrow(artist: Artist, drawn: Drawn, grain: float, style: Style) -> None:
    pose, half = arrow_pose(drawn, grain)
    head = min(half / 2, 9 / artist.view.scale)
    artist.sketch(((-half, 0), (half, 0)), style, pose)
    tip = (half, 0), (half - head, head / 2.5), (half - head, -head / 2.5)
    artist.sketch(tip, Style(fill=style.stroke), pose, closed=True)


def draw_badge(artist: Artist, point: Point, text: str, radius: float = 10) -> None:
    artist.dot(point, radius, Style(WHITE, 1.5, fill=theme.QUESTION_MARK))
    artist.text(text, artist.view.point(point), round(1.2 * radius), INK)


def box_of(drawn: Drawn) -> Box:
    left, bottom, right, top = drawn.box
    return bounds(drawn.shift.points(((left, bottom), (right, top))))


def piece_of(reading: Reading, question: Question) -> int | None:
    return next((row.index for row in reading.rows if question.piece in (row.cut.name, row.cut.title)), None)


def place_of(reading: Reading, question: Question) -> Point | None:
    """In the picture. None for a question about the whole pattern."""
    if (index := piece_of(reading, question)) is None:
        return question.at
    drawn = reading.pieces[index]
    # A question about the whole piece may point at its middle, where the name is.
    is_on_name = question.at and math.dist(question.at, drawn.name.at) < 2 * drawn.name.size
    return drawn.shift.point(drawn.arrow[0] if is_on_name or not question.at else question.at)


def thumbnail(
    pieces: tuple[Drawn, ...], side: int, density: float, style: Style = PAPER, spot: Point | None = None
) -> QPixmap:
    pixmap = QPixmap(round(side * density), round(side * density))
    pixmap.setDevicePixelRatio(density)
    pixmap.fill(Qt.GlobalColor.transparent)
    pieces = pieces[:_MOST_IN_THUMBNAIL]
    corners = [corner for box in map(box_of, pieces) for corner in (box[:2], box[2:])]
    left, bottom, right, top = bounds([*corners, *([spot] if spot else [])] or [(0, 0)])
    scale = (side - (10 if spot else 4)) / max(right - left, top - bottom, 1.0)
    view = Affine(scale, 0, 0, -scale, (side - scale * (left + right)) / 2, (side + scale * (bottom + top)) / 2)
    with QPainter(pixmap) as painter:
        artist = Artist(painter, view, QRectF(0, 0, side, side))
        for drawn in pieces:
            artist.path(body_of(drawn.piece), style, drawn.shift)
            if drawn.fold:
                artist.sketch(drawn.fold, Style(FOLD.stroke, 2.0), drawn.shift)
        if spot:
            artist.dot(spot, 4, Style(INK, fill=theme.QUESTION_MARK))
    return pixmap
