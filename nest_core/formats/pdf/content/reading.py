"""Running the commands of pages and forms."""

import math
from collections import Counter
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pikepdf

from nest_core.errors import InputError
from nest_core.formats.pdf.content import writer
from nest_core.formats.pdf.content.colours import BLACK, PATTERN, colour_in, device_colour
from nest_core.formats.pdf.content.fonts import Font
from nest_core.formats.pdf.content.layers import layer_of
from nest_core.formats.pdf.content.state import State, both, clip_of
from nest_core.formats.pdf.curves import SAME_POINT, Curve, Step, ended, meet, shifted
from nest_core.formats.pdf.file import Damaged, File, too_many_points
from nest_core.formats.pdf.page import Clip, Item, Line, Page, Paint, Picture, Words
from nest_core.i18n import tr
from nest_core.limits import MAX_COORDINATE, MAX_DEPTH, MAX_ELEMENTS, MAX_VERTICES
from nest_core.model import Affine, Point
from nest_core.model.affine import bounds, rectangle

MM_PER_POINT = 25.4 / 72
_STROKES, _FILLS = {"S", "s", "B", "B*", "b", "b*"}, {"f", "F", "f*", "B", "B*", "b", "b*"}
_MOST_ITEMS = 3 * MAX_ELEMENTS
"""A line counts once for each page or form that shows it."""
_MOST_SAVED_STATES = 10_000


@dataclass
class _Form:
    """Drawn once, at the origin. Each tile of a poster may place the same form, and takes only what it shows."""

    items: list[Item]
    reaches: np.ndarray
    paths: int


class Reader:
    def __init__(self, file: File) -> None:
        self.file = file
        self._fonts: dict[object, Font] = {}
        self._forms: dict[tuple[object, ...], _Form] = {}
        self._open_forms: list[tuple[int, int]] = []
        self._items = self._points = 0

    def pages(self, numbers: Sequence[int]) -> list[list[Page]]:
        """As they show. Where pages of one size are turned differently, also with all turned as most are."""
        sources = list(self.file.pdf.pages)
        # All are unpacked first, so that a file with too much in it is refused at once.
        contents = [self._content(sources[number - 1].obj) for number in numbers]
        try:
            chosen = [sources[number - 1] for number in numbers]
            turns, papers = [int(one.obj.get("/Rotate", 0)) // 90 % 4 for one in chosen], list(map(_paper, chosen))
            counts = Counter(zip(papers, turns, strict=True))
            usual = {paper: turn for (paper, turn), _ in reversed(counts.most_common())}
            ways = dict.fromkeys([tuple(turns), tuple(usual[paper] for paper in papers)])
            return [list(map(self._page, numbers, chosen, contents, way)) for way in ways]
        except InputError:
            raise
        except (TypeError, ValueError, IndexError, KeyError, AttributeError, OverflowError):
            raise Damaged from None  # An operand or an entry is missing, or is of the wrong kind.

    def _content(self, page: Any) -> bytes:
        streams = page.get("/Contents")
        if streams is None and b"/Contents" in page.unparse(resolved=True):
            raise Damaged
        return b"" if streams is None else self.file.content(streams)

    def _page(self, number: int, source: pikepdf.Page, content: bytes, quarter_turns: int) -> Page:
        unit = MM_PER_POINT * float(source.obj.get("/UserUnit", 1))
        matrix = Affine.rigid(-90 * quarter_turns) @ Affine.scaling(unit)
        media, crop = (_corners(box, matrix) for box in (source.mediabox, source.cropbox))
        left, bottom, right, top = both(Clip(bounds(media)), Clip(bounds(crop))).window
        if not (0 < right - left < MAX_COORDINATE and 0 < top - bottom < MAX_COORDINATE):
            raise Damaged
        paper = 0.0, 0.0, right - left, top - bottom
        page = Page(number, paper, paper)
        state = State(Affine(e=-left, f=-bottom) @ matrix, Clip(page.paper))
        for item in _Run(self, source.obj.get("/Resources"), state, ()).through(content).items:
            if isinstance(item, Line):
                page.lines.append(item)
            elif isinstance(item, Picture):
                page.pictures.append(item)
            elif item.text and meet(item.reach, item.clip.window):
                page.words.append(item)
        return page

    def font(self, source: Any) -> Font:
        key = source.objgen if source is not None and source.is_indirect else repr(source)
        if key not in self._fonts:
            self._fonts[key] = Font(self.file, source)
        return self._fonts[key]

    def form(self, source: Any, resources: Any, state: State, layers: tuple[str, ...]) -> _Form:
        if source.objgen in self._open_forms or len(self._open_forms) >= MAX_DEPTH:
            raise InputError(
                tr(
                    "{path} has a form that contains itself, or forms more than {limit} deep. Export it again.",
                    path=self.file.path,
                    limit=MAX_DEPTH,
                )
            )
        key = source.objgen, layers, *state.inherited
        if key not in self._forms:
            matrix = replace(state.matrix, e=0.0, f=0.0) @ Affine(*map(float, source.get("/Matrix", ())))
            own = replace(state, matrix=matrix, clip=Clip())
            if "/Group" in source:
                own.group_alpha, own.fill_alpha, own.stroke_alpha = own.group_alpha * own.fill_alpha, 1.0, 1.0
            if "/BBox" in source:
                own.clip = clip_of([_ring(_corners(source.BBox, matrix))], False)
            self._open_forms.append(source.objgen)
            run = _Run(self, source.get("/Resources", resources), own, layers).through(self.file.content(source))
            self._open_forms.pop()
            self._forms[key] = _Form(run.items, np.array([one.reach for one in run.items]).reshape(-1, 4), run.paths)
        return self._forms[key]

    def count(self, items: int, points: int) -> None:
        self._items, self._points = self._items + items, self._points + points
        if self._items > _MOST_ITEMS or self._points > MAX_VERTICES:
            raise too_many_points(self.file.path)


def _paper(page: pikepdf.Page) -> tuple[int, int]:
    left, bottom, right, top = bounds(_corners(page.mediabox, Affine()))
    return round(right - left), round(top - bottom)


def _corners(box: Any, matrix: Affine) -> tuple[Point, ...]:
    return matrix.points(rectangle(*map(float, box)))


def _ring(corners: Sequence[Point]) -> Curve:
    return ended(corners[0], [(corner,) for corner in corners[1:]], True)


class _Run:
    """One stream of commands."""

    def __init__(self, reader: Reader, resources: Any, state: State, layers: tuple[str, ...]) -> None:
        self.reader, self.state = reader, state
        self.resources: Any = resources if isinstance(resources, pikepdf.Dictionary) else pikepdf.Dictionary()
        self.items: list[Item] = []
        self.paths = 0
        self._saved: list[State] = []
        self._layers = [layers]
        self._writer = writer.Writer(lambda name: reader.font(self._resource("/Font", name)))
        self._curves: list[Curve] = []
        self._start: Point = (0.0, 0.0)
        self._steps: list[Step] = []
        self._clip_rule = ""

    def through(self, content: bytes) -> "_Run":
        for instruction in self.reader.file.commands(content):
            command, operands = instruction.operator.unparse().decode("latin-1"), instruction.operands
            if command in ("l", "c", "m", "v", "y", "h", "re"):
                self._draw(command, list(map(float, operands)))
            elif command in _STROKES or command in _FILLS or command == "n":
                self._paint(command)
            elif command in writer.COMMANDS:
                for words in self._writer.run(command, operands, self.state, self._layers[-1]):
                    self._write(words)
            elif command == "Do":
                self._place(self._resource("/XObject", operands[0]))
            elif command == "INLINE IMAGE":
                self._picture(instruction, (instruction.iimage.width, instruction.iimage.height), self._layers[-1])
            else:
                self._set(command, operands)
        return self

    def _resource(self, kind: str, name: Any) -> Any:
        return self.resources.get(kind, {}).get(name) if isinstance(name, pikepdf.Name) else name

    def _draw(self, command: str, values: list[float]) -> None:
        if command == "re":
            x, y, width, height = values
            self._end(False)
            self._start, *rest = self.state.matrix.points(rectangle(x, y, x + width, y + height))
            self._steps = [(corner,) for corner in rest]
            return self._end(True)
        points = self.state.matrix.points(zip(values[::2], values[1::2], strict=True))
        here = self._steps[-1][-1] if self._steps else self._start
        if command == "l":
            if math.dist(here, points[-1]) > SAME_POINT:
                self._steps.append(points[-1:])
        elif command == "m":
            self._end(False)
            self._start = points[-1]
        elif command == "h":
            self._end(True)
        else:
            first, second, end = (
                points if command == "c" else (here, *points) if command == "v" else (*points, points[1])
            )
            self._steps.append((first, second, end))
        return None

    def _end(self, closed: bool) -> None:
        if self._steps:
            self._curves.append(ended(self._start, self._steps, closed))
            self._steps = []
            if not all(abs(side) < MAX_COORDINATE for side in self._curves[-1].reach):
                raise Damaged

    def _paint(self, command: str) -> None:
        self._end(command[0] in "sb")
        state, curves, self._curves = self.state, self._curves, []
        stroke = state.stroke if command in _STROKES and state.stroke_alpha * state.group_alpha else None
        fill = state.fill if command in _FILLS and state.fill_alpha * state.group_alpha else None
        if shown := [curve for curve in curves if (stroke or fill) and meet(curve.reach, state.clip.window)]:
            scale = state.matrix.scale if stroke else 0.0
            dashes = tuple(round(dash * scale, 2) for dash in state.dashes) if stroke else ()
            is_opaque = state.fill_alpha * state.group_alpha > 0.9 and not (state.is_blended or state.is_masked)
            paint = Paint(
                stroke, fill, round(state.width * scale, 2), dashes, "*" in command, is_opaque, self._layers[-1]
            )
            self.paths += 1
            self.reader.count(len(shown), sum(len(curve.steps) for curve in shown))
            for curve in shown:
                # Filling closes a path, but its stroke stays open.
                curve = curve if stroke or curve.closed else ended(curve.start, list(curve.steps), True)
                self.items += [Line(curve, paint, self.paths, state.clip)] * bool(stroke or curve.closed)
        if self._clip_rule and curves:
            state.clip = both(state.clip, clip_of(curves, self._clip_rule == "W*"))
        self._clip_rule = ""

    def _write(self, words: Words) -> None:
        if not all(abs(value) < MAX_COORDINATE for value in (*words.at, words.size, words.length)):
            raise Damaged
        last = self.items[-1] if self.items else None
        is_new = not (isinstance(last, Words) and last.take(words))
        self.reader.count(is_new, len(words.letters))
        if is_new:
            words.path = self.paths = self.paths + 1
            self.items.append(words)

    def _place(self, source: Any) -> None:
        if not isinstance(source, pikepdf.Stream):
            raise Damaged
        layers = layer_of(source.get("/OC")) + self._layers[-1]
        if source.get("/Subtype") == "/Image":
            self._picture(source, (int(source.Width), int(source.Height)), layers)
        elif source.get("/Subtype") == "/Form":
            self._place_form(self.reader.form(source, self.resources, self.state, layers))

    def _place_form(self, form: _Form) -> None:
        dx, dy = self.state.matrix.e, self.state.matrix.f
        window = shifted(self.state.clip.window, -dx, -dy)
        shows = (form.reaches[:, :2] <= window[2:]).all(axis=1) & (form.reaches[:, 2:] >= window[:2]).all(axis=1)
        items = [form.items[index] for index in np.flatnonzero(shows)]
        self.reader.count(len(items), sum(len(one.curve.steps) for one in items if isinstance(one, Line)))
        clips = {clip: both(self.state.clip, clip.moved(dx, dy)) for clip in {one.clip for one in items}}
        for item in items:
            placed = item.moved(dx, dy)
            placed.clip, placed.path = clips[item.clip], self.paths + item.path
            self.items.append(placed)
        self.paths += form.paths

    def _picture(self, source: Any, pixels: tuple[int, int], layers: tuple[str, ...]) -> None:
        self.paths += 1
        picture = Picture(source, pixels, self.state.matrix, self.paths, self.state.clip, layers)
        self.reader.count(1, 0)
        self.items += [picture] * (meet(picture.reach, picture.clip.window) and picture.matrix.scale > 0)

    def _set(self, command: str, operands: Sequence[Any]) -> None:
        state, side = self.state, "stroke" if command.isupper() else "fill"
        match command:
            case "q":
                self._saved.append(copy(state))
                if len(self._saved) > _MOST_SAVED_STATES:
                    raise Damaged
            case "Q" if self._saved:
                self.state = self._saved.pop()
            case "cm":
                a, b, c, d, e, f = map(float, operands)
                state.matrix @= Affine(a, b, c, d, e, f)
            case "w":
                state.width = abs(float(operands[0]))
            case "d":
                state.dashes = _dashes(operands[0])
            case "W" | "W*":
                self._clip_rule = command
            case "g" | "G" | "rg" | "RG" | "k" | "K":
                setattr(state, side, device_colour(list(map(float, operands))))
                setattr(state, side + "_space", None)
            case "cs" | "CS":
                setattr(state, side, BLACK)
                setattr(state, side + "_space", self._resource("/ColorSpace", operands[0]))
            case "sc" | "SC" | "scn" | "SCN" if isinstance(operands[-1], pikepdf.Name):
                setattr(state, side, PATTERN)
            case "sc" | "SC" | "scn" | "SCN":
                setattr(state, side, colour_in(getattr(state, side + "_space"), list(map(float, operands))))
            case "gs":
                self._extend(self._resource("/ExtGState", operands[0]) or {})
            case "BMC" | "BDC":
                is_layer = command == "BDC" and operands[0] == "/OC"
                own = layer_of(self._resource("/Properties", operands[1])) if is_layer else ()
                self._layers.append((own + self._layers[-1])[:MAX_DEPTH])
            case "EMC" if len(self._layers) > 1:
                self._layers.pop()

    def _extend(self, settings: Any) -> None:
        state = self.state
        state.width = float(settings.get("/LW", state.width))
        state.stroke_alpha = float(settings.get("/CA", state.stroke_alpha))
        state.fill_alpha = float(settings.get("/ca", state.fill_alpha))
        if "/D" in settings:
            state.dashes = _dashes(settings["/D"][0])
        if "/BM" in settings:
            state.is_blended = settings["/BM"] not in ("/Normal", "/Compatible")
        if "/SMask" in settings:
            state.is_masked = isinstance(settings["/SMask"], pikepdf.Dictionary)


def _dashes(lengths: Any) -> tuple[float, ...]:
    """Empty for a solid line, which some writers give as dashes with no gaps."""
    dashes = tuple(map(float, lengths))
    return dashes if any((dashes * 2)[1::2]) else ()
