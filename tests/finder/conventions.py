"""Known garments and shoes, drawn in a seeded mixture of the conventions that real patterns use, as SVG or DXF."""

import math
import random
from dataclasses import dataclass, field
from html import escape
from itertools import pairwise

import ezdxf
import shapely
from shapely import affinity

from nest_core.model import Affine
from tests.formats.svg.drawings import svg


def curve(*controls):
    steps = [step / 12 for step in range(1, 13)]
    return [
        tuple((1 - t) ** 2 * a + 2 * t * (1 - t) * b + t**2 * c for a, b, c in zip(*controls, strict=True))
        for t in steps
    ]


# Each has its grain upright, a straight left edge, and room round its middle.
SHAPES = {
    "Front": [(0, 0), (250, 10), (265, 330), *curve((265, 330), (170, 350), (210, 500)), (85, 540), (0, 450)],
    "Leg": [(0, 0), (210, 0), (290, 620), *curve((290, 620), (230, 650), (225, 860)), (0, 880)],
    "Quarter": [(0, 0), (230, 0), *curve((230, 0), (225, 130), (130, 150)), *curve((130, 150), (70, 120), (0, 190))],
    "Vamp": [(0, 0), *curve((0, 0), (170, -10), (190, 110)), (165, 250), *curve((165, 250), (80, 170), (0, 215))],
}
GRAIN_WORDS = ("Grainline", "долевая", "Fadenlauf", "Droit fil", "Hilo")
FOLD_WORDS = ("Place on fold", "Сгиб", "Stoffbruch", "Au pli", "Doblez")
PAIR_WORDS = ("Cut 2", "2 дет.", "2x zuschneiden", "Couper 2 fois", "Cortar 2", "cut twice", "Cut 1 pair")
SIZE_NAMES = (("S", "M", "L"), ("36", "38", "40"), ("8", "10", "12"))
COLOURS = ("#dd2222", "#118822", "#2233cc")
DASHES = ((), (8, 3), (2, 2))
LETTERS = {
    "L": [(0, 0), (10, 0), (10, 3), (3, 3), (3, 16), (0, 16)],
    "T": [(4, 0), (7, 0), (7, 13), (11, 13), (11, 16), (0, 16), (0, 13), (4, 13)],
    "F": [(0, 0), (3, 0), (3, 7), (8, 7), (8, 10), (3, 10), (3, 13), (10, 13), (10, 16), (0, 16)],
}


@dataclass
class Line:
    points: list
    closed: bool = False
    fill: str = ""
    stroked: bool = True
    colour: str = "#000000"
    dashes: tuple = ()
    layer: str = "Pattern"
    markers: bool = False
    holes: tuple = ()


@dataclass
class Word:
    text: str
    at: tuple
    angle: float = 0.0
    layer: str = "Pattern"


@dataclass
class Truth:
    """What a cutter would read in one piece."""

    name: str
    outlines: dict
    """By size."""
    grain: float = 0.0
    cut: tuple = (1, 0)
    is_half: bool = False
    holes: int = 0
    notches: int = 0
    used: list = field(default_factory=list)


class Sheet:
    def __init__(self, seed, kind):
        self.rng, self.kind, self.items, self.pose = random.Random(f"{kind} {seed}"), kind, [], Affine()
        rng = self.rng
        self.stacking = rng.choice((None, None, None, "layer", "colour", "dash"))
        self.sizes = rng.choice(SIZE_NAMES) if self.stacking else ("",)
        self.truths = []
        for number, name in enumerate(rng.sample(sorted(SHAPES), rng.randint(1, 3))):
            angle = rng.choice((0, 90, rng.uniform(0, 360)))
            self.pose = Affine.rigid(angle, False, 1100 + 2100 * number, 1400)
            self.truths.append(self._piece(name, angle))
        self.pose = Affine()
        self._furniture()

    def line(self, points, closed=False, holes=(), **style):
        holes = tuple(self.pose.points(hole) for hole in holes)
        self.items.append(Line(list(self.pose.points(points)), closed, holes=holes, **style))

    def word(self, text, at, angle=0.0):
        self.items.append(Word(text, self.pose.point(at), self.pose.direction(angle)))

    def _choose(self, truth, *ways, svg_only=()):
        way = self.rng.choice(ways + svg_only * (self.kind == "svg"))
        truth.used.append(way)
        return way

    def _piece(self, name, angle):
        shape = affinity.scale(shapely.Polygon(SHAPES[name]), *[self.rng.uniform(0.9, 1.2)] * 2, origin=(0, 0))
        truth = Truth(name, {}, (angle + 90) % 180)
        _, _, width, height = shape.bounds
        for number, size in enumerate(self.sizes):
            graded = affinity.scale(shape, 1 + 0.05 * number, 1 + 0.03 * number, origin=(0, height / 3))
            truth.outlines[size] = shapely.Polygon(self.pose.points(graded.exterior.coords))
            self._size(graded, number) if size else self._outline(shape, truth)
        self._grain(0.3 * width, 0.2 * height, 0.55 * height, truth)
        self.word(name, (0.45 * width, 0.45 * height))
        self._count(width, height, truth)
        self._inside(width, height, truth)
        return truth

    def _size(self, shape, number):
        self.line(shape.exterior.coords[:-1], True, **self._look(number))

    def _look(self, number):
        name = self.sizes[number]
        looks = {"layer": f"Size {name}" if name == "8" or name in ("10", "12") else name}
        looks |= {"colour": COLOURS[number], "dashes": DASHES[number]}
        key = self.stacking.replace("dash", "dashes")
        return {key: looks[key]}

    def _outline(self, shape, truth):
        ring = shape.exterior.coords[:]
        way = self._choose(truth, "closed", "fragments", "with a seam", svg_only=("ribbon", "slivers", "band"))
        inner = shape.buffer(-10, join_style="mitre").exterior.coords[:-1]
        if way == "fragments":
            cuts = [0, *sorted(self.rng.sample(range(1, len(ring) - 1), 3)), len(ring) - 1]
            for start, end in pairwise(cuts):
                self.line(ring[start : end + 1][:: self.rng.choice((1, -1))])
        elif way == "ribbon":
            band = shape.exterior.buffer(self.rng.uniform(0.1, 1), join_style="mitre")
            self.line(band.exterior.coords[:-1], True, [band.interiors[0].coords[:-1]], fill="#000000", stroked=False)
        elif way == "slivers":
            for start, end in pairwise((0, 1, len(ring) // 2, len(ring) - 1)):
                ends = self.rng.choice(("flat", "round"))
                sliver = shapely.LineString(ring[start : end + 1]).buffer(0.2, cap_style=ends, join_style="mitre")
                self.line(sliver.exterior.coords[:-1], True, fill="#000000", stroked=False)
        elif way == "band":
            self.line(ring[:-1], True, [inner], fill="#dddddd")
        else:
            self.line(ring[:-1], True)
        if way == "with a seam":
            self.line(inner, True, dashes=(5, 3))
            spot = shapely.LinearRing(inner).interpolate(self.rng.random(), normalized=True)
            for radius in (1.2, 3):
                self.line(spot.buffer(radius).exterior.coords[:-1], True)
            truth.notches = 1

    def _grain(self, x, low, high, truth):
        way = self._choose(
            truth, "solid heads", "open heads", "barbs", "one stroke", "hollow", "bare", svg_only=("markers",)
        )
        long = self.rng.uniform(6, 12)
        heads = [
            [(x - long / 3, y + step), (x, y), (x + long / 3, y + step)] for y, step in ((low, long), (high, -long))
        ]
        if way == "hollow":
            side = [(x, low), (x + 6, low + 14), (x + 1.5, low + 14), (x + 1.5, high - 14), (x + 6, high - 14)]
            self.line([*side, (x, high), *((2 * x - a, b) for a, b in side[:0:-1])], True)
        elif way == "one stroke":
            self.line([*heads[0][:2], *heads[1][1:]])
        else:
            self.line([(x, low), (x, high)][:: self.rng.choice((1, -1))], markers=way == "markers")
        for head in heads:
            if way in ("solid heads", "open heads"):
                self.line(head, way == "solid heads", fill="#000000" * (way == "solid heads"))
            elif way == "barbs":
                self.line(head[:2])
                self.line(head[1:])
        if way == "bare" or self.rng.random() < 0.4:
            self.word(self.rng.choice(GRAIN_WORDS), (x - 8, low + 18), 90)

    def _count(self, width, height, truth):
        way = self._choose(truth, "one", "pair", "bracket", "words along the fold")
        truth.is_half = way not in ("one", "pair")
        if way == "pair":
            self.word(self.rng.choice(PAIR_WORDS), (0.45 * width, 0.45 * height - 9))
            truth.cut = 2, 1
        elif way == "bracket":
            low, high = 0.25 * height, 0.6 * height
            self.line([(1, low), (20, low), (20, high), (1, high)])
            for y in (low, high):
                self.line([(8, y - 2.5), (1, y), (8, y + 2.5)], True, fill="#000000")
        elif way != "one":
            self.word(self.rng.choice(FOLD_WORDS), (20, 0.3 * height), 90)

    def _inside(self, width, height, truth):
        way = self._choose(truth, "nothing", "stitch holes", "lettering", "lengthen line")
        x, y = 0.42 * width, 0.2 * height
        if way == "stitch holes":
            truth.holes = 12
            for at in (x + 4 * step for step in range(12)):
                self.line([(at - 1, y - 1), (at + 0.3, y - 0.3), (at + 1, y + 1), (at - 0.3, y + 0.3)], True)
        elif way == "lettering":
            for number, letter in enumerate("FLT"):
                self.line([(x + 14 * number + a, y + b) for a, b in LETTERS[letter]], True)
        elif way == "lengthen line":
            self.line([(0.15 * width, 0.3 * height), (0.75 * width, 0.3 * height)])
            self.word("lengthen or shorten here", (x, 0.3 * height + 3))

    def _furniture(self):
        if self.stacking in ("colour", "dash"):
            for number, size in enumerate(self.sizes):
                self.line([(40, 300 - 14 * number), (80, 300 - 14 * number)], **self._look(number))
                self.word(f"Size {size}", (86, 298 - 14 * number))
        if self.rng.random() < 0.5:
            self.line(shapely.box(30, 30, 80, 80).exterior.coords[:-1], True)
            self.word(self.rng.choice(("Test 5 cm", "Kontrollquadrat 5 cm", "50 мм")), (33, 55))
        if self.rng.random() < 0.5:
            for step in range(5):
                cell = shapely.box(130 + 10 * step, 30, 140 + 10 * step, 35)
                self.line(cell.exterior.coords[:-1], True, fill="#000000" * (step % 2))
            self.word("5 cm", (175, 38))

    def save(self, folder):
        path = folder / f"pattern.{self.kind}"
        path.write_text(as_svg(self.items), encoding="utf-8") if self.kind == "svg" else as_dxf(self.items).saveas(path)
        return path


def as_svg(items, side=7000):
    parts = ['<marker id="m" orient="auto-start-reverse" overflow="visible"><path d="M-9 -3L0 0L-9 3"/></marker>']
    for item in items:
        if isinstance(item, Word):
            x, y = item.at[0], side - item.at[1]
            place = f'x="{x}" y="{y}" transform="rotate({-item.angle} {x} {y})"'
            part = f'<text {place} font-size="6" fill="black" stroke="none">{escape(item.text)}</text>'
        else:
            rings = (" ".join(f"{x:.3f},{side - y:.3f}" for x, y in ring) for ring in (item.points, *item.holes))
            data = " ".join(f"M{ring}{'Z' * item.closed}" for ring in rings)
            style = f'fill="{item.fill or "none"}" stroke="{item.colour if item.stroked else "none"}"'
            style += f' stroke-dasharray="{" ".join(map(str, item.dashes))}"' * bool(item.dashes)
            style += ' marker-start="url(#m)" marker-end="url(#m)"' * item.markers
            part = f'<path d="{data}" {style} fill-rule="evenodd"/>'
        parts.append(f'<g inkscape:groupmode="layer" inkscape:label="{item.layer}">{part}</g>')
    return svg("".join(parts), f'width="{side}mm" height="{side}mm" viewBox="0 0 {side} {side}"')


def as_dxf(items):
    document = ezdxf.new("R2010", units=4)
    space = document.modelspace()
    for item in items:
        if isinstance(item, Word):
            space.add_text(item.text, height=4.3, rotation=item.angle).set_placement(item.at)
            continue
        kind = "x".join(map(str, item.dashes)) or "CONTINUOUS"
        if item.dashes and kind not in document.linetypes:
            document.linetypes.add(kind, [math.fsum(item.dashes), item.dashes[0], -item.dashes[1]])
        style = {"layer": item.layer, "linetype": kind, "true_color": int(item.colour[1:], 16)}
        space.add_lwpolyline(item.points, close=item.closed, dxfattribs=style)
    return document
