"""A DXF drawing with no garment conventions: its lines go to the piece finder."""

import statistics
from dataclasses import replace

import numpy as np
import shapely

from nest_core.errors import InputError
from nest_core.finder import Stroke, Text, find_pieces
from nest_core.finder.scale import likely_factor
from nest_core.finder.sizes.naming import find_sizes
from nest_core.formats.dxf.document import Document
from nest_core.formats.dxf.units import Unit, check_extent, report_unit, unit_of
from nest_core.formats.dxf.walk import Place, Walker
from nest_core.i18n import tr
from nest_core.model import Affine, Answer, Pattern, Point, Question
from nest_core.model.affine import bounds
from nest_core.options import Options
from nest_core.text import listing
from nest_core.units import MM_PER_UNIT

SAME_LINE_MM = 0.5
PROBES = 13
"""Points round a hatch that must all lie on drawn lines for it to be their fill."""


def read_plain(document: Document, options: Options, stated_unit: str) -> Pattern:
    unit = unit_of(document, options, stated_unit)
    pattern = _read(document, options, unit)
    units = {Unit(name).mm / unit.mm: Unit(name, given=True) for name in ("mm", "cm", "in", "m")}
    if not (unit.given or options.scale) and (factor := likely_factor(pattern.pieces, list(units), unit.assumed)) != 1:
        pattern = _read(document, options, units[factor])
        pattern = replace(pattern, questions=(_which_unit(document, units[factor], unit, pattern), *pattern.questions))
    else:
        report_unit(document, unit, pattern.pieces)
    return replace(
        pattern,
        warnings=(*document.warnings, *pattern.warnings),
        notes=(*document.notes, *pattern.notes),
        questions=(*document.questions, *pattern.questions),
    )


def _which_unit(document: Document, likely: Unit, stated: Unit, pattern: Pattern) -> Question:
    length = max(
        max(right - left, top - bottom) for left, bottom, right, top in (bounds(one.outline) for one in pattern.pieces)
    )
    text = tr(
        "{path} seems to be drawn in {unit}, and was read so: its largest piece is {length:.0f} mm long. "
        "In {other} it would be {other_length:.0f} mm. Which unit is right?",
        path=document.path.name,
        unit=likely.name,
        length=length,
        other=stated.name,
        other_length=length * stated.mm / likely.mm,
    )
    names = dict.fromkeys((likely.name, stated.name, "mm", "cm", "in"))
    return Question("scale", text, tuple(Answer(name, ("--units", name)) for name in names if name in MM_PER_UNIT))


def _read(document: Document, options: Options, unit: Unit) -> Pattern:
    walker = Walker(document, options)
    entities = list(document.drawing.modelspace())
    if not entities:
        # Some programs export their drawing sheet, which lands in paper space.
        entities = [one for layout in document.drawing.layouts for one in layout if one.dxftype() != "VIEWPORT"]
    drawn = walker.walk(entities, Place(Affine.scaling(unit.mm)))
    drawn, options, notes = _of_layer(drawn, options)
    strokes = _without_fills_of_outlines([one for one in drawn if isinstance(one, Stroke)])
    if lengths := [_length(stroke) for stroke in strokes if len(stroke.points) > 1]:
        check_extent(document, unit, statistics.median(lengths))
    warnings = walker.remarks()
    try:
        pattern = find_pieces(
            strokes, [one for one in drawn if isinstance(one, Text)], options, source=str(document.path)
        )
    except InputError as error:
        raise InputError(" ".join([str(error), *document.warnings, *warnings])) from None
    if not pattern.sizes and {size.casefold() for size in options.size} - {"all"}:
        warnings.append(
            tr(
                "{path} has no sizes, so it was read whole. To read one layer, give its name as --size: {layers}.",
                path=document.path.name,
                layers=listing(one.layer for one in drawn),
            )
        )
    return replace(pattern, warnings=(*warnings, *pattern.warnings), notes=(*notes, *pattern.notes))


def _of_layer(drawn: list[Stroke | Text], options: Options) -> tuple[list[Stroke | Text], Options, list[str]]:
    """--size may name any one layer, where the sizes cannot be told otherwise."""
    wanted = {size.casefold() for size in options.size} - {"all"}
    if len(wanted) == 1 and (own := [one for one in drawn if one.layer.casefold() in wanted]):
        sizes = find_sizes(
            [one for one in drawn if isinstance(one, Stroke)], [one for one in drawn if isinstance(one, Text)]
        )
        if not sizes or wanted.isdisjoint(map(str.casefold, sizes.names)):
            note = tr('Only layer "{layer}" was read, as --size names it.', layer=options.size[0])
            return own, replace(options, size=()), [note]
    return drawn, options, []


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
