"""Small SVG drawings for the reader's and the finder's tests."""

from collections import Counter

from nest_core.api import read_pattern
from nest_core.model.affine import bounds
from nest_core.options import Options

NAMESPACES = (
    'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
    'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
    'xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd"'
)
PAGE = 'width="1000mm" height="1000mm" viewBox="0 0 1000 1000"'
A4 = 'width="210mm" height="297mm" viewBox="0 0 210 297"'


def svg(body, page=PAGE, head=""):
    return f'{head}<svg {NAMESPACES} {page} fill="none" stroke="black">{body}</svg>'


def read_file(folder, content, name="pattern.svg", **options):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_pattern(path, Options(**options))


def read(folder, body, page=PAGE, **options):
    return read_file(folder, svg(body, page), **options)


def rect(x, y, width, height, more=""):
    return f'<rect x="{x}" y="{y}" width="{width}" height="{height}" {more}/>'


def circle(x, y, radius, more=""):
    return f'<circle cx="{x}" cy="{y}" r="{radius}" {more}/>'


def path(data, more=""):
    return f'<path d="{data}" {more}/>'


def lines(*data, more=""):
    return "".join(path("M" + one, more) for one in data)


def text(x, y, words, more=""):
    return f'<text x="{x}" y="{y}" font-size="5" {more}>{words}</text>'


def layer(name, body, more=""):
    return f'<g inkscape:groupmode="layer" inkscape:label="{name}" {more}>{body}</g>'


def size(piece, digits=1):
    left, bottom, right, top = bounds(piece.outline)
    return round(right - left, digits), round(top - bottom, digits)


def sizes(pattern):
    return sorted(size(piece) for piece in pattern.pieces)


def roles(piece):
    return dict(Counter(str(feature.role) for feature in piece.features))


def said(pattern):
    return " ".join([*(question.text for question in pattern.questions), *pattern.warnings])
