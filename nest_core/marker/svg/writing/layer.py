"""The marker's layer: the material, the pieces, the words, and the record that lets it be read back."""

import copy
import hashlib
import math
from collections.abc import Container
from dataclasses import replace
from pathlib import Path

from nest_core.formats.svg.xml import Element
from nest_core.i18n import tr
from nest_core.marker import summary
from nest_core.marker.picture import material
from nest_core.marker.picture.pieces import Namer, piece_guides
from nest_core.marker.record.writing import artwork_record, dump, layout_record
from nest_core.marker.svg import tags
from nest_core.marker.svg.lines import Y_DOWN
from nest_core.marker.svg.writing import elements
from nest_core.marker.svg.writing.arrange import Arrangement, TextLine
from nest_core.marker.svg.writing.elements import LABEL, LAYER, LOCKED, NOTE, element
from nest_core.marker.svg.writing.template import Template, piece_template
from nest_core.model import Affine, Artwork, Job, Layout, Placement, Role, Sheet
from nest_core.model.affine import signed_area
from nest_core.style import tints

# In small letters.
_PEN = 1 / 20
_LARGEST_NAME = 1.45
# Millimetres. A cut line drawn thicker than this would hide the gap.
_THICKEST_CUT = 1.0
# But on pieces metres across, as in benchmarks with no true unit, it could not be seen.
_PENS_A_PIECE = 800


def marker_layer(layout: Layout, arrangement: Arrangement, path: Path, taken: Container[str] = ()) -> Element:
    """In the arrangement's millimetres, with Y down. `taken` holds the ids that the document has already."""
    letter = arrangement.letter
    largest = math.sqrt(max((piece.area for piece in layout.job.pieces), default=0.0))
    pen, colours = min(_PEN * letter, max(_THICKEST_CUT, largest / _PENS_A_PIECE)), tints(layout.job)
    templates = {piece.key: piece_template(piece, colours[piece.key], pen, path) for piece in layout.job.pieces}
    record = _record(layout, templates)
    marker = hashlib.sha256(record.encode()).hexdigest()[:6]
    while f"marker-{marker}" in taken:
        marker = hashlib.sha256(marker.encode()).hexdigest()[:6]
    label = tr("Marker, {share}", share=summary.percent(layout.utilisation))
    layer = element("g", {"id": f"marker-{marker}", LABEL: label, **LAYER, tags.MARKER: marker})
    data = {LABEL: tr("Marker data: do not delete"), tags.MARKER: marker, tags.RECORD: record, **LOCKED}
    element("rect", {"id": f"record-{marker}", "width": "0", "height": "0", **data}, layer)
    for block in arrangement.blocks:
        write_lines(element("g", {LABEL: tr("Summary"), **NOTE}, layer), block, letter)

    copies: list[tuple[int, Placement, Affine]] = []
    for index, (sheet, frame) in enumerate(zip(layout.sheets, arrangement.frames, strict=True)):
        named = {"id": f"sheet-{marker}-{index + 1}", LABEL: summary.sheet_title(layout, index)}
        group = element("g", {**named, "transform": elements.transform(frame)}, layer)
        _material(group, sheet, layout.job, f"{marker}.{index}", letter)
        copies += [(len(copies) + number, placed, frame) for number, placed in enumerate(sheet.placements)]
    if layout.job.in_holes:
        # A piece in a hole is drawn after the larger one that holds it.
        copies.sort(key=lambda one: -abs(signed_area(one[1].piece.outline)))
    guides = {piece.key: list(piece_guides(piece, layout.job)) for piece in layout.job.pieces}
    namer = Namer(avoid_labels=True)
    for number, placed, frame in copies:
        piece, template = placed.piece, templates[placed.piece.key]
        named = {"id": f"piece-{marker}-{number + 1}", LABEL: placed.title, tags.COPY: f"{marker}.{number}"}
        group = element("g", {**named, "transform": elements.transform(frame @ placed.matrix)}, layer)
        for part in map(copy.deepcopy, template.group):
            part.set(tags.COPY, f"{marker}.{number}")
            group.append(part)
        # In a group of their own, which stays a note when an editor converts what it holds.
        notes = element("g", NOTE, group)
        for guide in guides[piece.key]:
            elements.note(notes, guide, pen)
        if not _names_itself(placed, letter):
            name = replace(namer.caption(placed, placed.title, _LARGEST_NAME * letter), colour=template.ink)
            written = elements.note(notes, name, pen)
            # Undoing the piece's pose keeps the name upright, and readable on a mirrored copy.
            written.set(
                "transform", f"{elements.transform(placed.matrix.inverse())} {written.get('transform', '')}".strip()
            )
    for child in layer:
        child.tail = "\n"
    return layer


def write_lines(parent: Element, lines: list[TextLine], letter: float) -> None:
    for line in lines:
        style = f"fill:{line.look.colour}" + ";font-weight:bold" * line.look.bold
        elements.text(parent, line.text, line.at, line.look.size * letter, style).set(tags.NOTE, "")


def _record(layout: Layout, templates: dict[tuple[str, str], Template]) -> str:
    """Each piece's artwork in it is its template, which is what the reader compares a drawn copy with."""
    record = layout_record(layout, outlines=False)
    for piece, entry in zip(layout.job.pieces, record["pieces"], strict=True):
        defs = tuple(dict.fromkeys(one for art in piece.artwork for one in art.defs))
        entry["artwork"] = [artwork_record(Artwork(templates[piece.key].svg, Y_DOWN, defs))]
    return tags.pack(dump(record))


def _material(group: Element, sheet: Sheet, job: Job, tag: str, letter: float) -> None:
    pen = _PEN * letter
    elements.path(group, material.edge(sheet), pen, {tags.SHEET: tag, tags.PART: "edge"})
    for zone in sheet.stock.zones:
        if material.is_in_view(zone.outline, sheet):
            attributes = {tags.SHEET: tag, tags.PART: "zone", tags.GRADE: str(zone.grade)}
            elements.path(group, material.zone(zone), pen, attributes)
    for hole in sheet.stock.holes:
        elements.path(group, material.hole(hole), pen, {tags.SHEET: tag, tags.PART: "hole"})
    notes = element("g", NOTE, group)
    for item in material.guides(sheet, job, letter):
        elements.note(notes, item, pen)
    # A drag then never grabs the material. Its group stays unlocked, or it would not move with its page.
    for child in group:
        child.attrib.update(LOCKED)


def _names_itself(placed: Placement, letter: float) -> bool:
    """Whether a label of the piece gives its name, large enough to read at the marker's scale."""
    title = placed.title.casefold()
    labels = (one for one in placed.piece.features if one.role is Role.LABEL and one.size >= letter / 3)
    return any(title in label.text.casefold() for label in labels)
