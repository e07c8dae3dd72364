"""Pattern sheets whose pieces are known, and the ways in which programs print them on tiles."""

import math
import random
from dataclasses import dataclass, field

import pikepdf
import shapely
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from shapely.affinity import translate

from nest_core.api import read_pattern
from nest_core.options import Options

A4 = 210.0, 297.0
NAMES = "Front", "Back", "Sleeve", "Collar", "Pocket", "Yoke", "Cuff", "Facing", "Hood", "Gusset", "Flap", "Tab"


@dataclass
class Drawn:
    name: str
    steps: list
    """The start, then each step as one point or as the three of a curve."""
    holes: list = field(default_factory=list)
    grain: tuple = ()

    @property
    def points(self):
        points = [self.steps[0][0]]
        for step in self.steps[1:]:
            a = points[-1]
            points += step if len(step) == 1 else [bezier(a, *step, n / 40) for n in range(1, 41)]
        return points

    @property
    def polygon(self):
        return shapely.Polygon(self.points, self.holes)


def bezier(a, b, c, d, t):
    weights = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
    return tuple(sum(w * p[axis] for w, p in zip(weights, (a, b, c, d), strict=True)) for axis in (0, 1))


def piece_in(rng, name, left, bottom, right, top):
    """With two curved sides, two slanted ones, a grain line and, if there is room, a round hole."""
    w, h = right - left, top - bottom

    def at(u, v):
        return left + w * (u + rng.uniform(-0.04, 0.04)), bottom + h * (v + rng.uniform(-0.04, 0.04))

    start = at(0.06, 0.06)
    steps = [
        [start],
        [at(0.94, 0.08)],
        [at(0.98, 0.4), at(0.75, 0.6), at(0.9, 0.94)],
        [at(0.7, 0.8), at(0.35, 0.8), at(0.12, 0.94)],
        [start],
    ]
    (x, y), (u, v) = at(0.3, 0.25), at(0.6, 0.25)
    hole = [(x + 4 * math.cos(n * math.tau / 24), y + 4 * math.sin(n * math.tau / 24)) for n in range(24)]
    return Drawn(name, steps, [hole] * (min(w, h) > 100), ((u, v), (u, v + 0.45 * h)))


def pattern(seed, width, height, columns=2, rows=2):
    rng = random.Random(seed)
    xs, ys = (
        [15, *(side * (n + rng.uniform(-0.2, 0.2)) / count for n in range(1, count)), side - 15]
        for side, count in ((width, columns), (height, rows))
    )
    boxes = [(xs[i], ys[j], xs[i + 1], ys[j + 1]) for j in range(rows) for i in range(columns)]
    names = [NAMES[n % len(NAMES)] + f" {n // len(NAMES)}" * (n >= len(NAMES)) for n in range(len(boxes))]
    return [piece_in(rng, name, *box) for name, box in zip(names, boxes, strict=True)]


def strap(length, width=40.0, left=20.0, bottom=130.0):
    corners = (left, bottom), (left + length, bottom), (left + length, bottom + width), (left, bottom + width)
    return Drawn("Strap", [[corner] for corner in (*corners, corners[0])])


def new_page(canvas, size=A4):
    canvas.setPageSize((size[0] * mm, size[1] * mm))
    canvas.scale(mm, mm)
    canvas.setLineWidth(0.3)


def polyline(canvas, points, closed=False, fill=False, stroke=True):
    path = canvas.beginPath()
    path.moveTo(*points[0])
    for point in points[1:]:
        path.lineTo(*point)
    if closed:
        path.close()
    canvas.drawPath(path, stroke=stroke, fill=fill)


def outline(canvas, piece):
    path = canvas.beginPath()
    path.moveTo(*piece.steps[0][0])
    for step in piece.steps[1:]:
        (path.lineTo if len(step) == 1 else path.curveTo)(*(value for point in step for value in point))
    path.close()
    canvas.drawPath(path)


def inner_lines(piece):
    lines = [[*hole, hole[0]] for hole in piece.holes]
    if piece.grain:
        (x, low), (_, high) = piece.grain
        lines += [piece.grain, *([(x - 3, y + back), (x, y), (x + 3, y + back)] for y, back in ((high, -8), (low, 8)))]
    return lines


def name_spot(piece):
    return piece.polygon.centroid.x - 22, piece.polygon.centroid.y


def write(canvas, x, y, text, size=6):
    canvas.setFont("Helvetica", size)
    canvas.drawString(x, y, text)


def draw_whole(canvas, pieces, view=None):
    for piece in pieces:
        if view is None or view.intersects(piece.polygon.envelope):
            outline(canvas, piece)
            for line in inner_lines(piece):
                polyline(canvas, line)
            write(canvas, *name_spot(piece), piece.name)


def draw_cut(canvas, pieces, view, kind):
    """As printer drivers do: only what the page shows, on a raster of 600 dpi."""
    for piece in (piece for piece in pieces if view.intersects(piece.polygon.envelope)):
        lines = [shapely.LineString(line) for line in inner_lines(piece)]
        edge = shapely.LineString(piece.points)
        if kind == "closed":
            for part in shapely.get_parts(shapely.Polygon(piece.points).intersection(view)):
                if part.area:
                    polyline(canvas, part.exterior.coords[:-1], closed=True)
        elif kind == "dashes":
            count = round(edge.length / 7)
            marks = [[edge.interpolate((n + t) / count, normalized=True) for t in (0, 0.35, 0.7)] for n in range(count)]
            lines += map(shapely.LineString, marks)
        else:
            lines.append(edge)
        for part in (part for line in lines for part in shapely.get_parts(line.intersection(view)) if part.length):
            polyline(canvas, [tuple(round(value / 0.0423) * 0.0423 for value in point) for point in part.coords])
        if view.intersects(shapely.Point(name_spot(piece)).buffer(25)):
            write(canvas, *name_spot(piece), piece.name)


@dataclass
class Tiling:
    kind: str = "whole"
    """whole, form, cut, closed or dashes."""
    margin: float = 10.0
    overlap: float = 0.0
    lost: float = 0.0
    """At the right edge of each tile."""
    order: str = "rows"
    marks: str = ""
    """Any of frame, corners, diamonds, grid, labels."""
    skips_blanks: bool = False
    missing: tuple = ()
    paper: tuple = A4

    @property
    def step(self):
        return tuple(side - 2 * self.margin - self.overlap for side in self.paper)

    def sheet(self, columns, rows):
        return columns * self.step[0] + self.overlap, rows * self.step[1] + self.overlap

    def view(self, column, row, rows):
        x, y = column * self.step[0], (rows - 1 - row) * self.step[1]
        return shapely.box(x, y, x + self.step[0] + self.overlap - self.lost, y + self.step[1] + self.overlap)

    def draw(self, canvas, pieces, columns, rows):
        cells = [(column, row) for row in range(rows) for column in range(columns)]
        if self.order == "columns":
            cells.sort()
        elif self.order == "shuffled":
            random.Random(columns).shuffle(cells)
        form = f"sheet{id(pieces)}"
        if self.kind == "form":
            canvas.beginForm(form, 0, 0, *self.sheet(columns, rows))
            canvas.setLineWidth(0.3)
            draw_whole(canvas, pieces)
            canvas.endForm()
        ink = shapely.GeometryCollection([one for piece in pieces for one in _ink(piece)])
        for column, row in cells:
            view = self.view(column, row, rows)
            if (column, row) in self.missing or (self.skips_blanks and not view.intersects(ink)):
                continue
            new_page(canvas, self.paper)
            canvas.saveState()
            canvas.translate(self.margin - view.bounds[0], self.margin - view.bounds[1])
            if self.kind in ("whole", "form") and self.margin:
                clip = canvas.beginPath()
                clip.rect(*view.bounds[:2], *(side - 2 * self.margin for side in self.paper))
                canvas.clipPath(clip, stroke=0)
            if self.kind == "form":
                canvas.doForm(form)
            elif self.kind == "whole":
                draw_whole(canvas, pieces, view)
            else:
                draw_cut(canvas, pieces, view, self.kind)
            canvas.restoreState()
            self._mark(canvas, column, row)
            canvas.showPage()

    def _mark(self, canvas, column, row):
        left = bottom = self.margin + self.overlap / 2
        right, top = left + self.step[0], bottom + self.step[1]
        if "frame" in self.marks:
            canvas.rect(left, bottom, *self.step)
        for x, y in ((left, bottom), (left, top), (right, bottom), (right, top)) if "corners" in self.marks else ():
            canvas.line(x - 4, y, x + 4, y)
            canvas.line(x, y - 4, x, y + 4)
        middles = (left, (bottom + top) / 2), (right, (bottom + top) / 2), ((left + right) / 2, bottom)
        for x, y in (*middles, ((left + right) / 2, top)) if "diamonds" in self.marks else ():
            polyline(canvas, [(x - 7, y), (x, y - 7), (x + 7, y), (x, y + 7)], closed=True)
        if "grid" in self.marks:
            xs = [left + (-column * self.step[0]) % 25 + 25 * n for n in range(7)]
            canvas.grid([left, *xs, right], [bottom, *(bottom + 9 + 25 * n for n in range(10)), top])
        if "labels" in self.marks:
            write(canvas, left + 6, top - 12, f"{chr(65 + row)}{column + 1}", 8)


def _ink(piece):
    lines = map(shapely.LineString, [piece.points, *inner_lines(piece)])
    return [*lines, shapely.Point(name_spot(piece)).buffer(25)]


def tiled(path, pieces, tiling, columns, rows, before=None):
    canvas = Canvas(str(path))
    if before:
        before(canvas)
    tiling.draw(canvas, pieces, columns, rows)
    canvas.save()
    return path


def pages(path, *drawings, size=A4, **settings):
    """Each drawing is a function of the canvas, whose unit is a millimetre."""
    canvas = Canvas(str(path), **settings)
    for draw in drawings:
        new_page(canvas, size)
        draw(canvas)
        canvas.showPage()
    canvas.save()
    return path


def raw(path, content, size=(600, 600), resources=None, **entries):
    """One page of commands whose unit is a millimetre. `resources` is a function of the document."""
    with pikepdf.new() as pdf:
        page = pdf.add_blank_page(page_size=(size[0] * mm, size[1] * mm))
        page.Contents = pdf.make_stream(f"{mm} 0 0 {mm} 0 0 cm 0.3 w {content}".encode("latin-1"))
        helvetica = pikepdf.Dictionary(Subtype=pikepdf.Name.Type1, BaseFont=pikepdf.Name.Helvetica)
        page.Resources = pikepdf.Dictionary(Font={"/F": helvetica}, **(resources(pdf) if resources else {}))
        for key, value in entries.items():
            page[f"/{key}"] = value
        pdf.save(path)
    return path


def read(path, **options):
    return read_pattern(path, Options(**options))


def at_origin(polygon):
    return translate(polygon, -polygon.bounds[0], -polygon.bounds[1])


def extents(found):
    boxes = [shapely.Polygon(piece.outline).bounds for piece in found.pieces]
    return sorted((round(right - left, 1), round(top - bottom, 1)) for left, bottom, right, top in boxes)


def faults(found, drawn, within=0.1):
    """What differs between the pieces that were read and those that were drawn."""
    left = {piece: at_origin(shapely.Polygon(piece.outline, piece.holes)) for piece in found.pieces}
    wrong = [f"{len(found.pieces)} pieces, not {len(drawn)}"] * (len(found.pieces) != len(drawn))
    for one in drawn if left else ():
        true = at_origin(one.polygon)
        piece = min(left, key=lambda piece: left[piece].symmetric_difference(true).area)
        if (distance := shapely.hausdorff_distance(left[piece].boundary, true.boundary)) > within:
            wrong.append(f"{one.name} is off by {distance:.2f} mm")
        elif piece.name != one.name:
            wrong.append(f"{one.name} is called {piece.name}")
        elif bool(one.grain) != any(feature.role == "grain" for feature in piece.features):
            wrong.append(f"{one.name} lost its grain")
        elif others := {str(feature.role) for feature in piece.features} - {"hole", "grain", "label", "mark"}:
            wrong.append(f"{one.name} has {others}")
    return wrong
