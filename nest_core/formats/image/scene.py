"""Which shapes of an image are pieces: not the paper, a frame, lettering, specks or what the image's edge cuts."""

from dataclasses import dataclass, field

import cv2
import numpy as np
import shapely

from nest_core.formats.image.breaks import Break, find_breaks
from nest_core.formats.image.ground import Contrast, measure_contrast
from nest_core.formats.image.ink import Ink, find_ink
from nest_core.formats.image.lettering import find_lettering
from nest_core.formats.image.masks import Patch, grow, shrink
from nest_core.formats.image.pencil import evened
from nest_core.formats.image.picture import Picture
from nest_core.formats.image.shapes import Shape, find_shapes
from nest_core.i18n import translatable

SMALLEST_MM = 5.0
SMALLEST_PIXELS = 8
ROUGH_SMALLEST = 0.04
"""On a mottled ground, blots under this part of the largest piece's length are the ground's own."""
MINOR = 0.25
"""So are those under this part of its length, if they are much fainter than it: knots, stains and glints."""
FRAME_SPAN = 0.8
"""A frame spans this much of the image, both ways."""
PAPER_SHARE = 0.25
CONTENT_SHARE = 0.02
"""The least part of a frame or a sheet of paper that a piece on it takes, to show that it is one."""

SPECK = translatable("speck")
LETTERING = translatable("lettering")
BLEMISH = translatable("lettering or mark on the ground")
OPEN_LINE = translatable("line that encloses nothing")
FRAME = translatable("frame of the drawing")
CUT_OFF = translatable("object cut by the edge of the image")
IN_OPEN = translatable("shape inside an outline that is not closed")
TOO_SMALL = translatable("shape under the smallest piece")


@dataclass
class Scene:
    """What one image shows, in pixels."""

    contrast: Contrast
    ink: Ink
    pieces: list[Shape] = field(default_factory=list)
    left_out: list[tuple[str, Patch]] = field(default_factory=list)
    bridges: list[np.ndarray] = field(default_factory=list)
    breaks: list[Break] = field(default_factory=list)


def look(picture: Picture, hidden: np.ndarray | None) -> Scene:
    """The ink of the image, or of the sheet of paper that lies in it."""
    contrast = evened(measure_contrast(picture, hidden=hidden))
    scene = Scene(contrast, find_ink(contrast))
    paper = find_paper(picture, scene)
    if paper is None:
        return scene
    region = np.zeros_like(scene.ink.mask)
    paper.holding(shrink(paper.mask, 2 * contrast.blur)).paint(region)
    contrast = evened(measure_contrast(picture, region, hidden))
    inner = Scene(contrast, find_ink(contrast))
    drawn = [part for part in Patch(inner.ink.mask).filled.parts(SMALLEST_PIXELS) if not _meets_rim(part, region)]
    drawn = [part for part in drawn if part.area >= CONTENT_SHARE * paper.area]
    # Where the ground shows through, they may as well be the holes of a pale remnant.
    opaque = any(np.mean(part.cut_from(scene.ink.mask)[part.mask > 0]) > 0.5 for part in drawn)
    fills_image = paper.area > FRAME_SPAN * region.size
    if not drawn or not (fills_image or (opaque and _looks_like_pieces(drawn))):
        return scene
    for part in Patch(inner.ink.mask).parts():
        if _meets_rim(part, region):
            part.paint(inner.ink.mask, 0)
            inner.ink.cut_off.append(part)
    return inner


def find_paper(picture: Picture, scene: Scene) -> Patch | None:
    """A large, pale, four-sided object on a darker ground."""
    if picture.alpha is not None:
        return None
    least = PAPER_SHARE * scene.ink.mask.size
    for part in [*Patch(scene.ink.mask).parts(int(least**0.5)), *scene.ink.cut_off]:
        whole = part.filled
        if whole.area < least or part.area < whole.area / 5:
            continue
        hull = cv2.convexHull(whole.contour)
        colour = np.median(part.cut_from(picture.colours)[part.mask > 0][::17], axis=0)
        pale = colour.min() > 0.7 * colour.max() and colour.mean() > np.median(_rim(picture.colours)) - 5
        sides = len(cv2.approxPolyDP(hull, 0.005 * len(whole.contour), True))
        if pale and whole.area > 0.97 * cv2.contourArea(hull) and sides <= (8 if part in scene.ink.cut_off else 4):
            return whole
    return None


def sort_shapes(scene: Scene, pixel: float, smallest: float | None, join: float) -> Scene:
    """The scene with its pieces, largest first. `smallest`, in millimetres, replaces the guesses at lettering."""
    result = Scene(scene.contrast, scene.ink)
    shapes = find_shapes(Patch(np.pad(scene.ink.mask, 1), -1, -1), scene.contrast, pixel, join)
    closed, stray, result.bridges = [], shapes.stray, shapes.bridges
    waiting, blots = shapes.closed, shapes.blots
    while waiting:
        shape = waiting.pop()
        inside = find_shapes(_within(shape), scene.contrast, pixel, join) if _may_be_frame(shape, scene) else None
        content = [one.body for one in inside.closed] if inside else []
        if inside and _looks_like_pieces([one for one in content if one.area >= CONTENT_SHARE * shape.body.area]):
            result.left_out.append((FRAME, shape.body))
            waiting += inside.closed
            stray += inside.stray
            blots |= inside.blots
            result.bridges += inside.bridges
        else:
            closed.append(shape)
    largest = max((patch.sides[0] for patch in [*(shape.body for shape in closed), *stray]), default=0)
    least = max(SMALLEST_PIXELS, SMALLEST_MM / pixel, ROUGH_SMALLEST * largest * scene.contrast.rough)
    inks = list(dict.fromkeys(blots[patch] for patch in [*(shape.body for shape in closed), *stray]))
    letters = {inks[index] for index in find_lettering(inks, pixel, largest)}

    def reason_against(patch: Patch, otherwise: str) -> str:
        if blots[patch] in letters and blots[patch].sides[0] >= least / 3:
            return BLEMISH if scene.contrast.rough else LETTERING
        return SPECK if patch.sides[0] < least or blots[patch] in letters else otherwise

    lines = [patch for patch in stray if reason_against(patch, OPEN_LINE) == OPEN_LINE]
    result.breaks = [one for one in find_breaks(lines, pixel) if not _is_open_frame(one.area, scene)]
    strengths = {shape: _strength(shape, scene.contrast) for shape in closed}
    strongest = strengths[max(closed, key=lambda shape: shape.body.area)] if closed else 0
    for shape in closed:
        if smallest is None:
            minor = scene.contrast.rough and shape.body.sides[0] < MINOR * largest
            reason = reason_against(shape.body, BLEMISH if minor and strengths[shape] < strongest / 2 else "")
        else:
            reason = TOO_SMALL if shape.body.sides[0] < max(SMALLEST_PIXELS, smallest / pixel) else ""
        if not reason and any(one.area.contains(shapely.multipoints(shape.body.contour)) for one in result.breaks):
            reason = IN_OPEN
        if reason:
            result.left_out.append((reason, shape.body))
        else:
            result.pieces.append(shape)
    result.left_out += [(reason_against(patch, OPEN_LINE), patch) for patch in stray]
    result.left_out += [(CUT_OFF if patch.sides[0] >= least else SPECK, patch) for patch in scene.ink.cut_off]
    result.pieces.sort(key=lambda shape: -shape.body.area)
    return result


def _strength(shape: Shape, contrast: Contrast) -> float:
    levels = shape.ink.cut_from(contrast.levels)[shape.ink.mask > 0]
    return float(np.median(levels)) if len(levels) else 0.0


def _may_be_frame(shape: Shape, scene: Scene) -> bool:
    spans = np.ptp(shape.body.contour, axis=0) >= FRAME_SPAN * np.array(scene.ink.mask.shape[::-1])
    return bool(shape.line_width and spans.all() and is_rectangle(shape.body, 0.985))


def _is_open_frame(area: shapely.Polygon, scene: Scene) -> bool:
    spans = np.ptp(area.exterior.coords, axis=0) >= FRAME_SPAN * np.array(scene.ink.mask.shape[::-1])
    return bool(spans.all() and area.area >= 0.97 * area.oriented_envelope.area)


def _within(shape: Shape) -> Patch:
    """The ink inside an outline, without the outline and what hangs on it."""
    mask = shape.ink.mask.copy()
    for x, y in (shape.body.contour - (shape.body.x, shape.body.y)).tolist():
        if mask[y, x]:
            cv2.floodFill(mask, None, (x, y), (0,), flags=8)
    return shape.ink.holding(mask)


def _looks_like_pieces(content: list[Patch]) -> bool:
    """Rectangles within a rectangle are as likely its seam line or its slots."""
    return any(not is_rectangle(patch, 0.93) for patch in content) or len(content) > 2


def is_rectangle(patch: Patch, share: float) -> bool:
    return patch.area >= share * (patch.sides[0] - 1) * (patch.sides[1] - 1)


def _meets_rim(part: Patch, region: np.ndarray) -> bool:
    return not part.cut_from(region)[grow(part.mask, 1) > 0].all()


def _rim(colours: np.ndarray) -> np.ndarray:
    return np.vstack([colours[0], colours[-1], colours[:, 0], colours[:, -1]])
