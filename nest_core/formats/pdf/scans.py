"""Pages that are only pictures go to the tracer, at the pictures' own resolution."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from nest_core.errors import InputError
from nest_core.files import read_bytes
from nest_core.finder.furniture.frames import is_paper
from nest_core.formats.pdf.curves import area_of, around, holds, overlap, shifted, spans
from nest_core.formats.pdf.file import damaged, page_list
from nest_core.formats.pdf.likeness import minus
from nest_core.formats.pdf.page import Page, Picture
from nest_core.formats.pdf.tiles import overlap_of, steps_of
from nest_core.i18n import tr
from nest_core.limits import MAX_PIXELS
from nest_core.model import Affine, LeftOut, Pattern, Piece, Point
from nest_core.options import Options

Tracer = Callable[[Path, Any, float, bool, Options], Pattern]
"""Takes the file's name, rows of RGB, their dpi, and whether that dpi is sure."""
Spread = list[tuple[Page, Point]]
"""Pages that make one picture, each with its place."""

_INCH = 25.4
_COVERED = 0.25
_DRAWN = 60.0
"""Millimetres. A line this long over a picture is the pattern, and the picture only its ground."""
_FINEST_DPI = 600.0
_SCANNER_DPI = 75, 100, 120, 150, 200, 240, 250, 254, 300, 360, 400, 600, 720, 800, 1200
_APART = 50.0


def is_scan(page: Page) -> bool:
    shown = sum(area_of(overlap(picture.reach, page.paper)) for picture in page.pictures)
    return shown >= _COVERED * area_of(page.paper) and not has_drawing(page)


def has_drawing(page: Page) -> bool:
    """Frames, rules and grounds are none."""
    lines = (line for line in page.lines if line.curve.extent >= _DRAWN)
    return any(
        not (line.curve.is_square and (not line.curve.closed or spans(line.reach, page.paper, 0.7))) for line in lines
    )


def trace(path: Path, pages: Sequence[Page | None], options: Options, tracer: Tracer) -> Pattern:
    spreads = _spreads(pages, options)
    found, failures, left = [], [], 0.0
    for spread in spreads:
        lead, numbers = spread[0][0], page_list([page.number for page, _ in spread])
        dpi = max(_dpi(picture) for picture in lead.pictures if _is_main(picture, lead))
        pixels, used = _pixels(path, spread, min(dpi, _FINEST_DPI))
        try:
            pattern = tracer(path, pixels, used, is_paper(*lead.size), options)
        except InputError as error:
            failures.append(tr("Page {pages}: {problem}", pages=numbers, problem=error) if spreads[1:] else str(error))
            continue
        is_scaled = options.dpi or options.image_width or options.known_size or options.scale
        if not is_scaled and all(abs(dpi / usual - 1) > 0.005 for usual in _SCANNER_DPI):
            warning = tr(
                "{path}: its picture has {dpi:.0f} dpi, which no scanner gives, so it may have been fitted to the "
                "page. Measure one piece before you cut.",
                path=path,
                dpi=dpi,
            )
            pattern = replace(pattern, warnings=(warning, *pattern.warnings))
        found.append(_moved(pattern, left))
        left += max(pixels.shape[1] / used * _INCH, *(x for one in pattern.pieces for x, _ in one.outline)) + _APART
    advice = [tr("If the pages of {path} are tiles of one sheet, give --tile-columns and --tile-overlap.", path=path)]
    if not found:
        raise InputError(" ".join([*failures[:3], *advice * (len(spreads) > 1)]))
    pieces = [piece for pattern in found for piece in pattern.pieces]
    warnings = [*(one for pattern in found for one in pattern.warnings), *failures]
    return Pattern(
        tuple(replace(piece, name=f"piece {number}") for number, piece in enumerate(pieces, 1)),
        left_out=tuple(one for pattern in found for one in pattern.left_out),
        warnings=tuple(dict.fromkeys([*warnings, *advice * (len(spreads) > 1)])),
        notes=tuple(dict.fromkeys(one for pattern in found for one in pattern.notes)),
        questions=tuple(one for pattern in found for one in pattern.questions),
    )


def _is_main(picture: Picture, page: Page) -> bool:
    return 2 * area_of(picture.reach) >= max(area_of(other.reach) for other in page.pictures)


def _dpi(picture: Picture) -> float:
    return _INCH * float(np.sqrt(picture.pixels[0] * picture.pixels[1] / abs(picture.matrix.determinant)))


def _spreads(pages: Sequence[Page | None], options: Options) -> list[Spread]:
    """A poster has the same picture on each page, shifted."""
    real = [page for page in pages if page]
    if options.tile_columns:
        across, down = steps_of(real[0].size, overlap_of(options.tile_overlap) or (0.0, 0.0))
        places = (divmod(place, options.tile_columns) for place, page in enumerate(pages) if page)
        return [[(page, (column * across, -row * down)) for page, (row, column) in zip(real, places, strict=True)]]
    spreads: dict[object, Spread] = {}
    for page in real:
        picture = max(page.pictures, key=lambda one: area_of(one.reach))
        is_part = options.tile_columns is None and not holds(picture.clip.window, picture.reach, 1.0)
        key = getattr(picture.source, "objgen", page) if is_part else page
        spreads.setdefault(key, []).append((page, minus((0.0, 0.0), picture.reach[:2])))
    return list(spreads.values())


def _pixels(path: Path, spread: Spread, dpi: float) -> tuple[np.ndarray, float]:
    import pypdfium2

    if any(picture.pixels[0] * picture.pixels[1] > MAX_PIXELS for page, _ in spread for picture in page.pictures):
        limit = MAX_PIXELS // 1_000_000
        raise InputError(tr("A picture in {path} has more than {limit} megapixels.", path=path, limit=limit))
    views = [around(overlap(one.reach, one.clip.window) for one in page.pictures) for page, _ in spread]
    left, bottom, right, top = around(shifted(view, *place) for view, (_, place) in zip(views, spread, strict=True))
    dpi = min(
        dpi,
        _INCH
        * float(np.sqrt(0.9 * MAX_PIXELS / max(area_of((left, bottom, right, top)), area_of(spread[0][0].paper)))),
    )
    scale = dpi / _INCH
    whole = np.full((round((top - bottom) * scale), round((right - left) * scale), 3), 255, np.uint8)
    try:
        with pypdfium2.PdfDocument(read_bytes(path)) as document:
            for view, (page, (x, y)) in zip(views, spread, strict=True):
                part = _rendered(document[page.number - 1], page, view, scale)
                row, column = round((top - view[3] - y) * scale), round((view[0] + x - left) * scale)
                room = whole[row : row + part.shape[0], column : column + part.shape[1]]
                np.minimum(room, part[: room.shape[0], : room.shape[1]], out=room)
    except pypdfium2.PdfiumError:
        raise damaged(path) from None
    return whole, dpi


def _rendered(source: Any, page: Page, view: tuple[float, float, float, float], scale: float) -> np.ndarray:
    """To a whole number of pixels, so that the scan's own are neither stretched nor blurred."""
    import pypdfium2.raw as pdfium
    from pypdfium2 import PdfBitmap

    width, height = round((view[2] - view[0]) * scale), round((view[3] - view[1]) * scale)
    bitmap = PdfBitmap.new_native(max(width, 1), max(height, 1), pdfium.FPDFBitmap_BGR, rev_byteorder=True)
    bitmap.fill_rect((255, 255, 255, 255), 0, 0, bitmap.width, bitmap.height)
    origin = round(-view[0] * scale), round((view[3] - page.size[1]) * scale)
    size = (round(side * scale) for side in page.size)
    pdfium.FPDF_RenderPageBitmap(bitmap, source, *origin, *size, 0, pdfium.FPDF_REVERSE_BYTE_ORDER)
    return np.array(bitmap.to_numpy())


def _moved(pattern: Pattern, dx: float) -> Pattern:
    shift = Affine(e=dx)
    pieces: list[Piece] = [piece.transformed(shift) for piece in pattern.pieces]
    return replace(
        pattern,
        pieces=tuple(pieces),
        left_out=tuple(LeftOut(one.reason, shift.points(one.points)) for one in pattern.left_out),
        questions=tuple(replace(one, at=one.at and shift.point(one.at)) for one in pattern.questions),
    )
