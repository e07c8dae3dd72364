"""Where each sheet and the summary go on the canvas. Millimetres with Y up, from the top left corner of it all."""

import math
import textwrap
from dataclasses import dataclass

from nest_core.marker import summary
from nest_core.marker.picture.material import extent
from nest_core.model import Affine, Layout, Point, StockKind
from nest_core.options.wording import plain
from nest_core.style import FAINT_INK, INK, LETTER_WIDTH

Box = tuple[float, float, float, float]

# The larger side of a sheet is this many small letters long.
_LETTERS_A_SHEET = 85.0
_EMPTY_LETTER = 4.0
# These are in small letters.
_PADDING = 3.5
_LEAST_WIDTH = 42.0
_BETWEEN_PAGES = 2.0
_LINE_SPACING = 1.45
# The shape of a screen, which a grid of sheets tries to fill.
_ASPECT = 1.5


@dataclass(frozen=True)
class Paragraph:
    text: str
    colour: str = FAINT_INK
    size: float = 1.1
    """In small letters."""
    bold: bool = False


@dataclass(frozen=True)
class TextLine:
    look: Paragraph
    text: str
    at: Point


@dataclass(frozen=True)
class Arrangement:
    letter: float
    frames: list[Affine]
    """From each sheet's own coordinates to the canvas."""
    pages: list[Box]
    """One for each sheet; the first also holds the summary."""
    blocks: list[list[TextLine]]
    """No block of text spans two pages, so that each moves with its page."""


def letter_for(longest: float, across: float) -> float:
    """A long roll is read a screen at a time, so its length counts only up to a point."""
    return min(longest, 3 * across) / _LETTERS_A_SHEET if across < longest else longest / _LETTERS_A_SHEET


def arrange(layout: Layout, paragraphs: list[Paragraph]) -> Arrangement:
    boxes = [extent(sheet) for sheet in layout.sheets]
    width = max((box[2] - box[0] for box in boxes), default=0.0)
    height = max((box[3] - box[1] for box in boxes), default=0.0)
    letter = letter_for(max(width, height), height) or _EMPTY_LETTER
    padding, between = _PADDING * letter, _BETWEEN_PAGES * letter
    width = max(width, _LEAST_WIDTH * letter)
    has_roll = any(sheet.stock.kind is StockKind.ROLL for sheet in layout.sheets)
    columns = 1 if has_roll and width > height else max(1, round(math.sqrt(_ASPECT * len(boxes) * height / width)))

    several = len(boxes) > 1
    lines, top = set_text(paragraphs if several or not boxes else [], (padding, -padding), width, letter)
    frames, pages = [], [] if boxes else [(0.0, top - padding, width + 2 * padding, 0.0)]
    blocks, top = [lines] if lines else [], top if several else 0.0
    for index, (left, bottom, right, upper) in enumerate(boxes):
        if index and index % columns == 0:
            top = min(page[1] for page in pages) - between
        x = index % columns * (width + 2 * padding + between)
        title = Paragraph(summary.sheet_title(layout, index), INK, 1.8, bold=True)
        heading = [title, Paragraph(summary.sheet_subtitle(layout.sheets[index]), INK, 1.4)]
        own, y = set_text(heading if several else heading + paragraphs, (x + padding, top - padding / 2), width, letter)
        blocks.append(own)
        y -= 1.8 * letter
        frames.append(Affine(e=x + padding - left, f=y - upper))
        page_width = max(right - left, _LEAST_WIDTH * letter) if index else width
        pages.append((x, y - (upper - bottom) - 1.3 * padding, x + page_width + 2 * padding, top if index else 0.0))
    return Arrangement(letter, frames, pages, blocks)


def set_text(paragraphs: list[Paragraph], corner: Point, width: float, letter: float) -> tuple[list[TextLine], float]:
    """The lines, set downward from a top left corner, and the height at which they end."""
    lines, (x, y) = [], corner
    for paragraph in paragraphs:
        size = paragraph.size * letter
        for words in textwrap.wrap(
            plain(paragraph.text), int(width / (LETTER_WIDTH * size * (1.1 if paragraph.bold else 1)))
        ):
            y -= _LINE_SPACING * size
            lines.append(TextLine(paragraph, words, (x, y)))
    return lines, y
