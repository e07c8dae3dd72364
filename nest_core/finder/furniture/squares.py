"""Test squares. They check the scale, and are neither pieces nor holes."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import shapely

from nest_core.finder.drawing import Stroke, Text
from nest_core.finder.furniture.guides import MEASURE, baseline, millimetres
from nest_core.finder.lines.enclosure import SMALL, Enclosure
from nest_core.finder.lines.figures import SLACK, Figure, join_strokes
from nest_core.finder.report import Report
from nest_core.finder.scale import ask_about_scale
from nest_core.i18n import tr
from nest_core.model import Question
from nest_core.vocabulary import meanings

LARGEST_TEST_BOX = 210.0
TEST_WORDS = re.compile(rf"(?i)\b{meanings('furniture')['test']}\b")
_USUAL_SIDES = (20, 25.4, 30, 40, 50, 50.8, 76.2, 100, 101.6)
_SCALE_ERROR = 0.01
_NESTED = 0.45
"""A square in other units, drawn inside the first, has at least this share of its side."""
_BY = re.compile(r"\s*[xх×*]")


def is_test_square(
    ring: Figure, rings: Enclosure, texts: Sequence[Text], tree: shapely.STRtree, report: Report
) -> bool:
    """`tree` holds the baselines of the texts. A square that does not measure what it says raises a question."""
    if not ring.is_rectangle or not SMALL / 2 < ring.extent <= LARGEST_TEST_BOX:
        return False
    boxes = [ring, *(one for one in rings.within[ring] if one.is_rectangle and one.extent > _NESTED * ring.extent)]
    if len(boxes) > 4 or sum(one.extent > SMALL for one in rings.within[ring]) > 3:
        return False
    inside, around = (
        " ".join(texts[index].text for index in sorted(tree.query(ring.polygon, "dwithin", reach)))
        for reach in (0, SMALL)
    )
    is_square = abs(ring.width - ring.height) < SLACK * 5
    is_nest = is_square and any(abs(box.width - box.height) < SLACK * 5 and box.area < ring.area for box in boxes)
    caption = around if is_square and (is_nest or not inside) else inside
    stated = _lengths(caption) or (_lengths(around) if is_square and TEST_WORDS.search(caption) else [])
    smaller = [one for one in rings.within[ring] if one.is_rectangle and one.extent > SMALL]
    factor, length, side = _best_factor(stated, [*boxes, *smaller]) if stated else (math.nan, 0.0, 0.0)
    is_true = abs(factor - 1) <= _SCALE_ERROR
    is_usual = any(abs(one - usual) < SLACK for one in stated or [ring.extent] for usual in _USUAL_SIDES)
    is_bare = _is_bare(caption if is_nest else inside)
    is_in_two_units = len(boxes) > 1 and len(set(stated)) > 1 and _agreeing(stated, boxes, factor) == len(set(stated))
    is_named = TEST_WORDS.search(caption) and (is_square or is_true or _agreeing(stated, boxes, factor) > 1)
    if smaller and not _agreeing(stated, [ring], factor):
        return False  # The words are about a smaller one.
    if rings.around[ring]:
        is_named = is_named and (bool(stated) or is_usual)  # A hole may lie beside the word "check".
    if not (is_named or (is_usual and (is_in_two_units or (is_square and is_bare)))):
        return False
    if stated and not is_true:
        text = tr(
            "{path}: the scale seems wrong: a test square of {stated:g} mm measures {size:.1f} mm. Which is right?",
            path=report.source,
            stated=length,
            size=side,
        )
        ask_about_scale(text, factor, ring.spot, report)
    return True


def is_caption(text: str) -> bool:
    """Of a text beside a test square."""
    return bool(TEST_WORDS.search(text) or _is_bare(text))


def _is_bare(text: str) -> bool:
    return bool(_lengths(text)) and not MEASURE.sub("", text).strip(" xх×*/")


def _lengths(caption: str) -> list[float]:
    """In "4 x 2 in" the first number has the unit of the second."""
    found, unit = [], None
    for measure in reversed(list(MEASURE.finditer(caption))):
        unit = measure[2] or (unit if _BY.match(caption, measure.end()) else None)
        found += [millimetres(measure, unit)] if unit else []
    return [length for length in reversed(found) if length]


def _best_factor(stated: Sequence[float], boxes: Sequence[Figure]) -> tuple[float, float, float]:
    """The factor that makes the most lengths true, and of those the nearest to 1; with a length and its side."""
    pairs = [(length / side, length, side) for length in stated for box in boxes for side in (box.width, box.height)]
    return max(pairs, key=lambda pair: (_agreeing(stated, boxes, pair[0]), -abs(math.log(pair[0]))))


def _agreeing(stated: Sequence[float], boxes: Sequence[Figure], factor: float) -> int:
    sides = [side * factor for box in boxes for side in (box.width, box.height)]
    return sum(any(abs(side / length - 1) < _SCALE_ERROR / 2 for side in sides) for length in set(stated))


def questions_about_squares(strokes: Sequence[Stroke], texts: Sequence[Text], source: str) -> list[Question]:
    """For a page that holds no pieces. Only a square that is called a test counts: a sketch has measures too."""
    report, tree = Report(source), shapely.STRtree([baseline(text) for text in texts])
    named = [baseline(text) for text in texts if TEST_WORDS.search(text.text)]
    rings = Enclosure([one for one in join_strokes(strokes, SLACK) if one.is_rectangle] if named else [])
    found: list[Figure] = []
    for ring in sorted(rings.around, key=lambda ring: -ring.area):
        is_new = not set(rings.around[ring]).intersection(found)
        if is_new and shapely.dwithin(ring.polygon, named, SMALL).any():
            found += [ring] * is_test_square(ring, rings, texts, tree, report)
    return [replace(question, at=None) for question in report.questions]
