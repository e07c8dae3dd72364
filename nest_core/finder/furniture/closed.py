"""Closed figures that belong to the sheet: page frames, tiles, test squares, title blocks, lettering and specks."""

import re
from collections.abc import Sequence

import shapely

from nest_core.finder.drawing import Text, Use
from nest_core.finder.furniture.frames import is_blank, is_frame, is_paper
from nest_core.finder.furniture.guides import MEASURE, baseline, millimetres
from nest_core.finder.lines.enclosure import SMALL, Enclosure
from nest_core.finder.lines.figures import SLACK, Figure
from nest_core.finder.lines.seams import follows
from nest_core.finder.report import Report
from nest_core.finder.words import is_named_grid, read_hint
from nest_core.geometry.proximity import clusters, near
from nest_core.i18n import tr, translatable
from nest_core.model import Ring, Role
from nest_core.model.affine import bounds

PAGE_FRAME = translatable("page frames")
GRID = translatable("grids")
TITLE_BLOCK = translatable("title blocks")
STRAY = translatable("marks outside every piece")

_TEST_SIDES = (20, 25.4, 30, 40, 50, 50.8, 76.2, 100, 101.6)
LARGEST_TEST_BOX = 210.0
_SCALE_ERROR = 0.01
_TEST_WORDS = re.compile(r"\btest|\bscale\b|\bcheck|calibrat|should measure|тест|контрольн|проверо|масштаб", re.I)
_TITLE_WORDS = re.compile(
    r"\b(?:title|scale|date|drawn|designer|designed|author|sheet|page|rev|revision|checked|dwg|project|copyright|"
    r"масштаб|дата|лист|листов|разраб|пров|утв|автор|изм)\b|©",
    re.IGNORECASE,
)
_CUTTING_WORDS = re.compile(r"\b(?:cut|grain|fold|дет|долев\w+|сгиб)\b|\b[xх×]\s?\d\b", re.IGNORECASE)
_TALLEST_LETTER = 25.0
_SPECK = 1.0
"""Square millimetres."""


def remove_furniture(
    rings: Enclosure, texts: Sequence[Text], pages: Sequence[Ring], grid: set[Figure], report: Report
) -> list[Figure]:
    """Takes out of `rings` whatever is no piece. Returns the figures whose contents went with them."""
    sheet = _Sheet(rings, texts, pages, report)
    frames: list[Figure] = []
    starts = shapely.STRtree([shapely.Point(line.points[0]) for line in grid])
    ruled = [ring for ring in sheet.doubtful() if ring.is_rectangle and _bounds_a_grid(ring, starts)]
    # With no piece in it, such a rectangle is a piece itself: of mesh, or quilted.
    sheet.drop(GRID, [ring for ring in ruled if any(r.extent > SMALL for r in rings.within[ring])], with_contents=False)
    while found := sheet.frames():
        frames += found
        report.leave_out(PAGE_FRAME, found)
        for frame in found:
            rings.remove(frame)
    sheet.drop(GRID, sheet.tiles(), with_contents=False)
    sheet.drop(STRAY, sheet.on_marking_layers(), with_contents=False)
    boxes = sheet.drop(translatable("test squares"), sheet.test_squares())
    boxes += sheet.drop(TITLE_BLOCK, sheet.title_blocks(frames))
    sheet.drop(translatable("lettering or arrowheads"), sheet.lettering())
    largest = max((ring.area for ring in rings.around), default=0.0)
    sheet.drop(translatable("specks"), [ring for ring in sheet.doubtful() if ring.area < min(_SPECK, largest / 1000)])
    return boxes


def _bounds_a_grid(ring: Figure, starts: shapely.STRtree) -> bool:
    """By its name, or because most of the grid's lines start on it."""
    return is_named_grid(ring.lead) or len(starts.query(ring.line, "dwithin", SLACK)) > len(starts) / 2


def _is_claimed(ring: Figure) -> bool:
    """The user has said that it is a piece."""
    return ring.lead.role is Use.OUTLINE or bool(ring.lead.name or ring.lead.settings)


class _Sheet:
    def __init__(self, rings: Enclosure, texts: Sequence[Text], pages: Sequence[Ring], report: Report) -> None:
        self.rings, self.report, self.pages = rings, report, [bounds(page) for page in pages]
        self.texts = texts
        self.tree = shapely.STRtree([baseline(text) for text in texts])

    def doubtful(self) -> list[Figure]:
        return [ring for ring in self.rings.outermost() if not _is_claimed(ring) and not ring.lead.chosen]

    def drop(self, reason: str, found: list[Figure], with_contents: bool = True) -> list[Figure]:
        """A guess never leaves the drawing empty."""
        if not found or (with_contents and len(found) == len(self.rings.outermost())):
            return []
        if len(found) == len(self.rings.around):
            return []
        self.report.leave_out(reason, found)
        for ring in found:
            contents = [inner for inner in self.rings.within[ring] if with_contents and inner not in found]
            for gone in (ring, *contents):
                self.rings.remove(gone)
        return found

    def written(self, ring: Figure, reach: float = 0.0) -> list[str]:
        return [self.texts[index].text for index in sorted(self.tree.query(ring.polygon, "dwithin", reach))]

    def frames(self) -> list[Figure]:
        candidates = [ring for ring in self.rings.outermost() if ring.is_rectangle and not _is_claimed(ring)]
        has_others = len(self.rings.outermost()) > 1
        return [ring for ring in candidates if is_frame(ring, self.rings, self.pages, has_others, self.written)]

    def tiles(self) -> list[Figure]:
        """Equal rectangles, side by side, with pieces drawn across them: a grid, or the sheets of a tiled print."""
        by_size: dict[tuple[int, int], list[Figure]] = {}
        for ring in self.rings.around:
            if ring.is_rectangle and is_blank(ring) and not _is_claimed(ring) and not ring.lead.chosen:
                by_size.setdefault((round(ring.width), round(ring.height)), []).append(ring)
        found = []
        for size, equal in by_size.items():
            if len(equal) < (least := 2 if is_paper(*size) else 4):
                continue
            lines = [ring.line for ring in equal]
            for cluster in clusters(len(equal), near(lines, lines, SLACK)):
                cells = {equal[index] for index in cluster}
                if len(cells) >= least and not all(self.rings.around[cell] for cell in cells):
                    others = [ring for ring in self.rings.outermost() if ring not in cells]
                    cores = [cell.polygon.buffer(-SLACK * 2) for cell in cells]
                    crossed = [other for other, _ in near([ring.line for ring in others], cores, 0.0)]
                    if len(crossed) > len(set(crossed)):
                        found += sorted(cells, key=lambda cell: cell.order)
        return found

    def on_marking_layers(self) -> list[Figure]:
        hints = {ring: read_hint(ring.lead.layer) for ring in self.doubtful()}
        found = [
            ring for ring, hint in hints.items() if hint and hint.plain and hint.role not in (Use.OUTLINE, Role.SEW)
        ]
        return found if len(found) < len(hints) else []

    def test_squares(self) -> list[Figure]:
        found = []
        for ring in self.doubtful():
            if not ring.is_rectangle or ring.extent > LARGEST_TEST_BOX or len(self.rings.within[ring]) > 2:
                continue
            inside, is_square = " ".join(self.written(ring)), abs(ring.width - ring.height) < SLACK * 5
            caption = inside or " ".join(self.written(ring, SMALL) if is_square else ())
            measures = list(MEASURE.finditer(caption))
            unit = next((measure[2] for measure in measures if measure[2]), None)
            sides = [millimetres(measure, unit) for measure in measures if unit]
            is_true = any(abs(side / ring.extent - 1) <= _SCALE_ERROR for side in sides)
            is_bare = bool(sides) and not MEASURE.sub("", inside or "?").strip(" xх×*")
            is_usual = any(abs(side - usual) < SLACK for side in sides for usual in _TEST_SIDES)
            if (_TEST_WORDS.search(caption) and (is_square or is_true)) or (is_square and is_bare and is_usual):
                found.append(ring)
                if sides and not is_true:
                    self.report.warn(
                        translatable(
                            "{path}: the scale seems wrong: a test square {items}. Correct it with --units or --scale."
                        ),
                        tr("of {stated:g} mm measures {size:.1f} mm", stated=sides[0], size=ring.extent),
                    )
        return found

    def title_words(self, *cells: Figure) -> set[str]:
        written = " ".join(text for cell in cells for text in self.written(cell))
        return set() if _CUTTING_WORDS.search(written) else set(_TITLE_WORDS.findall(written.lower()))

    def title_blocks(self, frames: list[Figure]) -> list[Figure]:
        boxes = [ring for ring in self.doubtful() if ring.is_rectangle and is_blank(ring) and self.texts]
        boxes = [box for box in boxes if not any(follows(inner, box) for inner in self.rings.children(box))]
        lines, found = [box.line for box in boxes], []
        for cluster in clusters(len(boxes), near(lines, lines, SLACK)):
            cells = [boxes[index] for index in cluster]
            on_frame = any(cell.line.distance(frame.line) <= SLACK for cell in cells for frame in frames)
            if len(self.title_words(*cells)) >= (1 if on_frame else 2):
                found += cells
        return found

    def lettering(self) -> list[Figure]:
        """Small solid shapes in a row, or triangles, painted unlike the drawing's large pieces."""
        paints = {(r.lead.stroked, r.lead.fill) for r in self.rings.outermost() if r.extent > 2 * _TALLEST_LETTER}
        doubtful = self.doubtful()
        solid = [
            ring
            for ring in doubtful
            if paints
            and ring.lead.filled
            and not ring.lead.stroked
            and ring.extent <= _TALLEST_LETTER
            and (False, ring.lead.fill) not in paints
        ]
        reaches = [ring.polygon.envelope.buffer(ring.extent / 2, 1) for ring in solid]
        rows = clusters(len(solid), near(reaches, [ring.polygon for ring in solid]))
        found = {solid[i] for row in rows if len({round(solid[i].area, 1) for i in row}) > 1 for i in row}
        found |= {ring for ring in solid if len(ring.points) == 3 and ring.extent <= SMALL}
        return [ring for ring in doubtful if ring in found or ring.lead.lettering]
