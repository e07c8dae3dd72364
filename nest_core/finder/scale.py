"""Signs that a drawing, or one piece of it, is not at its true size."""

import math
import re
from collections.abc import Iterator, Sequence
from statistics import median

import numpy as np
import shapely

from nest_core.finder.drawing import Text, Use
from nest_core.finder.evidence import Clue, Sureness, surest
from nest_core.finder.lines.figures import SLACK, Figure
from nest_core.finder.report import Report
from nest_core.finder.roles.stated import role_at
from nest_core.geometry.proximity import near
from nest_core.i18n import tr, translatable
from nest_core.model import Answer, Piece, Point, Role
from nest_core.model.affine import bounds
from nest_core.vocabulary import meanings

_UNITS = meanings("units")
_AREA = re.compile(rf"(?i){_UNITS['area']}\W*(\d+(?:[.,]\d+)?)\s*(?:sq\.? ?|кв\.? ?)?(mm|cm|dm|m|in|ft|мм|см|дм|м)")
_SIDE_MM = {"mm": 1, "cm": 10, "dm": 100, "m": 1000, "in": 25.4, "ft": 304.8, "мм": 1, "см": 10, "дм": 100, "м": 1000}
_GARMENT = re.compile(rf"(?i)\b{_UNITS['garment']}\b")
_SHORTENED = re.compile(rf"(?i)\b{meanings('breaks')['shortened']}")
_SMALLEST_GARMENT = 130.0
"""Millimetres: its largest piece. Dolls' clothes are smaller, so this is only a hint."""
_SMALLEST_LETTERS = 2.5
_USUAL_LENGTH = 600.0
_OVERLONG = 1.15
_USUAL_SCALES = 2, 2.5, 2.54, 4, 5, 10, 25.4
_DIMENSION_REACH = 60.0


def likely_factor(pieces: Sequence[Piece], factors: Sequence[float]) -> float:
    """Of `factors`, the one by which the pieces most likely have to be enlarged; else 1."""
    clues = surest([*_by_stated_areas(pieces), *_by_garment_words(pieces)])
    if not clues:
        return 1.0
    wanted, slack = median(clue.value for clue in clues), 1.25 if clues[0].sureness is Sureness.WORD else 4.0
    best = min(factors, key=lambda factor: abs(math.log(factor / wanted)))
    return best if 1 / slack < best / wanted < slack else 1.0


def _labels(piece: Piece) -> list[str]:
    return [piece.name, *(one.text for one in piece.features if one.role is Role.LABEL)]


def _by_stated_areas(pieces: Sequence[Piece]) -> Iterator[Clue[float]]:
    for piece in pieces:
        for found in filter(None, map(_AREA.search, _labels(piece))):
            if (area := float(found[1].replace(",", "."))) > 0 and piece.area > 0:
                yield Clue(math.sqrt(area / piece.area) * _SIDE_MM[found[2].lower()], Sureness.WORD)


def _by_garment_words(pieces: Sequence[Piece]) -> Iterator[Clue[float]]:
    boxes = [bounds(piece.outline) for piece in pieces]
    longest = max((max(right - left, top - bottom) for left, bottom, right, top in boxes), default=math.inf)
    if longest < _SMALLEST_GARMENT:
        letters = [one.size for piece in pieces for one in piece.features if one.role is Role.LABEL and one.size]
        is_garment = any(_GARMENT.search(label) for piece in pieces for label in _labels(piece))
        if is_garment and (not letters or max(letters) < 2 * _SMALLEST_LETTERS):
            yield Clue(_USUAL_LENGTH / longest, Sureness.HINT)


def drawn_to_scale(stated: dict[Figure, float]) -> float | None:
    """The factor by which all the dimensions exceed their lines, if it is one and the same."""
    ratios = [length / line.length for line, length in stated.items()]
    if not ratios or max(ratios) > 1.01 * min(ratios) or 1 / _OVERLONG < ratios[0] < _OVERLONG:
        return None
    is_usual = any(math.isclose(ratios[0], usual, rel_tol=0.005) for usual in _USUAL_SCALES)
    return median(ratios) if len(set(map(round, stated.values()))) > (1 if is_usual else 2) else None


def ask_about_scale(text: str, factor: float, at: Point, report: Report) -> None:
    corrected = Answer(tr("Scale it by {factor:.4g}", factor=factor), ("--scale", f"{factor:.5g}"))
    report.ask("scale", text, [Answer(tr("The drawing as it is"), ("--scale", "1")), corrected], at)


def shortened_by_dimension(outlines: Sequence[Figure], stated: dict[Figure, float]) -> dict[Figure, float]:
    """The outlines beside which a dimension says more than its line is long, with what it says."""
    overlong = [line for line, length in stated.items() if length > _OVERLONG * line.length]
    if drawn_to_scale(stated):
        return {}
    found: dict[Figure, tuple[float, Figure]] = {}
    for index, at in near([line.line for line in overlong], [one.polygon for one in outlines], _DIMENSION_REACH):
        line, outline = overlong[index], outlines[at]
        direction = np.subtract(line.points[-1], line.points[0]) / line.length
        along = (np.array(outline.points) - line.points[0]) @ direction
        miss = max(abs(along.min()), abs(along.max() - line.length))
        rank = miss + line.line.distance(outline.polygon)
        if miss <= _DIMENSION_REACH / 2 and rank < found.get(line, (math.inf,))[0]:
            found[line] = rank, outline
    return {outline: stated[line] for line, (_, outline) in found.items()}


def shows_a_break(outline: Figure, figures: Sequence[Figure], texts: Sequence[Text]) -> bool:
    """By a word, or by a zigzag right across a long piece."""
    if any(_SHORTENED.search(text.text) for text in texts):
        return True
    for line in (figure for figure in figures if not figure.closed and 4 < len(figure.points) < 40):
        ends = shapely.points([line.points[0], line.points[-1]])
        span = math.dist(line.points[0], line.points[-1])
        if 0 < span < outline.extent / 2 and not shapely.contains(outline.polygon.buffer(-10 * SLACK), ends).any():
            steps = np.diff(shapely.get_coordinates(line.line.simplify(SLACK)) @ np.array([1, 1j]))
            turns = np.angle(steps[1:] / steps[:-1])
            sharp = np.sign(turns[np.abs(turns) > 0.8])
            parts = shapely.get_parts(outline.polygon.difference(line.line.buffer(10 * SLACK)))
            if (np.diff(sharp) != 0).sum() >= 2 and (shapely.area(parts) > outline.area / 10).sum() > 1:
                return True
    return False


def ask_about_break(name: str, outline: Figure, length: float | None, report: Report, is_open: bool = False) -> None:
    if length:
        text = tr("{piece} is drawn shortened: its dimension says {length:g} mm.", piece=name, length=length)
    else:
        text = tr("{piece} seems to be drawn shortened, with a break.", piece=name)
    answers = [role_at(tr("Leave it out"), Use.IGNORE, outline.spot)]
    answers += [role_at(tr("Cut it as drawn"), Use.OUTLINE, outline.spot)] * (not is_open)
    text += " " + tr("It is left out until it is drawn whole, at its true length.")
    report.ask("scale", text, answers, outline.spot, name)
    report.leave_out(translatable("pieces that are drawn shortened"), [outline])
