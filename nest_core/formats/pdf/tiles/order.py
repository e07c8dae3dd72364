"""What the labels of tiles, and their order in the file, say of their places."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, product

from nest_core.formats.pdf.curves import Box, middle_of
from nest_core.formats.pdf.likeness import Numbers, minus
from nest_core.formats.pdf.page import Words
from nest_core.formats.pdf.tiles.tile import Board, Tile
from nest_core.vocabulary import meanings

Cell = tuple[int, int]
"""The column, and the row from the bottom."""

_WORDS = meanings("furniture")
_FILLER = re.compile(rf"(?i)\b(?:{_WORDS['page']}|{_WORDS['place']})\b|[\s()\[\].:#]")
_PAIR = re.compile(r"(?i)([a-zа-я])[-/,]?(\d{1,3})|(\d{1,3})[-/,]?([a-zа-я])|(\d{1,3})[-/,;x×\s]+(\d{1,3})")
_NUMBER = re.compile(r"(?i)\d{1,4}(?:\s*(?:/|of|из|von|de)\s*\d{1,4})?|[a-z]")
_PLACE_SLACK = 12.0
"""Millimetres. Labels of unlike length may be centred, or set flush right."""


def is_label(words: Words) -> bool:
    return bool(_PAIR.fullmatch(text := _bare(words)) or _NUMBER.fullmatch(text))


def _bare(words: Words) -> str:
    return " ".join(_FILLER.sub(" ", words.text[:60]).split()).replace(", ", ",").replace(" ,", ",")


def labels_of(tiles: Sequence[Tile]) -> list[dict[Tile, Words]]:
    """For each place at which many of the pages bear a label, each page's label. The commonest place is first."""
    places = Numbers(_PLACE_SLACK)
    found: dict[int, dict[Tile, Words]] = {}
    for tile in tiles:
        for words in filter(is_label, tile.page.words):
            found.setdefault(places.of(round(words.size), words.middle), {})[tile] = words
    common = [one for one in found.values() if len(one) >= max(2, len(tiles) / 3)]
    return sorted((one for one in common if len({w.text for w in one.values()}) > 1), key=len, reverse=True)


def _keys(tiles: Sequence[Tile]) -> list[dict[Tile, Cell]]:
    """The two numbers of each page's label, for each run of pages in which no label comes twice."""
    for labels in labels_of(tiles):
        pairs = {tile: _PAIR.fullmatch(_bare(words)) for tile, words in labels.items()}
        runs: list[dict[Cell, Tile]] = [{}]
        for tile, pair in pairs.items():
            if pair:
                a, b = (int(part) if part.isdecimal() else ord(part.lower()) for part in pair.groups() if part)
                runs += [{}] * ((a, b) in runs[-1])
                runs[-1][a, b] = tile
        if all(len(run) > 1 for run in runs):
            return [{tile: key for key, tile in run.items()} for run in runs]
    return []


def label_steps(tiles: Sequence[Tile]) -> dict[tuple[Tile, Tile], int]:
    """Pairs of pages that their labels make neighbours: 0 if the second may be on the right, 1 if it may be above."""
    steps = {}
    for keys in _keys(tiles):
        by_key = {key: tile for tile, key in keys.items()}
        for tile, (a, b) in keys.items():
            for later in filter(None, (by_key.get((a + 1, b)), by_key.get((a, b + 1)))):
                steps[tile, later], steps[later, tile] = 0, 1
    return steps


def cells_of(board: Board, sheet: Sequence[Tile]) -> dict[Tile, Cell]:
    """Pages that were laid out by hand get the nearest column and row."""
    numbers = []
    for axis in (0, 1):
        places = {tile: board.place(tile)[axis] + middle_of(tile.page.paper)[axis] for tile in sheet}
        step = step_of(board, sheet, axis) or sheet[0].view[axis + 2] - sheet[0].view[axis]
        least = min(places.values())
        numbers.append({tile: round((place - least) / step) for tile, place in places.items()})
    return {tile: (numbers[0][tile], numbers[1][tile]) for tile in sheet}


def step_of(board: Board, sheet: Sequence[Tile], axis: int) -> float | None:
    side = sheet[0].page.size[axis]
    gaps = sorted(b - a for a, b in pairwise(sorted(board.place(tile)[axis] for tile in sheet)))
    gaps = [gap for gap in gaps if 0.4 * side < gap < 1.1 * side]
    return gaps[len(gaps) // 2] if gaps else None


def fill_in(board: Board, tiles: Sequence[Tile], frame: Box | None) -> None:
    """Places the pages that no line ties to the others, such as one from the middle of a large piece."""
    keys, members, done = _keys(tiles), set(tiles), set()
    sizes = Counter({tile: len(sheet) for sheet in board.sheets() for tile in sheet})
    for lead in sorted((tile for tile in tiles if sizes[tile] > 1), key=lambda tile: -sizes[tile]):
        if lead in done:
            continue
        sheet = board.sheet_of(lead)
        cells = cells_of(board, sheet)
        # Where no line crosses a join, its exact place changes no piece.
        box = frame or lead.view
        across, down = (step_of(board, sheet, axis) or box[axis + 2] - box[axis] for axis in (0, 1))
        wanted = _by_order(cells, board.tiles) | _by_labels(cells, next((one for one in keys if lead in one), {}))
        for tile, cell in wanted.items():
            columns, rows = minus(cell, cells[lead])
            if tile in members and board.fits(lead, tile, offset := (columns * across, rows * down)):
                board.join(lead, tile, offset)
        done.update(sheet := board.sheet_of(lead))
        cells = cells_of(board, sheet)
        strays = [tile for tile in board.tiles[sheet[0].index : sheet[-1].index] if tile in members]
        strays = [tile for tile in strays if len(board.sheet_of(tile)) == 1]
        if len(holes := _holes(set(cells.values()))) == len(strays) == 1:
            columns, rows = minus(holes[0], cells[lead])
            board.join(lead, strays[0], (columns * across, rows * down))


def _holes(cells: set[Cell]) -> list[Cell]:
    empty = {(x + 1, y) for x, y in cells} - cells
    return [(x, y) for x, y in empty if cells >= {(x + 1, y), (x, y - 1), (x, y + 1)}]


def _by_labels(cells: dict[Tile, Cell], keys: dict[Tile, Cell]) -> dict[Tile, Cell]:
    known = [tile for tile in cells if tile in keys]
    for is_swapped, down in product((False, True), (-1, 1)) if len(known) > 1 else ():
        turned = {tile: (b, down * a) if is_swapped else (a, down * b) for tile, (a, b) in keys.items()}
        if len(shifts := {(cells[t][0] - turned[t][0], cells[t][1] - turned[t][1]) for t in known}) == 1:
            dx, dy = shifts.pop()
            return {tile: (column + dx, row + dy) for tile, (column, row) in turned.items() if tile not in cells}
    return {}


def _by_order(cells: dict[Tile, Cell], tiles: Sequence[Tile]) -> dict[Tile, Cell]:
    """Pages between two of one row or column; and, if all go in rows or in columns, those that make the grid whole."""
    found: dict[Tile, Cell] = {}
    for a, b in pairwise(sorted(cells, key=lambda tile: tile.index)):
        (x, y), (u, v), count = cells[a], cells[b], b.index - a.index
        if sorted((abs(u - x), abs(v - y))) == [0, count]:
            found |= {tiles[a.index + n]: (x + n * (u - x) // count, y + n * (v - y) // count) for n in range(1, count)}
    columns, rows = (max(cell[axis] for cell in cells.values()) + 1 for axis in (0, 1))
    for across, up in ((1, -columns), (1, columns), (rows, -1), (rows, 1)):
        if len(firsts := {tile.index - across * x - up * y for tile, (x, y) in cells.items()}) == 1:
            first = firsts.pop()
            numbers = {first + across * x + up * y: (x, y) for x in range(columns) for y in range(rows)}
            if min(numbers) >= 0 and max(numbers) < len(tiles):
                found |= {tiles[number]: cell for number, cell in numbers.items() if tiles[number] not in cells}
    return found
