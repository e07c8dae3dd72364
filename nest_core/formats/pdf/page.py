"""What a page draws: lines, words and pictures, in millimetres from its lower left corner."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import shapely
from shapely.affinity import translate

from nest_core.formats.pdf.curves import Box, Curve, shifted
from nest_core.model import Affine, Point
from nest_core.model.affine import bounds

EVERYWHERE: Box = (-math.inf, -math.inf, math.inf, math.inf)
PAGE_WIDE = 0.6
"""A box with this share of the paper's width and height is the page's printed area, and no part of the drawing."""

# In font sizes.
_SPACE = 0.17
_WIDEST_SPACE = 1.3
_SAME_PLACE = 0.25


class Paint(NamedTuple):
    stroke: str | None
    fill: str | None
    """Each as #rrggbb."""
    width: float
    dashes: tuple[float, ...]
    even_odd: bool
    is_opaque: bool
    layers: tuple[str, ...]
    """The innermost first."""

    @property
    def look(self) -> Hashable:
        """What stays the same on every page that shows a line."""
        return self.stroke or self.fill, bool(self.stroke), tuple(map(round, self.dashes)), self.layers


@dataclass(frozen=True, eq=False)
class Clip:
    window: Box = EVERYWHERE
    """What rectangular clips leave."""
    shape: shapely.Geometry | None = None
    """What the others do."""

    def moved(self, dx: float, dy: float) -> "Clip":
        return Clip(shifted(self.window, dx, dy), self.shape and translate(self.shape, dx, dy))


@dataclass(eq=False)
class Line:
    curve: Curve
    paint: Paint
    path: int
    """The same number on the subpaths of one path. A higher one is painted later."""
    clip: Clip
    hidden: shapely.Geometry | None = None
    """The white paint over it."""

    @property
    def reach(self) -> Box:
        return self.curve.reach

    def moved(self, dx: float, dy: float) -> "Line":
        hidden = self.hidden and translate(self.hidden, dx, dy)
        return Line(self.curve.moved(dx, dy), self.paint, self.path, self.clip, hidden)

    def along(self, curve: Curve) -> "Line":
        return Line(curve, self.paint, self.path, self.clip, self.hidden)


@dataclass(eq=False)
class Words:
    """Letters along one baseline."""

    letters: list[tuple[float, str]]
    """Each with its distance from `at`."""
    at: Point
    direction: Point
    length: float
    size: float
    """Of the font."""
    colour: str
    layers: tuple[str, ...]
    path: int
    clip: Clip

    @property
    def text(self) -> str:
        return " ".join("".join(letter for _, letter in self.letters).split())

    @property
    def reach(self) -> Box:
        return bounds([self.point(along, up) for along in (0, self.length) for up in (0, self.size)])

    @property
    def middle(self) -> Point:
        return self.point(self.length / 2, self.size / 3)

    def point(self, along: float, up: float) -> Point:
        (x, y), (cos, sin) = self.at, self.direction
        return x + along * cos - up * sin, y + along * sin + up * cos

    def moved(self, dx: float, dy: float) -> "Words":
        return replace(self, at=(self.at[0] + dx, self.at[1] + dy), letters=list(self.letters))

    def take(self, other: "Words") -> bool:
        """Adds words that go on from its own, or repeat their end. False if the other stands apart."""
        if (other.colour, other.layers) != (self.colour, self.layers) or not 0.7 < other.size / self.size < 1.4:
            return False
        (cos, sin), dx, dy = self.direction, other.at[0] - self.at[0], other.at[1] - self.at[1]
        along, slack = dx * cos + dy * sin, _SAME_PLACE * self.size
        is_in_line = math.dist(self.direction, other.direction) < 0.02 and abs(dy * cos - dx * sin) < slack
        if not is_in_line or not -slack < along < self.length + _WIDEST_SPACE * self.size:
            return False
        letters = [(along + place, letter) for place, letter in other.letters]
        if along < self.length - slack:
            first = next((one for one in letters if one[1].strip()), letters[0])
            if not any(abs(place - first[0]) < slack and letter == first[1] for place, letter in self.letters):
                return False
            letters = [one for one in letters if one[0] > self.length - slack / 2]
        self.letters += [(self.length, " ")] * (along > self.length + _SPACE * self.size) + letters
        self.length = max(self.length, along + other.length)
        return True


@dataclass(eq=False)
class Picture:
    source: Any
    """The image as the file holds it."""
    pixels: tuple[int, int]
    matrix: Affine
    """From the unit square."""
    path: int
    clip: Clip
    layers: tuple[str, ...]

    @property
    def reach(self) -> Box:
        return bounds(self.matrix.points(((0, 0), (1, 0), (1, 1), (0, 1))))

    def moved(self, dx: float, dy: float) -> "Picture":
        return replace(self, matrix=Affine(e=dx, f=dy) @ self.matrix)


Item = Line | Words | Picture


@dataclass(eq=False)
class Page:
    number: int
    paper: Box
    view: Box
    """The part of the paper that shows the drawing."""
    lines: list[Line] = field(default_factory=list)
    words: list[Words] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)

    @property
    def size(self) -> Point:
        return self.paper[2] - self.paper[0], self.paper[3] - self.paper[1]
