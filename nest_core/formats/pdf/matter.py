"""Which pages hold no pattern: instructions, covers, overviews, and the same sheet again on other paper."""

import math
import re
from collections.abc import Collection, Iterable, Sequence
from enum import Enum, auto
from functools import cached_property

import numpy as np
import shapely

from nest_core.formats.pdf.curves import area_of, overlap, spans
from nest_core.formats.pdf.page import Line, Page, Words
from nest_core.formats.pdf.tiles.order import is_label
from nest_core.formats.pdf.tiles.sheet import Sheet
from nest_core.geometry.chains import join
from nest_core.geometry.proximity import near
from nest_core.vocabulary import meanings

_CUTTING = re.compile(rf"(?i)\b{meanings('furniture')['cutting']}|\b[xх×]\s?\d\b|\b\d\s?[xх×]\b")
_LETTERS = re.compile(r"[^\W\d_]{2,}|[\u3040-\u9fff]")
_SENTENCE = 5
"""Words in a line of running text. A label has fewer."""
_PROSE, _FEW_WORDS = 60, 20
_LARGEST_BOOKLET = 450.0
"""Millimetres. Instructions are not printed on paper longer than A3."""
_PIECE, _LARGE_PIECE = 60.0, 130.0
_PHOTOS = 0.12
"""Of the page."""
_COMPARED = 10
_SHRUNKEN = 0.75


class Matter(Enum):
    INSTRUCTIONS = auto()
    DOUBTFUL = auto()
    """Taken for instructions, though it has a shape that could be a piece."""
    OVERVIEW = auto()
    COPY = auto()


def is_prose(page: Page) -> bool:
    return max(page.size) <= _LARGEST_BOOKLET and _running_words(page.words) >= _PROSE


def _running_words(words: Iterable[Words]) -> int:
    counts = (len(_LETTERS.findall(one.text)) for one in words)
    return sum(count for count in counts if count >= _SENTENCE)


class _Signs:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.page = sheet, sheet.tiles[0].page
        self.is_large = len(sheet.tiles) > 1 or max(self.page.size) > _LARGEST_BOOKLET

    @cached_property
    def shapes(self) -> list[tuple[shapely.Geometry, bool]]:
        """The hull of each run of lines, the largest first, with whether it is closed."""
        lines = [line for line in self.sheet.lines if not _is_border(line, self.page)]
        lines = [line for line in lines if line.paint.stroke or not line.curve.is_rectangle]  # Bars behind headings.
        rings = [(line.curve.points, True) for line in lines if line.curve.closed]
        loose = [line for line in lines if not line.curve.closed]
        chains = join([line.curve.points for line in loose], 0.3, [line.paint.look for line in loose])
        runs = [*rings, *((chain.points, chain.closed) for chain in chains)]
        hulls = [(shapely.multipoints(points).convex_hull, closed) for points, closed in runs if len(points) > 2]
        return sorted((one for one in hulls if one[0].area > 0), key=lambda one: -one[0].area)

    @cached_property
    def forms(self) -> np.ndarray:
        """For each shape that is no rectangle, its size, and two ratios that no turn, mirror or scale changes."""
        rows = []
        for hull, _ in self.shapes[: 30 * _COMPARED]:
            box = hull.oriented_envelope
            if hull.area < 0.99 * box.area:
                rows.append((hull.length, hull.area / hull.length**2, hull.area / box.area))
        return np.array(rows).reshape(-1, 3)

    def closed_from(self, extent: float) -> list[shapely.Geometry]:
        pictures = [shapely.box(*picture.reach) for picture in self.sheet.pictures]
        found = [hull for hull, closed in self.shapes if closed and _extent(hull) >= extent]
        framing = {a for a, b in near(found, pictures, 0.0) if found[a].area < 2 * pictures[b].area}
        return [hull for index, hull in enumerate(found) if index not in framing]

    @cached_property
    def has_piece(self) -> bool:
        """A large shape with no prose in it: labelled for cutting, or unlike any box."""
        for hull in self.closed_from(_PIECE):
            inside = [words for words in self.sheet.words if shapely.contains_xy(hull, *words.middle)]
            is_labelled = any(_CUTTING.search(one.text) and not _running_words([one]) for one in inside)
            is_shaped = _extent(hull) >= _LARGE_PIECE and hull.area < 0.95 * hull.oriented_envelope.area
            if (is_labelled or is_shaped) and _running_words(inside) < _PROSE:
                return True
        return False

    @property
    def has_photos(self) -> bool:
        shown = sum(area_of(overlap(picture.reach, self.page.paper)) for picture in self.page.pictures)
        return shown > _PHOTOS * area_of(self.page.paper)

    @cached_property
    def pens(self) -> set[tuple[str | None, float]]:
        return {(line.paint.stroke, round(line.paint.width, 1)) for line in self.sheet.lines if line.paint.stroke}


def _extent(shape: shapely.Geometry) -> float:
    left, bottom, right, top = shape.bounds
    return float(max(right - left, top - bottom))


def _is_border(line: Line, page: Page) -> bool:
    return line.curve.is_rectangle and spans(line.reach, page.paper, 0.85) and spans(page.paper, line.reach, 0.95)


def front_matter(sheets: Sequence[Sheet], fellows: Collection[int]) -> dict[Sheet, Matter]:
    """`fellows` are the pages that are framed as the tiles are. Something is always left to read."""
    if len(sheets) < 2:
        return {}
    signs = [_Signs(sheet) for sheet in sheets]
    large = sorted((one for one in signs if one.is_large), key=lambda one: len(one.sheet.tiles))
    found: dict[Sheet, Matter] = {}
    for index, one in enumerate(large):
        others = (other for other in large[:index] if other.sheet not in found)
        if any(math.dist(other.page.size, one.page.size) > 1 and _is_copy(one, other) for other in others):
            found[one.sheet] = Matter.COPY
    pens = {pen for one in large for pen in one.pens}
    originals = large or sorted(signs, key=lambda one: -one.forms[:1, 0].sum())[:_COMPARED]
    for one in (one for one in signs if len(one.sheet.tiles) == 1 and one.sheet not in found):
        if any(other is not one and _is_overview(one, other) for other in originals):
            found[one.sheet] = Matter.OVERVIEW
        elif one.is_large:
            continue
        elif large and one.page.number not in fellows and _is_map(one, large):
            found[one.sheet] = Matter.OVERVIEW
        elif not one.has_piece and _is_reading(one, pens, one.page.number in fellows):
            is_doubtful = one.closed_from(_LARGE_PIECE if is_prose(one.page) else _PIECE)
            found[one.sheet] = Matter.DOUBTFUL if is_doubtful else Matter.INSTRUCTIONS
    if not any(one.closed_from(0) or one.is_large for one in signs if one.sheet not in found):
        return {sheet: matter for sheet, matter in found.items() if matter in (Matter.OVERVIEW, Matter.COPY)}
    return found


def _is_reading(one: _Signs, pens: set[tuple[str | None, float]], is_fellow: bool) -> bool:
    """Beside a sheet, a page must look like the sheet to be taken for more of it."""
    if is_prose(one.page) or one.has_photos:
        return True
    is_alike = one.pens & pens and _running_words(one.sheet.words) < _FEW_WORDS
    return bool(pens and not is_fellow and not is_alike and (one.sheet.words or one.sheet.lines))


def _is_map(one: _Signs, large: Sequence[_Signs]) -> bool:
    """It bears the labels of the tiles."""
    tiles = sum(len(other.sheet.tiles) for other in large)
    labels = {words.text for words in one.sheet.words if is_label(words)}
    borne = {words.text for other in large for tile in other.sheet.tiles for words in tile.page.words}
    return tiles > 3 and len(labels & borne) >= 0.8 * tiles


def _scales(small: _Signs, original: _Signs, slack: float) -> list[np.ndarray]:
    """For each of the original's largest shapes, the scales at which the other page has it."""
    found = []
    for size, *ratios in original.forms[:_COMPARED]:
        is_alike = (abs(small.forms[:, 1:] / ratios - 1) < slack).all(axis=1)
        found.append(small.forms[is_alike, 0] / size)
    return found


def _is_overview(one: _Signs, original: _Signs) -> bool:
    scales = _scales(one, original, 0.02)
    needed = max(len(scales) / 2, min(len(scales), 2), 1 if original.is_large else 2)
    candidates = (scale for own in scales for scale in own if scale < _SHRUNKEN)
    return any(sum((abs(own / scale - 1) < 0.015).any() for own in scales) >= needed for scale in candidates)


def _is_copy(one: _Signs, original: _Signs) -> bool:
    ways = (_scales(one, original, 0.005), _scales(original, one, 0.005))
    return all(len(scales) and all((abs(own - 1) < 0.003).any() for own in scales) for scales in ways)
