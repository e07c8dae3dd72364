"""Scans, drawings and photos: picture → contrast → ink → shapes → fitted outlines → millimetres."""

from pathlib import Path

import cv2
import numpy as np
import shapely

from nest_core.errors import InputError
from nest_core.formats.image import remarks
from nest_core.formats.image.ink import MAX_OBJECTS, TooBusyError
from nest_core.formats.image.masks import Patch
from nest_core.formats.image.picture import Picture, load_picture
from nest_core.formats.image.scale import INCH, KnownSize, Scale, first_scale
from nest_core.formats.image.scene import CUT_OFF, SMALLEST_MM, Scene, is_rectangle, look, sort_shapes
from nest_core.formats.image.shapes import GAP_MM
from nest_core.formats.image.sheet import SheetError, find_table
from nest_core.formats.image.tracing import Traced, points_mm, trace_shape
from nest_core.i18n import tr, translatable
from nest_core.model import LeftOut, Pattern, Point
from nest_core.options import Options

TEST_SQUARES_MM = (INCH, 30, 40, 50, 2 * INCH, 3 * INCH, 100, 4 * INCH)
"""The sides of the squares that patterns print for checking the scale."""
TEST_SQUARE = translatable("test square")


def read(path: Path, options: Options) -> Pattern:
    """Trace an image. Pieces are numbered from the largest; the origin is the image's lower left corner."""
    return read_with_page(path, options)[0]


def read_with_page(path: Path, options: Options) -> tuple[Pattern, Point]:
    """The pattern, and the width and height of the whole image in millimetres."""
    return _read_picture(path, load_picture(path), options)


def read_pixels(path: Path, pixels: np.ndarray, dpi: float, is_true_size: bool, options: Options) -> Pattern:
    """Trace rows of RGB that another reader took out of its file."""
    return _read_picture(path, Picture(pixels, None, (dpi, dpi), False, 1, is_true_size), options)[0]


def _read_picture(path: Path, picture: Picture, options: Options) -> tuple[Pattern, Point]:
    known = KnownSize.parse(options.known_size) if options.known_size else None
    try:
        table = find_table(picture)
        scale = first_scale(path, picture, table, options)
        scene = look(picture, table.paper if table else None)
    except SheetError:
        raise InputError(
            tr(
                "The scale sheet in {path} cannot be measured. Take the photo closer, with each sheet whole, "
                "sharp and free of glare, and no page twice.",
                path=path,
            )
        ) from None
    except TooBusyError:
        raise InputError(
            tr(
                "{path} has more than {limit} separate spots. Trace the pieces on a plain ground.",
                path=path,
                limit=MAX_OBJECTS,
            )
        ) from None
    if table and (options.dpi or options.image_width):
        table = None
    if known:
        scale = _measured_scale(path, picture, scene, scale, known, options)
    scene, traced = _trace(path, picture, scene, scale, options)
    if known:
        scale = known.applied(scale, traced[_index_of(known.name, len(traced), path)].outline)

    pieces, warnings = [], remarks.about_image(picture, scene, scale, table)
    for index, one in enumerate(traced):
        if options.smallest_piece is None and len(traced) > 1 and not known and _is_test_square(one, scale):
            scene.left_out.append((TEST_SQUARE, one.shape.body))
        else:
            pieces.append(one.piece(_name(index), scale))
            warnings += remarks.about_piece(one, pieces[-1], picture, scene, table)
    left_out = [LeftOut(tr(reason), points_mm(_sketch(patch), scale)) for reason, patch in scene.left_out]
    omissions, notes = remarks.about_left_out(left_out)
    pixel = scale.pixel_at(np.array(picture.size) / 2)
    source = scale.note
    if known:
        name = _name(_index_of(known.name, len(traced), path))
        source = tr(
            'Scale: {dpi:.1f} dpi, which makes "{name}" {length:g} mm long.',
            dpi=INCH / pixel,
            name=name,
            length=known.length,
        )
    notes.insert(0, f"{source} {tr('One pixel is {size:.3g} mm.', size=pixel)}")
    # A gap as wide as the tracer's own can only have been given by the user, and is the answer.
    questions = tuple(one.question(scale) for one in scene.breaks if options.join_gap < GAP_MM)
    pattern = Pattern(
        tuple(pieces),
        left_out=tuple(left_out),
        warnings=(*warnings, *omissions),
        notes=tuple(notes),
        questions=questions,
    )
    width, height = scale.to_mm(np.array([(0, 0), (1, 0), (0, 1), (1, 1)]) * picture.size - 0.5).max(axis=0).tolist()
    return pattern, (width, height)


def _trace(path: Path, picture: Picture, scene: Scene, scale: Scale, options: Options) -> tuple[Scene, list[Traced]]:
    pixel = scale.pixel_at(np.array(picture.size) / 2)
    scene = sort_shapes(scene, pixel, options.smallest_piece, options.join_gap)
    traced, waiting = [], list(scene.pieces)
    while waiting:
        one, guests = trace_shape(waiting.pop(0), picture, scene.contrast, pixel)
        traced.append(one)
        waiting += [guest for guest in guests if guest.body.sides[0] * pixel >= (options.smallest_piece or SMALLEST_MM)]
    if not traced:
        raise InputError(_why_nothing(path, scene, scale))
    covers = shapely.STRtree([one.cover for one in traced])
    scene.left_out = [
        (reason, patch)
        for reason, patch in scene.left_out
        if not len(covers.query(shapely.multipoints(_sketch(patch)), "within"))
    ]
    return scene, sorted(traced, key=lambda one: -one.shape.body.area)


def _measured_scale(
    path: Path, picture: Picture, scene: Scene, scale: Scale, known: KnownSize, options: Options
) -> Scale:
    """Near enough to the final scale for the rules that are in millimetres, such as what is a speck."""
    parts = sorted(Patch(scene.ink.mask).filled.parts(3), key=lambda part: -part.area)
    if not parts:
        raise InputError(_why_nothing(path, Scene(scene.contrast, scene.ink), scale))
    scale = known.applied(scale, parts[0].contour if len(parts[0].contour) > 2 else np.eye(2))
    shapes = sort_shapes(
        scene,
        scale.pixel_at(np.array(picture.size) / 2),
        options.smallest_piece if not known.name else 0,
        options.join_gap,
    ).pieces
    return known.applied(scale, shapes[_index_of(known.name, len(shapes), path)].body.contour) if shapes else scale


def _name(index: int) -> str:
    return f"piece {index + 1}"


def _index_of(name: str, count: int, path: Path) -> int:
    number = name.lower().removeprefix("piece").strip() if name else "1"
    if not number.isdecimal() or not 1 <= int(number) <= count:
        raise InputError(
            tr(
                '{path} has no piece "{name}". From the largest down, its pieces are {first} to {last}.',
                path=path,
                name=name,
                first=_name(0),
                last=_name(count - 1),
            )
        )
    return int(number) - 1


def _is_test_square(traced: Traced, scale: Scale) -> bool:
    sides = np.array(cv2.minAreaRect(scale.to_mm(traced.outline).astype(np.float32))[1])
    standard = any(np.abs(sides / side - 1).max() < 0.01 for side in TEST_SQUARES_MM)
    return bool(standard and traced.shape.line_width and traced.marks and is_rectangle(traced.shape.body, 0.98))


def _sketch(patch: Patch) -> np.ndarray:
    return cv2.approxPolyDP(patch.contour, 1, True).reshape(-1, 2)


def _why_nothing(path: Path, scene: Scene, scale: Scale) -> str:
    if scene.ink.cut_off and all(reason == CUT_OFF for reason, _ in scene.left_out):
        return tr("All that {path} shows runs out of the image. Leave some ground around the pieces.", path=path)
    if scene.breaks:
        widest = max(scene.breaks, key=lambda one: one.length)
        remedy = tr(
            "Draw it closed, or give {option} to join it with a straight line.", option=" ".join(widest.join.options)
        )
        return " ".join([tr("No piece was found in {path}.", path=path), widest.text(scale), remedy])
    left_out = [LeftOut(tr(reason), points_mm(_sketch(patch), scale)) for reason, patch in scene.left_out]
    warnings, notes = remarks.about_left_out(left_out)
    text = tr(
        "No piece was found in {path}. It needs a closed outline or a colour unlike the ground, and a true scale.",
        path=path,
    )
    return " ".join([text, *warnings, *notes])
