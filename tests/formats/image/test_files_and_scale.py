import struct
import zlib

import numpy as np
import pytest
import shapely
from PIL import ExifTags, Image
from shapely import affinity, box

from examples import draw_dog_boot
from nest_core.errors import InputError
from nest_core.model.affine import bounds
from tests.formats.image.pictures import BOOT, DPI, OVAL, PIXEL, Page, miss, save, trace, worst_miss
from tests.support import ROOT, public_file


@pytest.fixture(scope="module")
def boot():
    return Image.fromarray(Page(size=(130, 140)).fill(BOOT).array())


def sides(piece):
    left, bottom, right, top = bounds(piece.outline)
    return right - left, top - bottom


def exif(**tags):
    data = Image.Exif()
    data.update({ExifTags.Base[name]: value for name, value in tags.items()})
    return data


FORMS = {
    "cmyk.jpg": lambda image: image.convert("CMYK"),
    "palette.png": lambda image: image.convert("P", dither=Image.Dither.NONE),
    "one_bit.tif": lambda image: image.convert("1", dither=Image.Dither.NONE),
    "deep.png": lambda image: Image.fromarray(np.asarray(image.convert("L")).astype(np.uint16) * 200 + 9000),
    "opaque_alpha.png": lambda image: image.convert("RGBA"),
    "white_on_clear.png": lambda image: Image.merge(
        "LA", [Image.new("L", image.size, 255), image.convert("L").point(lambda value: 255 - value)]
    ),
    "выкройка сапога.BMP": lambda image: image,
}


@pytest.mark.parametrize("name", FORMS)
def test_kinds_of_file(name, boot, tmp_path):
    FORMS[name](boot).save(tmp_path / name, dpi=(DPI, DPI))
    assert worst_miss(trace(tmp_path / name), [BOOT]) < PIXEL


@pytest.mark.parametrize(("orientation", "stored"), [(6, "ROTATE_90"), (3, "ROTATE_180"), (2, "FLIP_LEFT_RIGHT")])
def test_exif_orientation_is_followed(orientation, stored, boot, tmp_path):
    boot.transpose(Image.Transpose[stored]).save(tmp_path / "a.jpg", dpi=(DPI, DPI), exif=exif(Orientation=orientation))
    assert worst_miss(trace(tmp_path / "a.jpg"), [BOOT]) < PIXEL


def test_unequal_resolutions_are_followed(boot, tmp_path):
    boot.resize((2 * boot.width, boot.height)).save(tmp_path / "a.png", dpi=(2 * DPI, DPI))
    assert worst_miss(trace(tmp_path / "a.png"), [BOOT]) < PIXEL


@pytest.mark.parametrize(
    ("name", "stated"),
    [
        ("a.png", {}),
        ("a.jpg", {}),
        ("a.jpg", {"dpi": (72, 72)}),
        ("a.png", {"dpi": (96, 96)}),
        ("a.tif", {}),
        ("a.bmp", {}),
        ("a.jpg", {"dpi": (300, 300), "exif": exif(FocalLength=4.2)}),
    ],
)
def test_a_default_or_a_camera_resolution_is_no_scale(name, stated, boot, tmp_path):
    boot.save(tmp_path / name, **stated)
    with pytest.raises(InputError, match=r"--dpi.*--known-size"):
        trace(tmp_path / name)


@pytest.mark.parametrize("options", [{}, {"dpi": DPI}, {"known_size": "10cm"}, {"image_width": 130}])
def test_each_source_of_scale_is_reported(options, boot, tmp_path):
    boot.save(tmp_path / "a.png", dpi=(333, 333) if options else (DPI, DPI))
    pattern = trace(tmp_path / "a.png", **options)
    assert sides(pattern.pieces[0]) == pytest.approx((90, 100), abs=PIXEL)
    assert pattern.notes[0].startswith(("Scale: 100", "Scale: 99.9"))


def test_known_size_of_a_named_piece_that_lies_askew(tmp_path):
    path = Page().fill(BOOT, affinity.rotate(box(120, 60, 190, 80), 25)).save(tmp_path / "a.png")
    assert sides(trace(path, known_size="piece 2=140").pieces[0]) == pytest.approx((180, 200), abs=3 * PIXEL)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"known_size": "sole=90"}, "piece 1 to piece 2"),
        ({"known_size": "0"}, "more than 0"),
        ({"known_size": "long"}, "not a length"),
        ({"known_size": "90", "dpi": 100}, "Give one"),
    ],
)
def test_bad_scales(options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        trace(Page(oversampling=1).fill(BOOT, OVAL).save(tmp_path / "a.png"), **options)


@pytest.mark.parametrize("name", ["a.png", "a.jpg"])
def test_a_truncated_file_is_refused(name, boot, tmp_path):
    boot.save(path := tmp_path / name)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(InputError, match="damaged"):
        trace(path, dpi=100)


@pytest.mark.parametrize("side", [12_500, 100_000])
def test_too_many_pixels_are_refused_before_decoding(side, tmp_path):
    data = save(np.zeros((20, 20)), tmp_path / "a.png").read_bytes()
    header = b"IHDR" + struct.pack(">II", side, side) + data[24:29]
    (tmp_path / "a.png").write_bytes(data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:])
    with pytest.raises(InputError, match="150 megapixels"):
        trace(tmp_path / "a.png")


def test_the_example_is_traced_to_a_pixel():
    pattern, drawn = trace(ROOT / "examples" / "dog_boot.jpg"), draw_dog_boot.outlines()
    assert pattern.warnings == ()
    for piece, name in zip(pattern.pieces, ("upper", "strap", "sole"), strict=True):
        assert miss(piece.outline, shapely.Polygon(drawn[name])) < 25.4 / draw_dog_boot.DPI


@pytest.mark.parametrize(
    ("name", "pixels", "holes"),
    [
        ("shoe_soles_pair.jpg", [(293, 846), (293, 846)], 0),
        ("slipper_felt_photo.png", [(180, 88), (105, 149), (83, 141)], 0),
        ("remnant_alpha_mask.png", [(878, 922)], 1),
    ],
)
def test_public_images(name, pixels, holes):
    path = public_file(f"patterns/{name}")
    with pytest.raises(InputError, match="--known-size"):
        trace(path)
    for dpi in (25.4, 150)[: 2 if "felt" in name else 1]:
        pieces = trace(path, dpi=dpi).pieces
        assert np.array([sides(piece) for piece in pieces]) * dpi / 25.4 == pytest.approx(np.array(pixels), abs=2.5)
        assert sum(len(piece.holes) for piece in pieces) == holes
