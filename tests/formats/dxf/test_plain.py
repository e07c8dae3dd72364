import math

import ezdxf
import pytest
import shapely
from ezdxf.math import Matrix44
from shapely import affinity

from nest_core.api import read_pattern
from nest_core.errors import InputError
from nest_core.model import Role
from nest_core.model.affine import bounds
from nest_core.options import Options
from tests.support import public_file

BOOT = [(0, 0), (90, 0), (90, 25), (40, 40), (35, 100), (0, 100)]


@pytest.fixture
def doc():
    return ezdxf.new(units=4, setup=["linetypes"])


@pytest.fixture
def read(doc, tmp_path):
    def run(fmt="asc", **options):
        doc.saveas(tmp_path / "a.dxf", fmt=fmt)
        return read_pattern(tmp_path / "a.dxf", Options(**options))

    return run


def miss(piece, shape):
    return shapely.hausdorff_distance(shapely.LinearRing(piece.outline).segmentize(1), shape.exterior.segmentize(1))


def sides(piece):
    left, bottom, right, top = bounds(piece.outline)
    return right - left, top - bottom


def test_loose_lines_and_arcs_are_joined(doc, read):
    space = doc.modelspace()
    space.add_line((0, 0), (100, 0))
    space.add_arc((100, 20), 20, 270, 90)
    space.add_line((0, 40), (100, 40))
    space.add_arc((0, 20), 20, 90, 270)
    (piece,) = read().pieces
    assert miss(piece, shapely.LineString([(0, 20), (100, 20)]).buffer(20, quad_segs=200)) <= piece.tolerance <= 0.02


@pytest.mark.parametrize("kind", ["add_lwpolyline", "add_polyline2d"])
def test_bulges_of_both_signs_and_on_the_closing_edge(kind, doc, read):
    getattr(doc.modelspace(), kind)([(0, 0, 0), (1000, 0, -1), (1000, 600, 0), (0, 600, 1)], format="xyb", close=True)
    left, right = (shapely.Point(x, 300).buffer(300, quad_segs=500) for x in (0, 1000))
    assert miss(read().pieces[0], (shapely.box(0, 0, 1000, 600) | left) - right) < 0.021


def test_ellipses_and_splines(doc, read):
    doc.modelspace().add_ellipse((0, 0), (30, 40), 0.5)
    spline = doc.modelspace().add_spline()
    spline.apply_construction_tool(ezdxf.math.rational_bspline_from_arc((200, 0), 70, 0, 360))
    ellipse, circle = sorted(read().pieces, key=lambda piece: piece.area)
    true = affinity.scale(shapely.Point(0, 0).buffer(1, quad_segs=200), 50, 25)
    assert miss(ellipse, affinity.rotate(true, math.degrees(math.atan2(40, 30)), (0, 0))) < 0.021
    assert miss(circle, shapely.Point(200, 0).buffer(70, quad_segs=200)) < 0.021


def test_a_periodic_spline_has_no_tails(doc, read):
    doc.modelspace().add_spline().set_closed([(0, 0, 0), (120, 0, 0), (120, 120, 0), (0, 120, 0)])
    assert sides(read().pieces[0]) == pytest.approx((110, 110), abs=0.05)


def test_a_mirrored_extrusion_mirrors(doc, read):
    turned_over = {"extrusion": (0, 0, -1)}
    doc.modelspace().add_lwpolyline(BOOT, close=True, dxfattribs=turned_over)
    doc.modelspace().add_arc((-200, 0), 50, 0, 90, dxfattribs=turned_over)
    doc.modelspace().add_lwpolyline([(200, 50), (200, 0), (150, 0)])
    quarter, boot = sorted(read().pieces, key=lambda piece: piece.area)
    assert miss(boot, shapely.Polygon([(-x, y) for x, y in BOOT])) < 1e-6
    assert bounds(quarter.outline) == pytest.approx((150, 0, 200, 50))


def test_nested_blocks_agree_with_ezdxf(doc, read):
    doc.blocks.new("boot", base_point=(10, 5)).add_lwpolyline(BOOT, close=True)
    inner = doc.blocks.new("pair").add_blockref("boot", (30, 7), {"rotation": 30, "xscale": -2, "yscale": 1.5})
    outer = doc.modelspace().add_blockref("pair", (500, 100), {"rotation": 75, "extrusion": (0, 0, -1)})
    matrix = Matrix44.chain(inner.matrix44(), outer.matrix44())
    (piece,) = read().pieces
    assert miss(piece, shapely.Polygon([point.vec2 for point in matrix.transform_vertices(BOOT)])) < 1e-6
    assert piece.name == "boot"


def test_an_array_of_blocks(doc, read):
    doc.blocks.new("boot").add_lwpolyline(BOOT, close=True)
    doc.modelspace().add_blockref("boot", (0, 0)).grid((2, 3), (120, 100))
    corners = {bounds(piece.outline)[:2] for piece in read().pieces}
    assert corners == {(x, y) for x in (0, 100, 200) for y in (0, 120)}


@pytest.mark.parametrize(("code", "options", "length"), [(1, {}, 2540), (5, {}, 1000), (1, {"units": "mm"}, 100)])
def test_units(code, options, length, doc, read):
    doc.units = code
    doc.modelspace().add_lwpolyline(BOOT, close=True)
    pattern = read(**options)
    assert (sides(pattern.pieces[0])[1], pattern.warnings) == (pytest.approx(length), ())


def test_no_unit_is_a_question_and_an_absurd_one_an_error(doc, read):
    doc.modelspace().add_lwpolyline(BOOT, close=True)
    doc.units = 0
    assert "100.0 mm long" in read().questions[0].text
    doc.units = 6
    with pytest.raises(InputError, match=r"100 m long.*--units"):
        read()


def test_what_is_hidden_or_unread_is_listed(doc, read):
    space = doc.modelspace()
    space.add_lwpolyline(BOOT, close=True)
    doc.layers.add("old").off()
    doc.layers.add("ice").freeze()
    for layer in ("old", "ice"):
        space.add_circle((300, 0), 40, dxfattribs={"layer": layer})
    space.add_linear_dim((0, -20), (0, 0), (90, 0)).render()
    space.add_shape("bolt")
    space.add_blockref("lost", (0, 0))
    pattern = read()
    assert len(pattern.pieces) == 1
    assert all(word in " ".join(pattern.warnings) for word in ("old, ice", "dimensions", "SHAPE", '"lost"'))


def test_a_tilted_sketch_is_reported(doc, read):
    doc.modelspace().add_polyline3d([(x, y * 0.8, y * 0.6) for x, y in BOOT], close=True)
    assert "XY plane" in read().warnings[0]


def test_a_hatch_is_a_piece_only_where_nothing_else_is_drawn(doc, read):
    space = doc.modelspace()
    space.add_circle((200, 0), 40)
    space.add_hatch().paths.add_edge_path().add_arc((200, 0), 40)
    space.add_hatch().paths.add_polyline_path(BOOT)
    assert [(round(piece.area, -1), piece.features) for piece in sorted(read().pieces, key=lambda one: one.area)] == [
        (5020, ()),
        (5480, ()),
    ]


def test_layers_and_texts_reach_the_piece(doc, read):
    space = doc.modelspace()
    space.add_lwpolyline(BOOT, close=True)
    space.add_circle((15, 80), 5, dxfattribs={"layer": "Holes"})
    space.add_mtext("{\\fArial;Голенище}\\P2 дет.", {"char_height": 4, "insert": (5, 30)})
    (piece,) = read(fmt="bin").pieces
    assert (piece.name, len(piece.holes)) == ("Голенище", 1)
    assert [one.text for one in piece.features if one.role is Role.LABEL] == ["Голенище", "2 дет."]


def test_numbered_layers_are_sizes_not_garment_codes(doc, read):
    for size in range(1, 9):
        doc.modelspace().add_circle((0, 0), 20 + size, dxfattribs={"layer": str(size)})
    assert sides(read(size="7", units="cm").pieces[0]) == pytest.approx((540, 540), abs=0.05)


@pytest.mark.parametrize(
    ("name", "count", "largest"),
    [
        ("freecad_leather_notebook.dxf", 1, (253.0, 99.0)),
        ("deepnestport_leaf_arcs.dxf", 1, (82.1, 164.9)),
        ("valentina_shirt_flat.dxf", 17, (393.1, 766.8)),
        ("accumark_aama_inch_tank.dxf", 28, (702.1, 302.3)),
        ("clo4_pattern.dxf", 9, (256.4, 729.0)),
        ("buyi_C2590428.dxf", 5, (616.4, 807.9)),
    ],
)
def test_public_files(name, count, largest):
    pieces = read_pattern(public_file(f"patterns/{name}"), Options(size="all")).pieces
    assert len(pieces) == count
    assert pytest.approx(largest, abs=0.11) in [sides(piece) for piece in pieces]
    assert "notebook" in name or not any(piece.holes for piece in pieces)
