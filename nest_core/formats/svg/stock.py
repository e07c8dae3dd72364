"""Shapes that the user marked as sheets, hides, flaws and zones."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import shapely

from nest_core.errors import InputError
from nest_core.finder import Stroke
from nest_core.finder.lines.figures import Figure, join_strokes
from nest_core.i18n import tr
from nest_core.model import FLAW, Stock, StockKind, Zone
from nest_core.model.grade import parse_grade
from nest_core.options import Options

_KINDS = ("sheet", "hide", "flaw", "zone")


def marked_stock(strokes: Sequence[Stroke], options: Options, path: Path) -> tuple[Stock, ...]:
    kinds: dict[str, list[Stroke]] = {kind: [] for kind in _KINDS}
    for stroke in strokes:
        if (kind := dict(stroke.settings)["stock"].lower()) not in kinds:
            raise InputError(
                tr('{path}: "{kind}" is no kind of stock. Use {kinds}.', path=path, kind=kind, kinds=", ".join(_KINDS))
            )
        kinds[kind].append(replace(stroke, selected=True, role=None))
    shapes = {kind: _closed(marked, kind, options, path) for kind, marked in kinds.items()}

    outlines: list[tuple[Figure, str, list[Figure]]] = []
    materials = [(figure, kind) for kind in ("sheet", "hide") for figure in shapes[kind]]
    for figure, kind in sorted(materials, key=lambda entry: -entry[0].area):
        holes = next((holes for outer, _, holes in outlines if outer.polygon.covers(figure.polygon)), None)
        if holes is None:
            outlines.append((figure, kind, []))
        else:
            holes.append(figure)
    outlines.sort(key=lambda entry: entry[0].order)

    zones = [(figure, FLAW) for figure in shapes["flaw"]]
    zones += [(figure, _grade(figure, path)) for figure in shapes["zone"]]
    names = [figure.lead.name or next((title for _, title in figure.lead.titles), kind) for figure, kind, _ in outlines]
    stock = [
        Stock(
            name,
            StockKind(kind),
            figure.height,
            figure.points,
            tuple(hole.points for hole in holes),
            tuple(
                Zone(zone.points, grade) for zone, grade in zones if shapely.intersects(figure.polygon, zone.polygon)
            ),
            _number(figure, "count", path) or (1 if kind == "hide" else None),
            dict(figure.lead.settings).get("material", ""),
        )
        for name, (figure, kind, holes) in zip(names, outlines, strict=True)
    ]
    placed = {zone for one in stock for zone in one.zones}
    # A flaw that lies on no drawn material is one of the roll, whose width is not known here.
    if loose := tuple(zone for figure, grade in zones if (zone := Zone(figure.points, grade)) not in placed):
        stock.append(Stock("roll", StockKind.ROLL, 0.0, zones=loose))
    return tuple(stock)


def _closed(strokes: list[Stroke], kind: str, options: Options, path: Path) -> list[Figure]:
    figures = join_strokes(strokes, options.join_gap)
    for figure in figures:
        if not figure.closed:
            raise InputError(
                tr(
                    "{path}: the line at {place} is marked as a {kind}, but is not closed. Close it.",
                    path=path,
                    place=figure.place,
                    kind=kind,
                )
            )
    return figures


def _grade(figure: Figure, path: Path) -> int:
    text = dict(figure.lead.settings).get("grade", "0")
    if (grade := parse_grade(text)) is None:
        raise InputError(
            tr(
                '{path}: the grade of the zone at {place} must be a letter from A to G or a number, not "{value}".',
                path=path,
                place=figure.place,
                value=text,
            )
        )
    return grade


def _number(figure: Figure, name: str, path: Path) -> int:
    text = dict(figure.lead.settings).get(name, "0")
    if not text.isdecimal() or len(text) > 9:
        raise InputError(
            tr(
                '{path}: the {name} of the material at {place} must be a whole number, not "{value}".',
                path=path,
                name=name,
                place=figure.place,
                value=text,
            )
        )
    return int(text)
