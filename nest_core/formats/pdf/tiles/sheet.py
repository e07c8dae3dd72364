"""One sheet from its tiles: each line once, and whole."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import shapely

from nest_core.formats.pdf.clips import AT_EDGE, OUTWARD
from nest_core.formats.pdf.curves import Box, around, grown, holds, meet, middle_of, overlap, shifted
from nest_core.formats.pdf.likeness import ALIKE, Numbers, minus
from nest_core.formats.pdf.page import Line, Picture, Words
from nest_core.formats.pdf.tiles.meeting import WIDEST_GAP
from nest_core.formats.pdf.tiles.stitching import Part, stitch
from nest_core.formats.pdf.tiles.tile import Board, Tile
from nest_core.formats.pdf.white import unhidden
from nest_core.geometry.proximity import clusters, near


@dataclass(eq=False)
class Sheet:
    tiles: Sequence[Tile]
    views: list[Box]
    lines: list[Line] = field(default_factory=list)
    words: list[Words] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    furniture: list[Line] = field(default_factory=list)
    mismatch: float = 0.0
    has_closed_parts: bool = False

    @property
    def numbers(self) -> list[int]:
        return [tile.page.number for tile in self.tiles]

    @property
    def box(self) -> Box:
        return around(self.views)

    @property
    def shown(self) -> shapely.Geometry:
        """All that its pages show, with the strips that may be lost between them."""
        return shapely.union_all([shapely.box(*grown(view, WIDEST_GAP)) for view in self.views])

    @property
    def paper(self) -> Box:
        tile, view = self.tiles[0], self.views[0]
        return self.box if self.tiles[1:] else shifted(tile.page.paper, *minus(view[:2], tile.view[:2]))

    def move(self, dx: float, dy: float) -> None:
        self.views = [shifted(view, dx, dy) for view in self.views]
        self.lines, self.furniture = ([line.moved(dx, dy) for line in own] for own in (self.lines, self.furniture))
        self.words = [words.moved(dx, dy) for words in self.words]
        self.pictures = [picture.moved(dx, dy) for picture in self.pictures]


@dataclass
class Share:
    """The part of the sheet that one tile is trusted with: up to the middle of each overlap."""

    box: list[float]
    joined: set[int] = field(default_factory=set)
    gaps: set[int] = field(default_factory=set)

    @property
    def bounds(self) -> Box:
        return self.box[0], self.box[1], self.box[2], self.box[3]


def shares_of(board: Board, tiles: Sequence[Tile]) -> dict[Tile, Share]:
    views = [shifted(tile.view, *board.place(tile)) for tile in tiles]
    cells, boxes = [Share(list(view)) for view in views], [shapely.box(*view) for view in views]
    for own, other in near(boxes, boxes, WIDEST_GAP + AT_EDGE):
        shared, away = overlap(views[own], views[other]), minus(middle_of(views[other]), middle_of(views[own]))
        axis = int(shared[3] - shared[1] < shared[2] - shared[0])
        if own != other and 2 * (shared[3 - axis] - shared[1 - axis]) > views[own][3 - axis] - views[own][1 - axis]:
            side, width = axis + 2 * (away[axis] > 0), shared[axis + 2] - shared[axis]
            cells[own].joined.add(side)
            cells[own].gaps.update([side] * (width < -AT_EDGE))
            cells[own].box[side] = views[own][side] - OUTWARD[side] * max(width, 0.0) / 2
    return dict(zip(tiles, cells, strict=True))


def compose(board: Board, cells: dict[Tile, Share], furniture: Collection[Line | Words], first_path: int) -> Sheet:
    """Paths are numbered anew, from `first_path`."""
    tiles = list(cells)
    sheet = Sheet(tiles, [shifted(tile.view, *board.place(tile)) for tile in tiles])
    tree = shapely.STRtree([shapely.box(*grown(cell.bounds, -AT_EDGE)) for cell in cells.values()])
    spots, firsts = Numbers(2 * ALIKE), dict[int, tuple[Tile, Line, bool]]()
    whole, parts, same_paths = [], [], []
    for tile, cell in cells.items():
        dx, dy = board.place(tile)
        for source in tile.page.lines:
            line, form = source.moved(dx, dy), tile.forms[source]
            line.path += first_path
            if source in furniture:
                sheet.furniture.append(line)
                continue
            spot = spots.of(form, line.curve.start)
            if spot not in firsts:
                is_whole = len(tiles) == 1 or holds(tile.view, source.reach, -AT_EDGE)
                is_whole = is_whole or _is_on_all(board, line, form, tile, [tiles[n] for n in _met(tree, line)])
                firsts[spot] = tile, line, is_whole
            owner, first, is_whole = firsts[spot]
            if not is_whole:
                is_shut = bool(line.curve.closed and line.paint.stroke) and not tile.overhangs(source)
                parts += [Part(one, cell.bounds, frozenset(cell.gaps), is_shut) for one in unhidden(line)]
            elif owner is tile:
                whole.append(line)
            else:
                same_paths.append((first.path, line.path))
                sheet.mismatch = max(sheet.mismatch, math.dist(first.curve.start, line.curve.start))
                if line.hidden is not None:
                    first.hidden = line.hidden if first.hidden is None else first.hidden.union(line.hidden)
        sheet.words += [words.moved(dx, dy) for words in tile.page.words if words not in furniture]
        sheet.pictures += [picture.moved(dx, dy) for picture in tile.page.pictures]
        first_path += max((line.path for line in tile.page.lines), default=0) + 1
    stitched = stitch(_not_along(parts, whole))
    sheet.lines = _shown([part for line in whole for part in unhidden(line)] + stitched.lines, sheet)
    sheet.mismatch, sheet.has_closed_parts = max(sheet.mismatch, stitched.mismatch), stitched.has_closed_parts
    _renumber(sheet.lines, same_paths + stitched.paths)
    sheet.words = _merged(sheet.words)
    return sheet


def _shown(lines: list[Line], sheet: Sheet) -> list[Line]:
    """A page may hold lines that lie wholly off it, or under the white paint on its margins."""
    views = shapely.STRtree([shapely.box(*grown(view, -AT_EDGE)) for view in sheet.views])
    box, is_tiled = grown(sheet.box, AT_EDGE), len(sheet.tiles) > 1
    return [
        line
        for line in lines
        if holds(box, line.reach) or len(views.query(line.curve.line, "intersects")) or not (is_tiled or _is_cut(line))
    ]


def _is_cut(line: Line) -> bool:
    return not holds(line.clip.window, line.reach, AT_EDGE)


def _met(tree: shapely.STRtree, line: Line) -> list[int]:
    return list(tree.query(line.curve.line, "intersects"))


def _is_on_all(board: Board, line: Line, form: int, own: Tile, met: Sequence[Tile]) -> bool:
    """A line at a tile's edge is whole if it goes on into other tiles, and each of them has it just so."""
    others = [tile for tile in met if tile is not own]
    if not others:
        return not own.cut_sides
    return all(board.has(tile, form, minus(line.curve.start, board.place(tile))) for tile in others)


def _not_along(parts: list[Part], whole: list[Line]) -> list[Part]:
    """In an overlap, one page may show the whole of a line, and the other a part."""
    shapes, tips = [line.curve.line for line in whole] if parts else [], [part.line.curve.start for part in parts]
    doubles = set()
    for index, other in near([shapely.Point(tip) for tip in tips], shapes, 2 * ALIKE):
        line, cell = parts[index].line, parts[index].cell
        if line.paint.look == whole[other].paint.look and meet(cell, whole[other].reach):
            points = shapely.points(line.curve.line.segmentize(WIDEST_GAP).coords)
            is_along = shapely.dwithin(points, shapes[other], 2 * ALIKE)
            is_shut = line.curve.closed and whole[other].curve.area.buffer(2 * ALIKE).covers(line.curve.line)
            doubles.update([index] * bool(is_along.all() or (is_shut and is_along.mean() > 0.5)))
    return [part for index, part in enumerate(parts) if index not in doubles]


def _renumber(lines: list[Line], same: list[tuple[int, int]]) -> None:
    numbers = sorted({number for pair in same for number in pair})
    index = {number: at for at, number in enumerate(numbers)}
    groups = clusters(len(numbers), ((index[a], index[b]) for a, b in same))
    first = {numbers[at]: numbers[min(group)] for group in groups for at in group}
    for line in lines:
        line.path = first.get(line.path, line.path)
    lines.sort(key=lambda line: line.path)


def _merged(words: list[Words]) -> list[Words]:
    """Each page may have a line of text whole, or only the letters that it shows."""
    words = sorted(words, key=lambda one: one.at[0] * one.direction[0] + one.at[1] * one.direction[1])
    baselines = [shapely.LineString([one.at, one.point(one.length + one.size, 0)]) for one in words]
    owners = list(range(len(words)))
    for later, earlier in sorted(near([shapely.Point(one.at) for one in words], baselines, AT_EDGE)):
        if earlier < later == owners[later] and words[owners[earlier]].take(words[later]):
            owners[later] = owners[earlier]
    return sorted((one for index, one in enumerate(words) if owners[index] == index), key=lambda one: one.path)
