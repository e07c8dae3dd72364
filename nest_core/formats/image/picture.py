"""Decoding an image file into upright pixels, and what the file says of its own resolution."""

import io
import math
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import ExifTags, Image, ImageOps

from nest_core.errors import InputError
from nest_core.files import read_bytes
from nest_core.i18n import tr
from nest_core.limits import MAX_PIXELS

MIN_SIDE = 16
MAX_SIDE = 32_000
"""OpenCV samples images by 16-bit coordinates."""
CLEAR_SHARE = 0.05
"""The part of an image that must be transparent for transparency to be its ground."""

_FORMATS = ("JPEG", "PNG", "TIFF", "BMP", "WEBP")
_CAMERA_TAGS = (ExifTags.Base.FocalLength, ExifTags.Base.FNumber, ExifTags.Base.ExposureTime)
_INCHES_PER_UNIT = {2: 1.0, 3: 1 / 2.54}


@dataclass(frozen=True)
class Picture:
    colours: np.ndarray
    """Rows of 8-bit RGB, as a viewer shows them."""
    alpha: np.ndarray | None
    """Set where the ground is transparent."""
    dpi: tuple[float, float] | None
    from_camera: bool
    pages: int
    is_true_size: bool = False
    """Its `dpi` holds even if it is a figure that programs write by default."""

    @property
    def size(self) -> tuple[int, int]:
        return self.colours.shape[1], self.colours.shape[0]


def load_picture(path: Path) -> Picture:
    data = read_bytes(path)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            image = Image.open(io.BytesIO(data), formats=_FORMATS)
            if image.width * image.height > MAX_PIXELS or max(image.size) > MAX_SIDE:
                raise Image.DecompressionBombError
            picture = _decode(image)
    except Image.DecompressionBombError:
        raise InputError(
            tr(
                "{path} is larger than {limit} megapixels or {side} pixels a side. Save it at a lower resolution.",
                path=path,
                limit=MAX_PIXELS // 1_000_000,
                side=MAX_SIDE,
            )
        ) from None
    except Exception as error:  # Pillow's decoders raise a dozen unrelated types on damaged data.
        raise InputError(
            tr("{path} is damaged, or is not a JPG, PNG, TIFF, BMP or WebP image. Save it again.", path=path)
        ) from error
    if min(picture.size) < MIN_SIDE:
        raise InputError(tr("{path} has too few pixels to trace. Scan it at a higher resolution.", path=path))
    return picture


def _decode(image: Image.Image) -> Picture:
    exif = image.getexif()
    from_camera = any(tag in exif or tag in exif.get_ifd(ExifTags.IFD.Exif) for tag in _CAMERA_TAGS)
    pages = getattr(image, "n_frames", 1) if image.format == "TIFF" else 1
    dpi = _stated_dpi(image)
    if dpi and exif.get(ExifTags.Base.Orientation) in (5, 6, 7, 8):
        dpi = dpi[1], dpi[0]
    image = ImageOps.exif_transpose(image)
    if image.mode.startswith(("I", "F")):
        # Pillow's own conversion clips deep samples, which turns a 16-bit scan white.
        deep = np.nan_to_num(np.asarray(image, np.float32))
        image = Image.fromarray((deep.clip(0) * (255 / max(float(deep.max()), 1e-9))).astype(np.uint8))
    alpha = None
    if image.has_transparency_data:
        image = image.convert("RGBA")
        alpha = np.asarray(image.getchannel("A"))
        if np.mean(alpha <= alpha.max() // 8) < CLEAR_SHARE:
            alpha = None
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image)
    return Picture(np.asarray(image.convert("RGB")), alpha, dpi, from_camera, pages)


def _stated_dpi(image: Image.Image) -> tuple[float, float] | None:
    stated = image.info.get("dpi")
    exif = image.getexif()
    if not stated and ExifTags.Base.XResolution in exif:
        inches = _INCHES_PER_UNIT.get(exif.get(ExifTags.Base.ResolutionUnit, 2), math.inf)
        across = exif[ExifTags.Base.XResolution]
        stated = across / inches, exif.get(ExifTags.Base.YResolution, across) / inches
    if not stated or not all(0 < float(value) < math.inf for value in stated):
        return None
    # PNG and BMP count whole pixels a metre, so 300 dpi comes back as 299.9994.
    x, y = (float(round(value) if abs(value - round(value)) < 0.03 else value) for value in map(float, stated))
    return (x, y) if x and y else None
