"""Which lines make a piece."""

import random
from itertools import pairwise

import pytest
import shapely

from nest_core.errors import InputError
from tests.formats.svg.drawings import circle, layer, lines, path, read, rect, roles, said, sizes, text
from tests.support import concave_ring

OTHER = rect(600, 600, 80, 30)
SOLID = 'fill="#c84" stroke="none"'


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        pytest.param(path("M0 0H100V50H0V0"), [(100, 50)], id="ends where it began"),
        pytest.param(path("M0 0H100V50H0V.4"), [(100, 50)], id="hairline gap"),
        pytest.param(lines("0 0H100", "0 50H100", "100 50V.3", "0 .2V50"), [(100, 50)], id="loose and reversed"),
        pytest.param(lines("0 0H100", "0 50H100", "100 50V0", "0 0V50") * 2, [(100, 50)], id="every line twice"),
        pytest.param(lines("0 0H100", "0 50H100", "100 50V0", "0 0V50", "100 0H0"), [(100, 50)], id="one line twice"),
        pytest.param(lines("0 0H70", "40 0H100", "0 50H100", "100 50V0", "0 0V50"), [(100, 50)], id="lines overlap"),
        pytest.param(lines("-4 0H104", "-4 50H104", "100 54V-4", "0 -4V54"), [(100, 50)], id="corners overshoot"),
        pytest.param(path("M0 0H100V50H0V0H8"), [(100, 50)], id="runs past its start"),
        pytest.param(
            lines("0 0H100V50", more='stroke="red"') + lines("0 0V50H100"), [(100, 50)], id="drawn in two colours"
        ),
        pytest.param(
            lines("0 0H100", "0 50H100", "100 50V0", "0 0V50", "0 0L100 50", "0 25H100", "50 -9V59"),
            [(100, 50)],
            id="crossed by guides",
        ),
        pytest.param(
            lines("-4 0H104", "-4 50H104", "100 54V-4", "0 -4V54", "0 20H100", "0 30H100"),
            [(100, 50)],
            id="guides and overshoot",
        ),
        pytest.param(rect(0, 0, 100, 50) + rect(100, 0, 60, 50), [(60, 50), (100, 50)], id="edge to edge"),
        pytest.param(rect(0, 0, 100, 50, SOLID) + rect(1, 1, 100, 50, SOLID), [(100, 50)] * 2, id="nearly stacked"),
        pytest.param(path("M0 0h100v50H0zM100 0h60v50h-60z"), [(60, 50), (100, 50)], id="two in one path"),
        pytest.param(
            lines("0 0H100", "0 50H100", "100 50V0", "0 0V50", "100 0H160", "100 50H160", "160 0V50", "100 0V50"),
            [(60, 50), (100, 50)],
            id="loose lines edge to edge",
        ),
        pytest.param(
            lines("0 0H100", "0 50H100", "100 50V0", "0 0V50", "100 50H160", "100 90H160", "160 50V90", "100 50V90"),
            [(60, 40), (100, 50)],
            id="loose lines corner to corner",
        ),
        pytest.param(
            lines("0 0H100V50", "0 0V50H100", "70 20H170V80", "70 20V80H170"),
            [(100, 50), (100, 60)],
            id="loose lines of overlapping pieces",
        ),
        pytest.param(path("M50 0H0V40H50M50 0h50V40H50", SOLID), [(100, 40)], id="mirrored open halves"),
        pytest.param(path("M50 0H0V40H50zM50 0h50V40H50z", SOLID), [(100, 40)], id="mirrored closed halves"),
        pytest.param(
            rect(0, 0, 100, 200) + lines("0 200V225H110V0H100", more='stroke-dasharray="1 1"'),
            [(110, 225)],
            id="allowance ends on the seam line",
        ),
        pytest.param(
            lines("0 0H100V200H0") + layer("Fold", lines("0 0V200")), [(100, 200)], id="closed by its fold line"
        ),
        pytest.param(path("M0 0H45L50-6L55 0H100V50H0z"), [(100, 56)], id="outward notch"),
        pytest.param(
            rect(0, 0, 200, 200) + rect(20, 20, 50, 30, 'data-raskroy-name="tab"'),
            [(50, 30), (200, 200)],
            id="named piece lying on another",
        ),
        pytest.param(
            f'<g data-raskroy-role="outline">{rect(0, 0, 200, 100)}{circle(30, 30, 4)}</g>',
            [(200, 100)],
            id="outline role on a group",
        ),
    ],
)
def test_pieces_found(tmp_path, body, expected):
    assert sizes(read(tmp_path, body)) == expected


@pytest.mark.parametrize("seed", range(12))
def test_shattered_outlines_come_back(tmp_path, seed):
    rng = random.Random(seed)
    rings = [concave_ring(rng, corners=rng.randint(6, 30)) for _ in range(3)]
    rings = [[(x + 900 * n, y) for x, y in ring] for n, ring in enumerate(rings)]
    steps = [list(step) for ring in rings for step in pairwise([*ring, ring[0]])]
    rng.shuffle(steps)
    body = ""
    for step in steps:
        rng.shuffle(step)
        body += path("M" + " ".join(f"{x + rng.uniform(-0.1, 0.1)} {y + rng.uniform(-0.1, 0.1)}" for x, y in step))
    found = sorted(piece.area for piece in read(tmp_path, body).pieces)
    assert found == pytest.approx(sorted(shapely.Polygon(ring).area for ring in rings), rel=0.01)


def test_steps_shorter_than_the_gap_keep_their_order(tmp_path):
    ring = shapely.Point(50, 50).buffer(10, quad_segs=80).exterior.coords
    (piece,) = read(tmp_path, lines(*(f"{a} {b} {c} {d}" for (a, b), (c, d) in pairwise(ring)))).pieces
    assert len(piece.outline) == 320
    assert piece.area == pytest.approx(314.14, abs=0.02)


def test_an_open_outline_is_reported_and_its_seam_line_is_no_piece(tmp_path):
    body = path("M100 100H300V300H100V103") + rect(110, 110, 180, 180) + circle(150, 150, 3) + OTHER
    pattern = read(tmp_path, body)
    assert sizes(pattern) == [(80, 30)]
    assert "a gap of 3.0 mm at (100, 898) mm" in said(pattern)
    assert sizes(read(tmp_path, body, join_gap=3.5)) == [(80, 30), (200, 200)]


def test_an_outline_with_two_gaps_does_not_leave_its_holes_as_pieces(tmp_path):
    pattern = read(tmp_path, lines("100 100H300V298", "300 300H100V102") + circle(150, 150, 9) + OTHER)
    assert sizes(pattern) == [(80, 30)]
    assert "a gap of 2.0 mm" in said(pattern)


def test_an_open_outline_crossed_by_guides_is_not_read_in_part(tmp_path):
    pattern = read(tmp_path, lines("0 0H100V200H0V3", "0 50H100", "0 150H100") + OTHER)
    assert sizes(pattern) == [(80, 30)]
    assert "a gap of 3.0 mm" in said(pattern)


def test_nothing_closed_is_an_error_with_the_place(tmp_path):
    with pytest.raises(InputError, match=r"pattern.svg has no closed outline.*2\.0 mm at \(0, 999\)"):
        read(tmp_path, path("M0 0H100V50H0V2"))


def test_a_closed_gap_is_stated(tmp_path):
    assert "0.4 mm in the piece" in " ".join(read(tmp_path, path("M0 0H100V50H0V.4")).notes)


def test_one_line_between_two_areas_is_reported(tmp_path):
    pattern = read(tmp_path, lines("100 0H0V50H100", "100 0H160V50H100", "100 0V50"))
    assert sizes(pattern) == [(160, 50)]
    assert "run right across" in said(pattern)


def test_a_copy_in_the_same_place_is_read_once_and_is_no_hole(tmp_path):
    pattern = read(tmp_path, (rect(0, 0, 100, 50) + circle(20, 20, 3)) * 2)
    assert [roles(piece) for piece in pattern.pieces] == [{"hole": 1}]
    assert "drawn twice" in said(pattern)


def test_a_line_that_crosses_itself_is_reported(tmp_path):
    pattern = read(tmp_path, path("M0 0L100 50V0L0 50z"))
    assert all(shapely.Polygon(piece.outline).is_valid for piece in pattern.pieces)
    assert "cross themselves" in said(pattern)


def test_a_stroke_turned_into_a_band_is_one_solid_piece(tmp_path):
    (piece,) = read(tmp_path, path("M0 0h100v50H0zM.5 .5v49h99V.5z", SOLID)).pieces
    assert piece.area == pytest.approx(5000)


def test_what_lies_in_a_hole_is_a_piece_of_its_own(tmp_path):
    frame = path("M0 0h200v200H0zM30 30v140h140V30zM40 40h9v9h-9z", SOLID)
    pieces = read(tmp_path, frame + rect(80, 80, 60, 40) + circle(90, 90, 2)).pieces
    assert [(round(piece.area), len(piece.holes)) for piece in pieces] == [(20400, 1), (81, 0), (2388, 1)]


def test_a_nest_of_sizes_is_reported(tmp_path):
    pattern = read(tmp_path, "".join(path(f"M0 0H{200 + n}L{150 + n} {300 + n}H0z") for n in (0, 8, 16)))
    assert sizes(pattern) == [(216, 316)]
    assert "They may be sizes" in said(pattern)


def test_an_open_filled_shape_is_closed_as_it_shows(tmp_path):
    pattern = read(tmp_path, path("M0 0H100V50H0", SOLID))
    assert sizes(pattern) == [(100, 50)]
    assert "closed by a straight line" in said(pattern)


def test_inner_lines_of_overlapping_pieces_go_with_their_group(tmp_path):
    first = f"<g>{rect(0, 0, 100, 100)}{circle(70, 70, 3)}{text(60, 60, 'heel')}</g>"
    second = f"<g>{circle(80, 80, 2)}{circle(90, 90, 2)}{rect(50, 50, 100, 100)}</g>"
    assert [(piece.name, len(piece.holes)) for piece in read(tmp_path, first + second).pieces] == [
        ("heel", 1),
        ("piece 2", 2),
    ]


@pytest.mark.parametrize(
    ("body", "names"),
    [
        (rect(0, 0, 90, 90, 'id="rect846"'), ["piece 1"]),
        (rect(0, 0, 90, 90, 'id="sole"') + text(9, 40, "Size 42"), ["sole"]),
        (rect(0, 0, 90, 90, 'id="a" inkscape:label="Союзка"'), ["Союзка"]),
        (rect(0, 0, 90, 90, 'id="a" data-raskroy-name="Vamp"'), ["Vamp"]),
        (rect(0, 0, 90, 90) + text(9, 40, "Pocket, cut 2") + text(9, 60, "grain"), ["Pocket"]),
        ('<g id="strap"><rect id="outline" width="90" height="90"/></g>', ["strap"]),
        (f'<g id="boot">{rect(0, 0, 90, 90)}{rect(100, 0, 90, 90)}</g>', ["piece 1", "piece 2"]),
        (rect(0, 0, 90, 90, 'id="label"'), ["label"]),
        (f"<g>{rect(0, 0, 90, 90)}{text(0, 110, 'Gusset')}</g>", ["Gusset"]),
        (
            rect(0, 0, 90, 90) + rect(99, 0, 90, 90) + text(9, 9, "Acme") + text(109, 9, "Acme") + text(9, 30, "Cuff"),
            ["Cuff", "Acme"],
        ),
    ],
)
def test_names(tmp_path, body, names):
    assert [piece.name for piece in read(tmp_path, body).pieces] == names
