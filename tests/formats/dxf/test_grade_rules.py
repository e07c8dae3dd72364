"""Other sizes from a grade rule table."""

import pytest

from nest_core.errors import InputError
from nest_core.model import Role
from nest_core.model.affine import bounds
from tests.formats.dxf.garments import garment, line, of, piece, reader, record, text

OUTLINE = [(0, 0), (100, 0), (200, 0), (200, 300), (0, 300)]
TAGS = "".join(text(f"# {rule}", 2, at) for rule, at in ((1, (0, 0)), (2, (200, 0)), (3, (200, 300)), (4, (0, 300))))
TABLE = """ANSI/AAMA VERSION: 1.0.0
UNITS: METRIC
GRADE RULE TABLE: shirt
NUMBER OF SIZES: 3
SIZE LIST: S M L
SAMPLE SIZE: M
RULE: DELTA 1  0,0  0,0  0,0
RULE: DELTA 2
-10.0, 0.0  0.0, 0.0
12.0, 0.0
RULE: DELTA 3  -10,-20  0,0  12,20
RULE: DELTA 4  0,-20  0,0  0,20
END
"""


def read(folder, *content, table=TABLE, encoding="utf-8", **options):
    (folder / "a.rul").write_text(table, encoding)
    return reader(folder)(garment(piece("front", "M", TAGS, *content, outline=OUTLINE)), **options)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_points_move_by_their_rules_and_those_between_go_with_them(tmp_path, encoding):
    notch, drill = (
        record("POINT", 4, (200, 150), c30=5, c50=180),
        record("POINT", 13, (60, 60)) + text("# 3", 13, (60, 60)),
    )
    found = read(tmp_path, notch, drill, line(7, (50, 20), (50, 250)), size=("S", "L"), encoding=encoding)
    small, large = found.pieces
    assert (found.sizes, small.size, large.size) == (("S", "M", "L"), "S", "L")
    assert (bounds(small.outline), bounds(large.outline)) == ((0, 0, 190, 280), (0, 0, 212, 320))
    assert (106, 0) in large.outline
    assert of(large, Role.NOTCH)[0][0] == pytest.approx((212, 160))
    assert (of(large, Role.DRILL), large.grain) == ([((72, 80),)], 90)


def test_a_curve_between_two_rules_keeps_its_shape(tmp_path):
    (tmp_path / "a.rul").write_text(TABLE)
    bowed = [(0, 0), (100, -50), *OUTLINE[2:]]
    [large] = reader(tmp_path)(garment(piece("front", "M", TAGS, outline=bowed)), size=("L",)).pieces
    assert pytest.approx((106, -53)) in large.outline


def test_the_sample_size_is_read_unless_another_is_asked_for(tmp_path):
    [only] = read(tmp_path).pieces
    assert (only.size, only.outline) == ("M", tuple(OUTLINE))


def test_a_table_in_inches_and_a_fold_that_moves(tmp_path):
    table = (
        TABLE.replace("METRIC", "ENGLISH").replace("12.0, 0.0", "1, 0").replace("12,20", "1,0").replace("0,20", "0,0")
    )
    [large] = read(tmp_path, line(6, (200, 0), (200, 300)), table=table, size=("L",)).pieces
    assert bounds(large.fold) == pytest.approx((225.4, 0, 225.4, 300))


def test_rules_run_along_the_grade_axis(tmp_path):
    [large] = read(tmp_path, line(5, (50, 20), (50, 250)), size=("L",)).pieces
    turned = (0, 0), (100, 6), (200, 12), (180, 312), (-20, 300)
    assert list(large.outline) == [pytest.approx(point, abs=1e-9) for point in turned]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("UNITS: METRIC", "", "no whole grade rule table"),
        ("NUMBER OF SIZES: 3", "NUMBER OF SIZES: 4", "no whole grade rule table"),
        ("  12,20", "", "rule 3 does not give one X and one Y"),
        ("DELTA 4", "DELTA 5", "front uses rule 4"),
        ("SAMPLE SIZE: M", "SAMPLE SIZE: S", "is drawn in size M, but"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, table=TABLE.replace(old, new), size=("L",))
