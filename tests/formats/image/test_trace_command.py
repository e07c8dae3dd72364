from shapely import Point

import nest_core
from nest_core.model import Role
from tests.formats.dxf.garments import garment, line, piece, polyline, record, text
from tests.formats.image.pictures import BOOT, OVAL, PIXEL, Page, trace, worst_miss
from tests.support import raskroy


def test_traced_pieces_lie_over_the_image_and_read_back(tmp_path):
    image = Page().fill(BOOT - Point(40, 40).buffer(8), OVAL).save(tmp_path / "a.png")
    done = raskroy("trace", image, "-o", tmp_path / "a.svg")
    assert (done.returncode, done.stdout.startswith("Scale: 100 dpi")) == (0, True)
    pattern = trace(tmp_path / "a.svg")
    assert worst_miss(pattern, (BOOT, OVAL)) < PIXEL
    assert [(one.name, len(one.holes)) for one in pattern.pieces] == [("piece 1", 1), ("piece 2", 0)]


def test_a_garment_file_makes_the_same_job_through_svg(tmp_path):
    inner = [
        line(7, (100, 50), (100, 250)),
        record("POINT", 4, (200, 150), c30=5),
        record("POINT", 13, (60, 60), c30=3),
    ]
    slot = polyline(11, [(40, 100), (60, 100), (60, 140)], True)
    pair = piece("<front> & co", "M", *inner, slot, text("Quantity: 1,1"), text("Material: shell"), block="F")
    (tmp_path / "a.dxf").write_text(garment(pair, piece("back", "M", line(6, (0, 0), (0, 9)))))
    assert raskroy("trace", tmp_path / "a.dxf", "-o", tmp_path / "a.svg").returncode == 0

    def facts(name):
        return [
            (one.key, one.quantity, one.mirrored, one.material, round(one.area), one.grain, roles(one))
            for one in nest_core.read(tmp_path / name).pieces
        ]

    def roles(one):
        return sorted(feature.role for feature in one.features if feature.role is not Role.FOLD)

    assert facts("a.svg") == facts("a.dxf")


def test_no_scale_is_exit_2_and_no_file(tmp_path):
    image = Page(oversampling=1).fill(BOOT).save(tmp_path / "a.png", dpi=(96, 96))
    done = raskroy("trace", image, "-o", tmp_path / "a.svg")
    assert (done.returncode, "--dpi" in done.stderr, (tmp_path / "a.svg").exists()) == (2, True, False)
