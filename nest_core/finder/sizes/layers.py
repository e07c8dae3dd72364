"""Which of a PDF's layers are sizes. They are made to be switched on one at a time, whatever their names."""

from collections import Counter
from collections.abc import Sequence
from statistics import median
from typing import TypeGuard

import shapely

from nest_core.finder.drawing import Drawn, Stroke
from nest_core.finder.lines.figures import SLACK
from nest_core.finder.sizes.naming import boxes_of, size_in, stacked_pairs
from nest_core.finder.words import read_hint

_STACKED = 0.6
_LEAST_INK = 0.6
"""A size has at least this share of the length of line that the others have."""


def sizes_of_layers(strokes: Sequence[Stroke]) -> dict[str, str]:
    """Each such layer with the size's name."""
    layers = dict.fromkeys(layer for stroke in strokes for layer in (stroke.layer, *stroke.labels) if layer)
    named = {layer: size for layer in layers if (size := size_in(layer))}
    said = {layer: name for layer, (name, is_said) in named.items() if is_said}
    owners: dict[Drawn, str] = {}
    for stroke in strokes:
        own = [layer for layer in (stroke.layer, *stroke.labels) if layer]
        if own:
            owners[stroke] = next((layer for layer in own if layer in named), own[0])
    stack = [layer for layer in _stack(owners) if layer in named or not read_hint(layer)]
    # Two nameless layers, one clear inside the other, are a cut line and its seam line.
    is_graded = len(stack) > 2 or (stack and all(layer in named for layer in stack)) or _touch(owners, stack)
    found = {layer: named[layer][0] if layer in named else layer for layer in stack if is_graded} | said
    if found or not any(name.isdecimal() for name, _ in named.values()):
        found |= {layer: name for layer, (name, _) in named.items() if not name.isdecimal() or layer in found}
    names = Counter(found.values())
    # "Size 10 (short)" and "Size 10 (long)" lie on one another; "Size 10" and its "Size 10 (labels)" do not.
    twice = Counter(found[layer] for layer in stack if layer in found)
    found = {layer: layer if twice[name] > 1 else name for layer, name in found.items()}
    return found if len(names) > 1 or len(set(found.values())) > 1 else {}


def _stack(owners: dict[Drawn, str]) -> list[str]:
    """The layers whose lines mostly lie on those of another."""
    boxes = [(layer, box) for layer, own in boxes_of(owners).items() for box in own]
    pairs = stacked_pairs([box for _, box in boxes], _STACKED)
    covered = {a for a, b in pairs if boxes[a][0] != boxes[b][0]}
    shares: dict[str, float] = {}
    for index, (layer, box) in enumerate(boxes):
        shares[layer] = shares.get(layer, 0.0) + box.area * (1 if index in covered else -1)
    ink = Counter[str]()
    for stroke, layer in owners.items():
        if shares.get(layer, 0) > 0 and isinstance(stroke, Stroke) and len(stroke.points) > 1:
            ink[layer] += shapely.LineString(stroke.points + stroke.points[:1] * stroke.closed).length
    found = [layer for layer, length in ink.items() if size_in(layer) or length >= _LEAST_INK * median(ink.values())]
    return found if len(found) > 1 else []


def _touch(owners: dict[Drawn, str], layers: Sequence[str]) -> bool:
    """Whether their closed lines cross, as sizes do and a seam line never does."""
    rings = [
        [shapely.Polygon(one.points) for one, own in owners.items() if own == layer and _is_ring(one)]
        for layer in layers
    ]
    if len(rings) != 2 or not all(rings):
        return False
    a, b = (shapely.make_valid(max(own, key=shapely.area), method="structure") for own in rings)
    return bool(a.intersects(b) and not (a.buffer(SLACK).covers(b) or b.buffer(SLACK).covers(a)))


def _is_ring(drawn: Drawn) -> TypeGuard[Stroke]:
    return isinstance(drawn, Stroke) and drawn.closed and len(drawn.points) > 2
