"""A DXF drawing with no garment conventions: its lines go to the piece finder."""

import statistics
from dataclasses import replace

import numpy as np
import shapely

from nest_core.errors import InputError
from nest_core.finder import Stroke, Text, find_pieces
from nest_core.formats.dxf.document import Document
from nest_core.formats.dxf.units import check_extent, report_unit, unit_of
from nest_core.formats.dxf.walk import Place, Walker
from nest_core.i18n import tr
from nest_core.model import Affine, Pattern, Point
from nest_core.model.affine import bounds
from nest_core.options import Options

SAME_LINE_MM = 0.5
PROBES = 13
"""Points round a hatch that must all lie on drawn lines for it to be their fill."""


def read_plain(document: Document, options: Options, stated_unit: str) -> Pattern:
    unit = unit_of(document, options, stated_unit)
    walker = Walker(document, options)
    entities = list(document.drawing.modelspace())
    if not entities:
        # Some programs export their drawing sheet, which lands in paper space.
        entities = [one for layout in document.drawing.layouts for one in layout if one.dxftype() != "VIEWPORT"]
    drawn = _of_size(walker.walk(entities, Place(Affine.scaling(unit.mm))), options, document)
    strokes = _without_fills_of_outlines([one for one in drawn if isinstance(one, Stroke)])
    if lengths := [_length(stroke) for stroke in strokes if len(stroke.points) > 1]:
        check_extent(document, unit, statistics.median(lengths))
    document.warnings += walker.remarks()
    try:
        pattern = find_pieces(
            strokes, [one for one in drawn if isinstance(one, Text)], options, source=str(document.path)
        )
    except InputError as error:
        raise InputError(" ".join([str(error), *document.warnings])) from None
    report_unit(document, unit, pattern.pieces)
    return replace(pattern, warnings=(*document.warnings, *pattern.warnings), notes=(*document.notes, *pattern.notes))


def _of_size(drawn: list[Stroke | Text], options: Options, document: Document) -> list[Stroke | Text]:
    """Graded plain drawings keep each size on a layer of its own."""
    layers = list(dict.fromkeys(one.layer for one in drawn))
    wanted = {size.casefold() for size in options.size} - {"all"}
    if len(wanted) == 1 and wanted & {layer.casefold() for layer in layers}:
        document.notes.append(tr('Only layer "{layer}" was read, as --size names it.', layer=options.size[0]))
        return [one for one in drawn if one.layer.casefold() in wanted]
    if wanted:
        document.warnings.append(
            tr(
                "{path} has no sizes, so it was read whole. To read one layer, give its name as --size: {layers}.",
                path=document.path.name,
                layers=", ".join(layers[:20]),
            )
        )
    return drawn


def _length(stroke: Stroke) -> float:
    left, bottom, right, top = bounds(stroke.points)
    return max(right - left, top - bottom)


def _without_fills_of_outlines(strokes: list[Stroke]) -> list[Stroke]:
    """A hatch repeats the lines that bound it. It is kept only where it is all that was drawn."""
    fills = [stroke for stroke in strokes if stroke.filled]
    lines = [shapely.LineString(_ends_joined(one)) for one in strokes if not one.filled and len(one.points) > 1]
    if not fills or not lines:
        return strokes
    tree = shapely.STRtree(lines)
    repeats = set()
    for fill in fills:
        probes = shapely.line_interpolate_point(
            shapely.LineString(_ends_joined(fill)), np.arange(PROBES) / PROBES, normalized=True
        )
        if len(set(tree.query(probes, "dwithin", SAME_LINE_MM)[0])) == len(probes):
            repeats.add(fill)
    return [stroke for stroke in strokes if stroke not in repeats]


def _ends_joined(stroke: Stroke) -> tuple[Point, ...]:
    return stroke.points + stroke.points[:1] * stroke.closed
