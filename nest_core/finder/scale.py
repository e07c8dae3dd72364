"""Signs that a drawing is not at its true size."""

import math
import re
from collections.abc import Iterator, Sequence
from statistics import median

from nest_core.finder.evidence import Clue, Sureness, surest
from nest_core.finder.lines.figures import Figure
from nest_core.finder.report import Report
from nest_core.finder.words import GARMENT
from nest_core.i18n import tr
from nest_core.model import Answer, Piece, Point, Role
from nest_core.model.affine import bounds
from nest_core.vocabulary import meanings

_UNITS = meanings("units")
AREA = re.compile(rf"(?i){_UNITS['area']}\W*(\d+(?:[.,]\d+)?)\s*(?:sq\.? ?|кв\.? ?)?(mm|cm|dm|m|in|ft|мм|см|дм|м)")
_SIDE_MM = {"mm": 1, "cm": 10, "dm": 100, "m": 1000, "in": 25.4, "ft": 304.8, "мм": 1, "см": 10, "дм": 100, "м": 1000}
_SMALLEST_GARMENT = 130.0
"""Millimetres: its largest piece. Dolls' clothes are smaller, so this is only a hint."""
_SMALLEST_LETTERS = 2.5
_USUAL_LENGTH = 600.0
OVERLONG = 1.15
_USUAL_SCALES = 2, 2.5, 2.54, 4, 5, 10, 25.4


def likely_factor(pieces: Sequence[Piece], factors: Sequence[float], has_no_unit: bool) -> float:
    """Of `factors`, the one by which the pieces most likely have to be enlarged; else 1."""
    clues = surest([*_by_stated_areas(pieces), *_by_garment_size(pieces, has_no_unit)])
    if not clues:
        return 1.0
    wanted, slack = median(clue.value for clue in clues), 1.25 if clues[0].sureness is Sureness.WORD else 4.0
    best = min(factors, key=lambda factor: abs(math.log(factor / wanted)))
    return best if 1 / slack < best / wanted < slack else 1.0


def _labels(piece: Piece) -> list[str]:
    return [piece.name, *(one.text for one in piece.features if one.role is Role.LABEL)]


def _by_stated_areas(pieces: Sequence[Piece]) -> Iterator[Clue[float]]:
    for piece in pieces:
        for found in filter(None, map(AREA.search, _labels(piece))):
            if (area := float(found[1].replace(",", "."))) > 0 and piece.area > 0:
                yield Clue(math.sqrt(area / piece.area) * _SIDE_MM[found[2].lower()], Sureness.WORD)


def _by_garment_size(pieces: Sequence[Piece], has_no_unit: bool) -> Iterator[Clue[float]]:
    boxes = [bounds(piece.outline) for piece in pieces]
    longest = max((max(right - left, top - bottom) for left, bottom, right, top in boxes), default=math.inf)
    if longest < _SMALLEST_GARMENT:
        letters = [one.size for piece in pieces for one in piece.features if one.role is Role.LABEL and one.size]
        is_garment = any(GARMENT.search(label) for piece in pieces for label in _labels(piece))
        has_grain = any(one.role is Role.GRAIN for piece in pieces for one in piece.features)
        if (is_garment or (has_no_unit and has_grain)) and (not letters or max(letters) < 2 * _SMALLEST_LETTERS):
            yield Clue(_USUAL_LENGTH / longest, Sureness.HINT)


def drawn_to_scale(stated: dict[Figure, float]) -> float | None:
    """The factor by which all the dimensions exceed their lines, if it is one and the same."""
    ratios = [length / line.length for line, length in stated.items()]
    if not ratios or max(ratios) > 1.01 * min(ratios) or 1 / OVERLONG < ratios[0] < OVERLONG:
        return None
    is_usual = any(math.isclose(ratios[0], usual, rel_tol=0.005) for usual in _USUAL_SCALES)
    return median(ratios) if len(set(map(round, stated.values()))) > (1 if is_usual else 2) else None


def ask_about_scale(text: str, factor: float, at: Point, report: Report) -> None:
    corrected = Answer(tr("Scale it by {factor:.4g}", factor=factor), ("--scale", f"{factor:.5g}"))
    report.ask("scale", text, [Answer(tr("The drawing as it is"), ("--scale", "1")), corrected], at)
