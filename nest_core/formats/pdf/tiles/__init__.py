"""From pages to sheets: by repeated paths, by the ends of lines, by labels, or as the user says."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import shapely

from nest_core.errors import InputError
from nest_core.formats.pdf.curves import Box, shifted
from nest_core.formats.pdf.dashes import with_dashes_joined
from nest_core.formats.pdf.page import Line, Page, Words
from nest_core.formats.pdf.tiles.furniture import common_frame, framed_as_tiles, furniture_of, joining_marks
from nest_core.formats.pdf.tiles.order import Cell, cells_of, fill_in, step_of
from nest_core.formats.pdf.tiles.repeats import Repeats
from nest_core.formats.pdf.tiles.seams import join_by_ends
from nest_core.formats.pdf.tiles.sheet import Sheet, compose, shares_of
from nest_core.formats.pdf.tiles.tile import Board, Tile, by_paper
from nest_core.geometry.proximity import near
from nest_core.i18n import tr
from nest_core.model import Point
from nest_core.units import parse_length

_HOLE = 100.0
"""Millimetres. A smaller closed line may be a hole or a mark in a piece."""


@dataclass
class Assembly:
    sheets: list[Sheet] = field(default_factory=list)
    grids: dict[Sheet, dict[int, Cell]] = field(default_factory=dict)
    """For each sheet of several pages, the cell of each page's number."""
    fellows: set[int] = field(default_factory=set)
    """Pages that are joined to none, but are framed or marked as the tiles are."""
    unplaced: set[int] = field(default_factory=set)
    """Pages that may belong in the middle of a piece."""
    guessed_overlap: Point | None = None
    is_order_guessed: bool = False


def overlap_of(typed: str | None) -> Point | None:
    if not typed:
        return None
    across, *down = map(parse_length, re.split("[xXхХ×;]", typed, maxsplit=1))
    return across, down[0] if down else across


def steps_of(size: Point, overlap: Point) -> Point:
    if not all(0 <= part < side / 2 for part, side in zip(overlap, size, strict=True)):
        raise InputError(tr("The overlap of tiles must be from 0 to less than half of the page."))
    return size[0] - overlap[0], size[1] - overlap[1]


def assemble(pages: Sequence[Page], prose: Collection[Page], overlap: Point | None, keep_apart: bool) -> Assembly:
    board, assembly = Board(pages), Assembly()
    if keep_apart:
        return _composed(board, assembly)
    repeats = Repeats(board)
    repeats.join(off_grid=False)
    groups = [group for group in by_paper(board.tiles) if len(group) > 1]
    for group in groups:
        if len(board.sheet_of(group[0])) < len(group):
            size = group[0].page.size
            wordy = {tile for tile in group if tile.page in prose}
            seams = join_by_ends(board, group, wordy, repeats.steps, overlap and steps_of(size, overlap))
            assembly.is_order_guessed |= seams.is_order_guessed
            if seams.is_step_guessed:
                across, down = (side - (step or side) for side, step in zip(size, seams.steps, strict=True))
                assembly.guessed_overlap = across, down
    repeats.join(off_grid=True)
    for group in groups:
        fill_in(board, group, common_frame(group))
    return _composed(board, assembly)


def in_grid(pages: Sequence[Page | None], columns: int, overlap: Point | None) -> Assembly:
    """Row by row from the top; None is a blank place. What the user does not state is still found from the pages."""
    real = [page for page in pages if page]
    trial, size = Board(real), real[0].size
    steps, repeats = overlap and steps_of(size, overlap), Repeats(trial)
    repeats.join(off_grid=False)
    largest, frame = max(trial.sheets(), key=len), common_frame(trial.tiles)
    seams = join_by_ends(trial, trial.tiles, (), repeats.steps, steps)
    board, assembly = Board(real), Assembly()
    if not steps:
        box = frame or real[0].view
        found = [step_of(trial, largest, axis) or seams.steps[axis] for axis in (0, 1)]
        steps = found[0] or box[2] - box[0], found[1] or box[3] - box[1]
        is_needed = columns > 1, len(pages) > columns
        if seams.is_step_guessed or not (frame or all(a or not b for a, b in zip(found, is_needed, strict=True))):
            assembly.guessed_overlap = size[0] - steps[0], size[1] - steps[1]
    places = [divmod(place, columns) for place, page in enumerate(pages) if page]
    for tile, tried, (row, column) in zip(board.tiles, trial.tiles, places, strict=True):
        tile.cut_sides = tried.cut_sides
        if tile is not board.tiles[0]:
            board.join(board.tiles[0], tile, ((column - places[0][1]) * steps[0], (places[0][0] - row) * steps[1]))
    return _composed(board, assembly)


def _lacks_a_middle(sheet: Sheet) -> bool:
    rings = [line.curve.area for line in sheet.lines if line.curve.closed and line.curve.extent > _HOLE]
    gaps = [shapely.Polygon(gap) for part in shapely.get_parts(sheet.shown) for gap in part.interiors]
    return any(rings[ring].covers(gaps[gap]) for gap, ring in near(gaps, rings))


def _composed(board: Board, assembly: Assembly) -> Assembly:
    sheets = board.sheets()
    shares = {tile: share for tiles in sheets for tile, share in shares_of(board, tiles).items()}
    joined = {tile for tiles in sheets if len(tiles) > 1 for tile in tiles}
    furniture: set[Line | Words] = set()
    frames: dict[Tile, Box | None] = {}
    for group in by_paper(board.tiles):
        tiles = [tile for tile in group if tile in joined or (tile.cut_sides and tile.recurring)]
        tiles = tiles if len(tiles) > 1 else framed_as_tiles(group)
        if len(tiles) > 1:
            found = furniture_of(tiles, {tile: shares[tile].joined for tile in tiles})
            spots = {spot for tile in tiles for line, spot in tile.spots.items() if line in found}
            if fellows := [one for one in group if one not in tiles and spots & one.known]:
                tiles += fellows
                found |= furniture_of(tiles, {tile: shares[tile].joined for tile in tiles})
                assembly.fellows.update(tile.page.number for tile in fellows)
            furniture |= found
            frames |= dict.fromkeys(tiles, common_frame(tiles))
    first_path = 0
    for tiles in sheets:
        sheet = compose(board, {tile: shares[tile] for tile in tiles}, furniture, first_path)
        first_path = max((line.path for line in sheet.lines), default=first_path) + 1
        if tiles[0] in frames:
            boxes = [shifted(frames[t] or t.view, *board.place(t)) for t in tiles if t in frames]
            marks = joining_marks(sheet.lines, sheet.words, boxes + [shares[t].bounds for t in tiles])
            sheet.furniture += [line for line in sheet.lines if line in marks]
            sheet.lines = [line for line in sheet.lines if line not in marks]
            sheet.words = [words for words in sheet.words if words not in marks]
        sheet.lines = with_dashes_joined(sheet.lines)
        if len(tiles) > 1:
            assembly.grids[sheet] = {tile.page.number: cell for tile, cell in cells_of(board, tiles).items()}
        assembly.sheets.append(sheet)
    for sheet in filter(_lacks_a_middle, assembly.grids):
        strays = (one for one in assembly.sheets if min(sheet.numbers) < one.numbers[0] < max(sheet.numbers))
        small = (one for one in strays if all(line.curve.extent < _HOLE for line in one.lines if line.curve.closed))
        assembly.unplaced.update(n for one in small if one is not sheet and one.lines for n in one.numbers)
    has_closed_parts = any(sheet.has_closed_parts for sheet in assembly.sheets)
    for sheet in assembly.sheets:
        sheet.has_closed_parts = has_closed_parts
    return assembly
