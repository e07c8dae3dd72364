"""What the user should know about a traced image."""

from collections import defaultdict

import numpy as np
import shapely

from nest_core.formats.image.ink import edge_contact
from nest_core.formats.image.masks import grow
from nest_core.formats.image.picture import Picture
from nest_core.formats.image.scale import Scale
from nest_core.formats.image.scene import SPECK, Scene, find_paper
from nest_core.formats.image.sheet import Table
from nest_core.formats.image.tracing import Traced
from nest_core.i18n import tr
from nest_core.model import LeftOut, Piece
from nest_core.model.affine import bounds

PLACES_SHOWN = 4
DUST_MM = 10.0
DOUBT_MM = 1.0
"""A length from the scale sheet that is less sure than this is reported."""
BENT = 0.6
"""Pixels by which the sheet's corners may miss a plane before it is taken to be creased or curled."""
MERGED_PERCENT = 4
"""Of an outline: a shorter stretch with no edge against the shadow is carried by the edge on either side."""
PART_SHARE = 0.15
"""Blank parts of at least this share of an outline's area may be pieces that share an edge."""


def about_left_out(left_out: list[LeftOut]) -> tuple[list[str], list[str]]:
    """Warnings and notes that sum up what is no piece. Dust is only a note."""
    groups: dict[str, list[tuple[float, float, float, float]]] = defaultdict(list)
    for entry in left_out:
        groups[entry.reason].append(bounds(entry.points))
    warnings: list[str] = []
    notes: list[str] = []
    for reason, boxes in groups.items():
        sides = sorted((max(x1 - x0, y1 - y0), (x0 + x1) / 2, (y0 + y1) / 2) for x0, y0, x1, y1 in boxes)[::-1]
        text = tr(
            "Left out of the image: {reason} ({count}), up to {length:.0f} mm long, at {places}.",
            reason=reason,
            count=len(boxes),
            length=sides[0][0],
            places=_places([side[1:] for side in sides]),
        )
        (notes if reason == tr(SPECK) and sides[0][0] <= DUST_MM else warnings).append(text)
    return warnings, notes


def about_image(picture: Picture, scene: Scene, scale: Scale, table: Table | None) -> list[str]:
    warnings = []
    if picture.pages > 1:
        warnings.append(tr("Only the first of the image's {count} pages was read.", count=picture.pages))
    if scene.bridges:
        ends = [scale.to_mm(bridge) for bridge in scene.bridges]
        warnings.append(
            tr(
                "Breaks in an outline were joined with straight lines ({count}), at {places}.",
                count=len(ends),
                places=_places([pair.mean(axis=0) for pair in ends]),
            )
        )
    if table and table.misfit > BENT:
        warnings.append(
            tr("The scale sheet does not lie flat, so sizes may be off. Flatten it and take the photo again.")
        )
    if picture.from_camera and not table:
        warnings.append(tr("The photo has no scale sheet, so any tilt of the camera distorts the pieces."))
    return warnings


def about_piece(traced: Traced, piece: Piece, picture: Picture, scene: Scene, table: Table | None) -> list[str]:
    shape, name = traced.shape, piece.name
    body = shape.body
    warnings = []
    if edge_contact(body, scene.ink.mask.shape):
        warnings.append(tr('"{name}" touches the edge of the image. Check that none of it is cut off.', name=name))
    if any((body.cut_from(patch) & body.mask).sum() > body.area / 2 for patch in scene.ink.unclear):
        warnings.append(
            tr('Part of the edge of "{name}" is hard to tell from the ground. Check its outline.', name=name)
        )
    elif _merges_with_shadow(traced, scene):
        warnings.append(
            tr(
                '"{name}" is hard to tell from its shadow. Check its outline, or take the photo in even light.',
                name=name,
            )
        )
    if shape.line_width and _is_divided(traced):
        warnings.append(
            tr(
                'A line runs right across "{name}". It was read as one piece; if it is several, draw them apart.',
                name=name,
            )
        )
    large_holes = len(traced.holes) > 1 and body.area > 1.1 * shape.ink.area
    if large_holes and body is scene.pieces[0].body and find_paper(picture, scene):
        warnings.append(
            tr('"{name}" was read as one piece with holes. If it is a sheet of paper, crop the image to it.', name=name)
        )
    if table:
        if body.cut_from(table.paper)[grow(body.mask, 1) > 0].any():
            warnings.append(tr('"{name}" touches the scale sheet, which hides part of it. Lay them apart.', name=name))
        far = traced.outline[np.argmax(np.hypot(*(traced.outline - traced.outline[0]).T))]
        other = traced.outline[np.argmax(np.hypot(*(traced.outline - far).T))]
        if (doubt := table.doubt(np.array([far, other]))) > DOUBT_MM:
            warnings.append(
                tr(
                    'The length of "{name}" is sure only to {doubt:.1f} mm. Lay more scale sheets around the pieces.',
                    name=name,
                    doubt=doubt,
                )
            )
    return warnings


def _merges_with_shadow(traced: Traced, scene: Scene) -> bool:
    if scene.contrast.merged is None:
        return False
    outline = shapely.LinearRing(traced.outline)
    shapely.prepare(outline)
    near = shapely.points(scene.contrast.merged)
    near = near[shapely.dwithin(outline, near, 3 * scene.contrast.blur)]
    stretches = np.unique((shapely.line_locate_point(outline, near, normalized=True) * 100).astype(int))
    return len(stretches) >= MERGED_PERCENT


def _is_divided(traced: Traced) -> bool:
    """Whether two large blank parts lie side by side, and not one inside the other as with a seam line."""
    body = traced.shape.body
    blank = body.holding(body.mask > grow(traced.shape.ink.mask, 1))
    return sum(part.area >= PART_SHARE * body.area for part in blank.filled.parts(8)) > 1


def _places(points: list) -> str:
    shown = ", ".join(f"({x:.0f}, {y:.0f})" for x, y in points[:PLACES_SHOWN])
    return shown + (", …" if len(points) > PLACES_SHOWN else "")
