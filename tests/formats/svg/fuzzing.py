"""Damages drawings at random. For a long run: python -m tests.readers.svg.fuzzing FIRST_SEED LAST_SEED"""

import math
import random
import re
import sys
import tempfile
import traceback
import warnings
from pathlib import Path

import shapely
from lxml import etree

from nest_core.errors import InputError
from tests.formats.svg.drawings import read_file, svg
from tests.formats.svg.test_geometry import EVERYTHING

_MORE = """<clipPath id="c"><circle cx="90" cy="90" r="70"/></clipPath><linearGradient id="g" href="#g"/>
<g clip-path="url(#c)" style="fill:url(#g);transform:rotate(5deg);transform-origin:9px 50%">
<path id="p" d="M9 9h200v200H9z"/></g>
<text x="30" y="60" font-size="9" text-anchor="middle">grain<tspan dy="1em">10 mm</tspan></text>
<text><textPath href="#p" startOffset="20%">fold</textPath></text>
<rect data-raskroy-stock="hide" data-raskroy-count="2" data-raskroy-role="outline" x="2000" width="90" height="90"/>"""
_ODD = [
    "",
    "0",
    "-1",
    "1e308",
    "1e-320",
    "1e999",
    "nan",
    "1e7",
    ".",
    "-",
    "50%",
    "1em",
    "none",
    "#p",
    "url(#c)",
    "z",
    "٣",
]
_STYLES = ["", 'fill="red" stroke="none"', 'fill="red"', 'stroke-dasharray="1"', 'class="notch"', 'class="holes"']


def damaged(rng):
    """A sound drawing with some values replaced, or stretches cut out or repeated."""
    text = svg(EVERYTHING + _MORE)
    for _ in range(rng.randint(1, 4)):
        pattern = rng.choice([r"(?<![a-z\d])-?[\d.]+", r"(?<![a-z\d])-?[\d.]+", r'(?<==")[^"]*', r"[A-Za-z]|[{}:;(),]"])
        found = rng.choice(list(re.finditer(pattern, text)))
        text = text[: found.start()] + rng.choice([*_ODD, found[0] * 2]) + text[found.end() :]
    return text


def scribble(rng):
    """Lines on a coarse grid, so that they often touch, overlap and all but meet."""
    body = ""
    for _ in range(rng.randint(1, 14)):
        step = rng.choice([3, 20, 20])
        numbers = [rng.randint(0, 4) * step + rng.choice([0, 0, 0, 0.001, 0.3]) for _ in range(2 * rng.randint(2, 6))]
        body += (
            f'<path d="M{" ".join(map(str, numbers))}{rng.choice(["", "", "z"])}" {rng.choice(_STYLES + [""] * 5)}/>'
        )
    return svg(body)


def check(folder, text):
    """Either a plain refusal, or sound pieces. Returns whether it was read."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            pattern = read_file(folder, text)
        except InputError as error:
            assert "pattern.svg" in str(error)
            return False
    for piece in pattern.pieces:
        shape = shapely.Polygon(piece.outline, piece.holes)
        assert shape.is_valid and shape.area > 0, shapely.is_valid_reason(shape)
        assert all(math.isfinite(x + y) for feature in piece.features for x, y in feature.points)
        etree.fromstring(piece.artwork[0].svg)
    return True


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(int(sys.argv[1]), int(sys.argv[2])):
            for make in (damaged, scribble):
                try:
                    check(Path(scratch), make(random.Random(seed)))
                except Exception as fault:
                    ours = [
                        frame for frame in traceback.extract_tb(fault.__traceback__) if "nest_core" in frame.filename
                    ]
                    print(
                        make.__name__, seed, repr(fault)[:120], *(f"{f.name}:{f.lineno}" for f in ours[-2:]), flush=True
                    )
