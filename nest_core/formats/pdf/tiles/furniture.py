"""What is printed on tiles to help with taping them: frames, rules, joining marks and labels."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from statistics import median

import shapely

from nest_core.formats.pdf.clips import AT_EDGE, MARGIN
from nest_core.formats.pdf.curves import Box, around, grown, holds, meet, middle_of, overlap, spans
from nest_core.formats.pdf.likeness import Numbers
from nest_core.formats.pdf.page import PAGE_WIDE, Line, Words
from nest_core.formats.pdf.tiles.order import is_label, labels_of
from nest_core.formats.pdf.tiles.tile import Tile
from nest_core.geometry.proximity import near

_FRAME = 0.7
"""The least share of the paper, each way."""
_LARGEST_MARK = 45.0
_SMALLEST_MARK = 4.0
_CENTRED = 1.0
_MOST_MARKS = 8
"""Of one form on a page. More are stitch holes, whose pitch may well divide the step of the tiles."""


def common_frame(tiles: Sequence[Tile]) -> Box | None:
    """The box that many pages mark alike: by a rectangle, by four rules, or by a mark at each corner."""
    boxes, votes, found = Numbers(AT_EDGE), Counter[int](), {}
    for tile in tiles:
        if frame := _frame_of(tile):
            found[number := boxes.of(None, frame)] = frame
            votes[number] += 1
    return next((found[number] for number, count in votes.most_common(1) if count > 1), None)


def framed_as_tiles(tiles: Sequence[Tile]) -> list[Tile]:
    """Pages with the same marks across the same frame are tiles, though every piece may be whole on one of them."""
    frame = common_frame(tiles)
    if frame is None:
        return []

    def is_marked(tile: Tile) -> bool:
        marks = (line for line in tile.recurring if line.curve.closed and line.curve.extent <= _LARGEST_MARK)
        is_across = any(meet(frame, line.reach) and not holds(frame, line.reach, -AT_EDGE) for line in marks)
        return is_across and any(line.curve.extent > _LARGEST_MARK for line in set(tile.forms) - tile.recurring)

    return list(filter(is_marked, tiles))


def _frame_of(tile: Tile) -> Box | None:
    paper = tile.page.paper
    lines = [
        line for line in tile.page.lines if line in tile.recurring and line not in tile.ruling and line.paint.stroke
    ]
    frames = [line.reach for line in lines if _is_frame(line, tile) and holds(paper, line.reach, AT_EDGE)]
    if frames:
        return max(frames, key=lambda box: box[0] + box[1] - box[2] - box[3])
    sides: list[Counter[float]] = [Counter() for _ in range(4)]
    for line in (line for line in lines if line.curve.is_square and not line.curve.closed):
        for (x, y), (u, v) in zip(line.curve.points, line.curve.points[1:], strict=False):
            axis, at = (0, x) if abs(x - u) < abs(y - v) else (1, y)
            if min(at, paper[axis + 2] - at) < MARGIN * paper[axis + 2]:
                sides[axis + 2 * (2 * at > paper[axis + 2])][round(at, 2)] += 1 + (line.curve.extent > _LARGEST_MARK)
    places = [side.most_common(1)[0] for side in sides if side]
    if len(places) < 4 or min(count for _, count in places) < 2:
        return None
    return places[0][0], places[1][0], places[2][0], places[3][0]


def _is_frame(line: Line, tile: Tile) -> bool:
    return line.curve.closed and spans(line.reach, tile.page.paper, _FRAME) and _is_boxy(line)


def _is_boxy(line: Line) -> bool:
    """Corners may be rounded."""
    left, bottom, right, top = line.curve.box
    return bool(line.curve.area.area > 0.99 * (right - left) * (top - bottom))


def furniture_of(tiles: Sequence[Tile], neighbours: dict[Tile, set[int]]) -> set[Line | Words]:
    """`neighbours` gives the sides at which each tile has another."""
    found: set[Line | Words] = {*_rules(tiles, neighbours), *_in_a_pen_of_its_own(tiles)}
    found.update(*(tile.ruling for tile in tiles))
    counts = Counter(spot for tile in tiles for spot in tile.known)
    frame, pens = common_frame(tiles), Counter[Hashable]()
    for tile in tiles:
        pens.update(_pen(line) for line, spot in tile.spots.items() if counts[spot] < 2 and line not in found)
    for tile in tiles:
        forms, inner = Counter(tile.forms.values()), overlap(frame or tile.view, tile.view)
        for line, spot in tile.spots.items():
            is_common = counts[spot] >= max(2, len(tiles) / 3) and forms[tile.forms[line]] <= _MOST_MARKS
            is_everywhere = is_common and counts[spot] >= max(0.8 * len(tiles), len(tiles) - 1)
            is_at_border = not holds(inner, line.reach, -AT_EDGE)
            is_small = line.curve.extent <= _LARGEST_MARK
            if (
                (_is_frame(line, tile) and _is_of_size(line.reach, frame or tile.view, tile) and counts[spot] > 1)
                or (frame and line.curve.is_rectangle and _is_of_size(line.reach, frame, tile))
                or (is_common and not pens[_pen(line)] and (is_at_border or counts[spot] > max(2, len(tiles) / 2)))
                or (is_everywhere and is_small and is_at_border)
                or (is_everywhere and not line.curve.line.intersects(shapely.box(*grown(inner, -_CENTRED))))
                or not meet(grown(tile.view, AT_EDGE), line.reach)
            ):
                found.add(line)
    return found | _captions(tiles)


def _pen(line: Line) -> Hashable:
    return line.paint.look, round(line.paint.width, 1)


def _is_of_size(box: Box, frame: Box, tile: Tile) -> bool:
    """As large as the frame or the paper, or between the two."""
    sides = zip((box[2] - box[0], box[3] - box[1]), (frame[2] - frame[0], frame[3] - frame[1]), strict=True)
    lengths = [(own - least, own - most) for (own, least), most in zip(sides, tile.page.size, strict=True)]
    is_frame = all(abs(over) < AT_EDGE for over, _ in lengths)
    return is_frame or (holds(box, frame, AT_EDGE) and all(beyond < 1 for _, beyond in lengths))


def _rules(tiles: Sequence[Tile], neighbours: dict[Tile, set[int]]) -> list[Line]:
    """Straight lines along an edge, on all the pages that have a neighbour there."""
    places = Numbers(AT_EDGE)
    rules: dict[tuple[int, int], list[tuple[Tile, Line]]] = defaultdict(list)
    for tile in tiles:
        for line in tile.page.lines:
            box, size = overlap(line.reach, tile.page.paper), tile.page.size
            for axis in (0, 1):
                is_rule = line.reach[axis + 2] - line.reach[axis] < AT_EDGE and not line.curve.is_curved
                is_outer = min(box[axis], size[axis] - box[axis]) < MARGIN * size[axis]
                if is_rule and is_outer and box[3 - axis] - box[1 - axis] > PAGE_WIDE * size[1 - axis]:
                    side = axis + 2 * (2 * box[axis] > size[axis])
                    rules[side, places.of(_pen(line), (box[axis], side))].append((tile, line))
    found = []
    for (side, _), members in rules.items():
        ruled, joined = {tile for tile, _ in members}, {tile for tile in tiles if side in neighbours[tile]}
        if len(ruled) == len(tiles) or (joined and len(joined - ruled) <= len(joined) // 8):
            found += [line for _, line in members]
    return found


def _in_a_pen_of_its_own(tiles: Sequence[Tile]) -> list[Line]:
    """Labels that are drawn as lines: a colour that nearly every page uses, and only at one place."""
    used: dict[Hashable, list[tuple[Tile, Line]]] = defaultdict(list)
    for tile in tiles:
        for line in tile.page.lines:
            used[line.paint.look].append((tile, line))
    found = []
    for members in used.values():
        pages: dict[Tile, list[Line]] = defaultdict(list)
        for tile, line in members:
            pages[tile].append(line)
        boxes = {tile: around(line.reach for line in lines) for tile, lines in pages.items()}
        x, y = (median(middle_of(box)[axis] for box in boxes.values()) for axis in (0, 1))
        zone = grown((x, y, x, y), PAGE_WIDE * min(tiles[0].page.size) / 2)
        local = [tile for tile, box in boxes.items() if holds(zone, box)]
        if len(local) >= max(4, 0.8 * len(tiles), 0.9 * len(pages)) and len(used) > 1:
            found += [line for tile in local for line in pages[tile]]
    return found


def _captions(tiles: Sequence[Tile]) -> set[Words]:
    """Labels, words in the margins, and words that most pages have at one place."""
    found = {words for labels in labels_of(tiles) for words in labels.values()}
    places = Numbers(AT_EDGE)
    alike: dict[int, list[Words]] = defaultdict(list)
    for tile in tiles:
        for words in tile.page.words:
            alike[places.of("".join(filter(str.isalpha, words.text)), words.at)].append(words)
            found.update([words] * (not meet(tile.view, words.reach)))
    return found.union(*(same for same in alike.values() if len(same) >= max(3, 0.8 * len(tiles))))


def joining_marks(lines: Sequence[Line], words: Sequence[Words], cells: Sequence[Box]) -> set[Line | Words]:
    """On a joined sheet: small shapes that sit squarely on the middle or the corner of a join, and their labels."""
    spots = [
        (x, y)
        for cell in cells
        for x in (cell[0], middle_of(cell)[0], cell[2])
        for y in (cell[1], middle_of(cell)[1], cell[3])
        if (x, y) != middle_of(cell)
    ]
    small = [line for line in lines if line.curve.closed and _SMALLEST_MARK <= line.curve.extent <= _LARGEST_MARK]
    forms = Counter(round(line.curve.area.area) for line in small)
    handles = [shapely.multipoints([middle_of(line.curve.box), *_side_middles(line.curve.box)]) for line in small]
    marks = [small[index] for index in {index for index, _ in near(handles, shapely.points(spots), _CENTRED)}]
    # A hole may lie there by chance, but not all holes of its size.
    placed = Counter(round(mark.curve.area.area) for mark in marks)
    marks = [mark for mark in marks if 4 * placed[(form := round(mark.curve.area.area))] > 3 * forms[form]]
    marks = [mark for mark in marks if placed[round(mark.curve.area.area)] > 1 or not _is_round(mark)]
    labels = [one for one in words if is_label(one)]
    inside = near([shapely.Point(one.middle) for one in labels], [mark.curve.area for mark in marks], _SMALLEST_MARK)
    return {*marks, *(labels[index] for index, _ in inside)}


def _is_round(line: Line) -> bool:
    return bool(line.curve.area.area > line.curve.line.length**2 / 15)


def _side_middles(box: Box) -> list[tuple[float, float]]:
    """Half a diamond has its base on the join."""
    x, y = middle_of(box)
    return [(box[0], y), (box[2], y), (x, box[1]), (x, box[3])]
