"""Small layouts laid by hand, and ways to read what is written from them with other people's readers."""

import copy
from dataclasses import replace

import shapely
import svgelements
from lxml import etree

import nest_core
from nest_core.marker import open_marker
from nest_core.model import Feature, Job, Layout, Piece, Placement, Repeat, Role, Sheet, Stock, Unplaced, Zone
from nest_core.model.affine import bounds, rectangle
from nest_core.options import Options
from nest_core.verify.messages import refusal

FLAG_CURVE = "M20,20 H120 C150,20 150,60 120,60 H50 V90 H20 Z"
PATTERN = f"""<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"
  width="210mm" height="150mm" viewBox="0 0 210 150">
 <g id="layer1" inkscape:groupmode="layer" inkscape:label="Pattern" style="fill:none;stroke:#803300;stroke-width:0.5">
  <g id="flag" data-raskroy-name="flag">
   <path id="flag-edge" d="{FLAG_CURVE}"/>
   <circle id="flag-hole" cx="35" cy="75" r="6"/>
   <text id="flag-text" x="60" y="45" font-size="8" style="fill:#803300;stroke:none">Верх</text>
  </g>
  <rect id="strap" data-raskroy-name="strap" x="20" y="110" width="150" height="20" style="fill:#e9c46a"/>
 </g>
</svg>"""


def at(piece, left, bottom, rotation=0.0, mirrored=False):
    """A placement by the lower left corner of its box."""
    x, y, _, _ = bounds(Placement(piece, rotation, mirrored).outline)
    return Placement(piece, rotation, mirrored, left - x, bottom - y)


def drawn_layout(folder, pattern=PATTERN, **options):
    """Two flags and two straps, far apart: on a roll 400 wide, or the second of each on a second sheet."""
    source = folder / "pattern.svg"
    source.write_text(pattern, encoding="utf-8")
    job = nest_core.read(source, copies=2, **(options if "sheet" in options else {"width": 400, **options}))
    flag, strap = sorted(job.pieces, key=lambda piece: piece.name)
    placements = at(flag, 20, 20), at(strap, 20, 200), at(flag, 250, 20, 180), at(strap, 250, 300)
    groups = (placements[:2], placements[2:]) if "sheet" in options else (placements,)
    return Layout(job, tuple(Sheet.holding(job.stock[0], group, job.margin) for group in groups))


def rich_layout():
    """Every kind of stock, feature and rule that a stored format has to keep."""
    features = (
        Feature(Role.HOLE, rectangle(10, 10, 25, 25), closed=True),
        Feature(Role.SLIT, ((40, 10), (60, 10))),
        Feature(Role.NOTCH, ((80, 0), (80, 5))),
        Feature(Role.DRILL, ((100, 20),), size=4.0),
        Feature(Role.SEW, ((5, 50), (5, 110))),
        Feature(Role.GRAIN, ((30, 32), (130, 32))),
        Feature(Role.LABEL, ((12, 60),), text="M-12", size=6.0),
    )
    outline = ((0, 0), (160, 0), (160, 45), (60, 55), (50, 120), (0, 120))
    vamp = Piece("Союзка", outline, features, quantity=2, mirrored=1, size="38", material="calf", grain=0.0, grade=2)
    half = Piece("back", ((0, 0), (300, 0), (280, 150), (40, 170)), material="plaid", fold=((0, 0), (300, 0)))
    pocket = Piece("pocket", rectangle(0, 0, 90, 70), material="plaid", match=(45.0, 35.0))
    card = Piece("card", rectangle(0, 0, 200, 120), quantity=2, material="board")
    zones = Zone(((300, 60), (350, 70), (340, 120), (290, 100))), Zone(rectangle(60, 190, 260, 330), 2)
    edge = ((0, 40), (150, 0), (430, 20), (470, 200), (420, 390), (200, 360), (20, 400), (40, 220))
    hide = replace(Stock.hide("calf 7", edge, (rectangle(340, 250, 380, 290),), zones), material="calf")
    flaws = Zone(rectangle(330, 40, 380, 80)), Zone(rectangle(5000, 40, 5050, 80))
    roll = replace(Stock.roll(320), material="plaid", folded=True, zones=flaws)
    board = replace(Stock.sheet(420, 297, 1), material="board")
    job = Job((vamp, half, pocket, card), (hide, roll, board), repeat=Repeat(50, 40))
    laid = (
        (hide, (at(vamp, 60, 50), at(vamp, 80, 200, 0, True))),
        (roll, (at(half, 5, 0), at(pocket, 355, 205))),
        (board, (at(card, 5, 5),)),
    )
    sheets = tuple(Sheet.holding(stock, placements, job.margin) for stock, placements in laid)
    return Layout(job, sheets, (Unplaced(card, 1, "The stock ran out."),))


def written(layout, path, **options):
    nest_core.write(layout, path, **options)
    return path


def read_back(path, **options):
    marker, _ = open_marker(path, Options(**options))
    if marker.faults:
        raise refusal(marker.faults, marker.layout)
    return marker.layout


def outlines(layout):
    return [shapely.Polygon(placed.outline) for sheet in layout.sheets for placed in sheet.placements]


def seen(path, attribute, value):
    """The shapes with that attribute as svgelements draws them: rings in millimetres, Y up, from the page's top."""
    shapes = []
    for element in svgelements.SVG.parse(str(path), ppi=25.4).elements():
        if isinstance(element, svgelements.Shape) and element.values["attributes"].get(attribute) == value:
            segments = next(abs(svgelements.Path(element)).as_subpaths())
            steps = [step / 60 for step in range(60)]
            points = [one.point(t) for one in list(segments) if not isinstance(one, svgelements.Move) for t in steps]
            shapes.append(shapely.Polygon([(point.x, -point.y) for point in points]))
    return shapes


def seen_on_material(path):
    """The outlines that svgelements sees, measured from the lower left corner of the material nearest to each."""
    materials, shapes = seen(path, "data-raskroy-part", "edge"), []
    for shape in seen(path, "data-raskroy-role", "outline"):
        corner = min(materials, key=shape.distance).bounds[:2]
        shapes.append(shapely.transform(shape, lambda points, corner=corner: points - corner))
    return shapes


def assert_same_shapes(found, wanted, within=0.05):
    assert len(found) == len(wanted)
    left = list(wanted)
    for shape in found:
        nearest = min(left, key=lambda other: shapely.hausdorff_distance(shape.exterior, other.exterior))
        distance = shapely.hausdorff_distance(shape.exterior, nearest.exterior)
        assert distance < within, f"{distance} mm off"
        left.remove(nearest)


def cut_outlines(path):
    """The outermost closed lines of an HP-GL file, as ezdxf reads them."""
    from tests.cutting.outside_readers import by_ezdxf_hpgl2

    solid = [shapely.Polygon(points) for _, points in by_ezdxf_hpgl2(path.read_bytes()) if points[0] == points[-1]]
    return [shape for shape in solid if not any(other.contains_properly(shape) for other in solid)]


class Editor:
    """Changes a marker's XML as an editor would. Pieces are numbered from 1, in the order of their placements."""

    def __init__(self, path):
        self.path, self.root = path, etree.parse(str(path)).getroot()
        self.layer = self.root.xpath("//*[@data-raskroy-record]/..")[-1]

    def piece(self, number):
        return self.layer.xpath(f"*[@id='piece-{self.layer.get('data-raskroy-marker')}-{number}']")[0]

    def line(self, number, role="outline"):
        return self.piece(number).xpath(f"*[@data-raskroy-role='{role}']")[0]

    def material(self, part="edge"):
        return self.layer.xpath(f".//*[@data-raskroy-part='{part}']")

    def move(self, element, transform):
        element.set("transform", f"{transform} {element.get('transform', '')}")
        return element

    def duplicate(self, element):
        element.addnext(twin := copy.deepcopy(element))
        twin.attrib.pop("id", None)
        return twin

    def delete(self, element):
        element.getparent().remove(element)

    def ungroup(self, group):
        for child in list(group):
            group.addprevious(self.move(child, group.get("transform", "")))
        self.delete(group)

    def draw(self, parent, tag, **attributes):
        attributes = {"style": "fill:none;stroke:black", **attributes}
        names = {name.replace("_", "-"): str(value) for name, value in attributes.items()}
        return etree.SubElement(parent, f"{{http://www.w3.org/2000/svg}}{tag}", names)

    def on_material(self, element):
        """Give an element the first sheet's coordinates, with Y down."""
        frame = self.material()[0].getparent().get("transform")
        outside = element.getparent() is not self.layer
        return self.move(element, f"{self.layer.get('transform', '') * outside} {frame}")

    def saved(self):
        self.path.write_bytes(etree.tostring(self.root))
        return self.path
