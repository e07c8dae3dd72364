"""The drawings that the tests start from, and ways to read what came of them."""

import base64

from lxml import etree
from shapely import LineString, Polygon
from shapely.ops import polygonize, unary_union

from tests.cutting.outside_readers import by_hp2xx
from tests.markers import read_back
from tests.support import ROOT

EXAMPLE = ROOT / "examples/dog_boot.jpg"
# In pixels, where the engine works in millimetres, and with a transform on the layer.
_PAGE = """<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
 xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" width="254mm" height="254mm" viewBox="0 0 960 960">
<g id="pattern" inkscape:groupmode="layer" transform="scale(3.77952756)" fill="#cde" stroke="#000" stroke-width=".3">
{}</g></svg>"""
_PIECES = """<path id="upper" d="M20 20H150V60H70V130H20Z"/>
<g id="sole"><ellipse cx="200" cy="60" rx="45" ry="30"/><circle id="eyelet" cx="200" cy="60" r="8"/></g>
<rect id="strap" x="100" y="150" width="140" height="20"/>"""
PATTERN = _PAGE.format(_PIECES)
AREAS = {"upper": 8700, "sole": 4241, "strap": 2800}


def with_shapes(shapes):
    return _PAGE.format(_PIECES + shapes)


def with_image(link=None, width=200):
    link = link or "data:image/jpeg;base64," + base64.encodebytes(EXAMPLE.read_bytes()).decode()
    return _PAGE.format(f'<image id="scan" x="10" y="15" width="{width}" height="{width}" xlink:href="{link}"/>')


def find(path, expression):
    return etree.parse(path, etree.XMLParser(huge_tree=True)).xpath(expression)


def markers(path):
    return find(path, "//*[local-name()='g'][@data-raskroy-marker]")


def layout_in(path):
    return read_back(path)


def names(layout):
    return sorted(placement.piece.name for sheet in layout.sheets for placement in sheet.placements)


def cut_areas(cut_file):
    """The area of each closed cut in mm², largest first, as hp2xx reads the file."""
    strokes = by_hp2xx(cut_file.read_bytes(), 1, cut_file.parent)
    faces = polygonize(unary_union([LineString(stroke) for stroke in strokes]))
    return sorted((Polygon(face.exterior).area for face in faces if face.area > 1), reverse=True)
