"""Small AAMA files, written pair by pair as garment programs write them: no header and no tables."""

from nest_core.api import read_pattern
from nest_core.options import Options

ASTM = ("Style Name: test", "Units: METRIC", "Curve Tolerance: .15", "ASTM/D13Proposal 1 Version: D 6673-04")
FRONT = [(0, 0), (200, 0), (200, 150), (200, 300), (80, 400), (0, 380)]


def record(kind, layer, at=None, **codes):
    pairs = [(0, kind), (8, layer), *([(10, at[0]), (20, at[1])] if at else [])]
    return "".join(f"{code:>3}\n{value}\n" for code, value in [*pairs, *((int(k[1:]), v) for k, v in codes.items())])


def text(value, layer=1, at=(50, 50)):
    return record("TEXT", layer, at, c40=5, c1=value)


def line(layer, start, end):
    return record("LINE", layer, start, c11=end[0], c21=end[1])


def polyline(layer, points, closed=False):
    vertices = "".join(record("VERTEX", layer, point) for point in points)
    return record("POLYLINE", layer, c66=1, c70=int(closed)) + vertices + record("SEQEND", layer)


def piece(name="front", size="M", *content, outline=FRONT, block=None):
    texts = text(f"Piece Name: {name}") + text(f"SIZE: {size}")
    return block or f"{name}_{size}", texts + (polyline(1, outline, True) if outline else "") + "".join(content)


def garment(*pieces, style=("Style Name: test", "Sample Size: M", "Units: METRIC")):
    blocks = "".join(record("BLOCK", 1, (0, 0), c2=name, c70=0) + body + record("ENDBLK", 1) for name, body in pieces)
    entities = "".join(record("INSERT", 1, (0, 0), c2=name) for name, _ in pieces) + "".join(map(text, style))
    sections = {"BLOCKS": blocks, "ENTITIES": entities}
    return "".join(f"  0\nSECTION\n  2\n{name}\n{body}  0\nENDSEC\n" for name, body in sections.items()) + "  0\nEOF\n"


def reader(folder):
    def read(content, **options):
        (folder / "a.dxf").write_text(content, encoding="utf-8")
        return read_pattern(folder / "a.dxf", Options(**options))

    return read


def of(piece, role):
    return [one.points for one in piece.features if one.role is role]


def scaled(factor):
    return [(x * factor, y * factor) for x, y in FRONT]
