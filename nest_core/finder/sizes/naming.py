"""Which size each line belongs to: by its layer, by a legend of colours and dashes, or by lying in a stack."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from nest_core.finder.drawing import Drawn, Stroke, Text
from nest_core.finder.evidence import Clue, Sureness, surest
from nest_core.finder.furniture.guides import baseline
from nest_core.finder.lines.figures import join_strokes, strokes_of
from nest_core.finder.words import hint_of
from nest_core.geometry.proximity import clusters, near
from nest_core.model.affine import bounds
from nest_core.vocabulary import meanings

_WORDS = meanings("sizes")
_NAME = rf"(?:(?:\d?x{{1,4}})?[sl]|m|{_WORDS['name']})"
_NUMBER = r"\d{1,3}(?:[.,]5|½)?(?: ?[/-] ?\d{1,3})?(?: ?[tymw])?"
_SIZE = re.compile(rf"(?i)(?:({_WORDS['word']})[\s.:_=-]*)?({_NAME}(?:/{_NAME})?|{_NUMBER})(?: ?\(.*\))?")
_SAMPLE = re.compile(rf"(?i){_WORDS['sample']}\W*(.*)")
_LONGEST_SAMPLE_LINE = 120.0
_LEAST_PIECE = 30.0
_MEET = 1.0
_STACKED = 0.5
"""Of two sizes' boxes together, the share that is common to both."""


@dataclass
class Sizes:
    of: dict[Drawn, str]
    """Whatever is not in it belongs to every size."""
    legend: set[Drawn] = field(default_factory=set)
    sample: str = ""
    is_named: bool = True
    is_stacked: bool = True

    def __post_init__(self) -> None:
        self.boxes = boxes_of(self.of)
        self.names = sorted(self.boxes, key=lambda name: sum(box.length for box in self.boxes[name]))
        """The smallest first."""
        ranks = {name: rank for name in self.names if (rank := _rank(name)) is not None}
        if len(ranks) == len(self.names):
            self.names.sort(key=ranks.__getitem__)


def _rank(name: str) -> float | None:
    if found := re.fullmatch(r"(?i)(\d?)(x*)([sml])", name):
        return float(("sml".index(found[3].lower()) - 1) * (1 + int(found[1] or len(found[2]))))
    return float(name) if name.isdecimal() else None


def find_sizes(strokes: Sequence[Stroke], texts: Sequence[Text]) -> Sizes | None:
    if any(key == "size" for stroke in strokes for key, _ in stroke.settings):
        return None
    stated = {item: item.in_size for item in (*strokes, *texts) if item.in_size}
    clues = (
        [Clue(Sizes(stated), Sureness.WORD)] if stated else [*_by_layer(strokes, texts), *_by_legend(strokes, texts)]
    )
    clues = [clue for clue in clues if _is_believable(clue)] or list(_by_stacking(strokes))
    if not clues:
        return None
    sizes = max(surest(clues), key=lambda clue: len(clue.value.names)).value
    for text in texts:
        if found := _SAMPLE.fullmatch(text.text.strip()):
            sizes.sample = found[1] if found[1] in sizes.names else sizes.of.get(text, sizes.sample)
    return sizes


def _is_believable(clue: Clue[Sizes]) -> bool:
    """A bare "S" or "12" may mean anything, unless such lines lie in a stack."""
    sizes = clue.value
    boxes = [(name, box) for name in sizes.names for box in sizes.boxes[name]]
    shapes = [box for _, box in boxes]
    stacked = {boxes[a][0] for a, b in stacked_pairs(shapes) if boxes[a][0] != boxes[b][0]}
    sizes.is_stacked = 2 * len(stacked) > len(sizes.names)
    return len(sizes.names) > 1 and (sizes.is_stacked or clue.sureness is Sureness.WORD)


def stacked_pairs(boxes: Sequence[shapely.Geometry], share: float = _STACKED) -> list[tuple[int, int]]:
    pairs = [(a, b) for a, b in near(boxes, boxes) if a != b]
    return [(a, b) for a, b in pairs if boxes[a].intersection(boxes[b]).area > share * boxes[a].union(boxes[b]).area]


def boxes_of(sized: dict[Drawn, str]) -> dict[str, list[shapely.Geometry]]:
    """For each size, the box of each run of lines that meet."""
    lines: dict[str, list[shapely.Geometry]] = defaultdict(list)
    for item, name in sized.items():
        if isinstance(item, Stroke) and len(item.points) > 1:
            lines[name].append(shapely.LineString(item.points))
    found = {}
    for name, own in lines.items():
        runs = (shapely.total_bounds([own[at] for at in run]) for run in clusters(len(own), near(own, own, _MEET)))
        wide = [shapely.box(*box).buffer(5, 1) for box in runs if max(box[2:] - box[:2]) >= _LEAST_PIECE]
        if wide:
            found[name] = wide
    return found


def size_in(label: str) -> tuple[str, bool] | None:
    """The size, and whether the label says that it is one."""
    found = _SIZE.fullmatch(label.strip().replace("_", " ")) if len(label) < 40 else None
    return (found[2], bool(found[1])) if found else None


def _by_layer(strokes: Sequence[Stroke], texts: Sequence[Text]) -> Iterator[Clue[Sizes]]:
    written: dict[str, set[str]] = defaultdict(set)
    for text in texts:
        if (size := size_in(text.text)) and size[1]:
            written[text.layer].add(size[0])
    by_text = {layer: (min(names), True) for layer, names in written.items() if len(names) == 1}
    by_text = by_text if len(set(by_text.values())) > 1 else {}
    labels = {label for item in strokes for label in (item.layer, *item.labels)}
    named = {label: size for label in labels if (size := by_text.get(label) or size_in(label))}
    for sureness, least in ((Sureness.WORD, True), (Sureness.FORM, False)):
        # Programs number their layers from 0 or 1.
        known = {
            label: name
            for label, (name, is_said) in named.items()
            if is_said or not (least or ((name.isdecimal() and {"0", "1"} & named.keys() - {"0"}) or name == "0"))
        }
        if len(set(known.values())) > 1:
            sized = (
                (item, [known[one] for one in (item.layer, *item.labels) if one in known])
                for item in (*strokes, *texts)
            )
            yield Clue(Sizes({item: names[0] for item, names in sized if names}), sureness)


def _look(stroke: Stroke) -> Hashable:
    return stroke.colour, stroke.dashes


def _by_legend(strokes: Sequence[Stroke], texts: Sequence[Text]) -> Iterator[Clue[Sizes]]:
    named = [(text, size[0]) for text in texts if (size := size_in(text.text))]
    if len({name for _, name in named}) < 2:
        return
    lines = [stroke for stroke in strokes if len(stroke.points) > 1]
    shapes = [shapely.LineString(stroke.points + stroke.points[:1] * stroke.closed) for stroke in lines]
    is_sample = [shape.length <= _LONGEST_SAMPLE_LINE for shape in shapes]
    tree, beside, along = shapely.STRtree(shapes), {}, {}
    for text, name in named:
        # Raised to the middle of its letters, since the line above is as near to their tops as its own.
        middle = shapely.transform(baseline(text), lambda points, up=text.size / 3: points + np.array([0, up]))
        close = sorted(tree.query(middle, "dwithin", 4 * text.size), key=lambda at: shapes[at].distance(middle))
        if samples := [at for at in close if is_sample[at]]:
            beside[text] = name, lines[samples[0]]
        if close and shapes[close[0]].distance(middle) <= text.size:
            along[text] = name, lines[close[0]]
    swatches = {item for text, (_, line) in beside.items() for item in (text, line)}
    drawn = [stroke for stroke in strokes if stroke not in swatches]
    yield from _keyed([(_look(line), name) for name, line in beside.values()], _look, drawn, swatches)
    yield from _keyed([(_look(line), name) for name, line in along.values()], _look, strokes, set(along))
    coloured = [(text.colour, name) for text, name in named]
    yield from _keyed(coloured, lambda stroke: stroke.colour, drawn, swatches | {text for text, _ in named})


def _keyed(
    entries: Sequence[tuple[Hashable, str]],
    key: Callable[[Stroke], Hashable],
    strokes: Sequence[Stroke],
    legend: set[Drawn],
) -> Iterator[Clue[Sizes]]:
    names: dict[Hashable, set[str]] = defaultdict(set)
    for look, name in entries:
        names[look].add(name)
    known = {look: min(own) for look, own in names.items() if len(own) == 1}
    sized: dict[Drawn, str] = {one: known[key(one)] for one in strokes if key(one) in known and not one.filled}
    if len(set(known.values())) > 1:
        yield Clue(Sizes(_without_common(sized), legend), Sureness.FORM)


def _without_common(sized: dict[Drawn, str]) -> dict[Drawn, str]:
    """One size may be drawn in plain black, as all that is common is. Only its lines in the stack are its own."""
    plain = [one for one in sized if isinstance(one, Stroke) and not one.dashes and _is_black(one.colour)]
    if len({sized[one] for one in plain}) != 1:
        return sized
    others = {one: name for one, name in sized.items() if name != sized[plain[0]]}
    stacks = [box for boxes in boxes_of(others).values() for box in boxes]
    figures = [figure for figure in join_strokes(plain, _MEET) if figure.extent >= _LEAST_PIECE]
    boxes = [shapely.box(*figure.bounds).buffer(5, 1) for figure in figures]
    own = {figures[a] for a, b in stacked_pairs([*boxes, *stacks]) if a < len(boxes) <= b}
    return others | {stroke: sized[stroke] for stroke in strokes_of(own) if stroke in sized}


def _is_black(colour: str) -> bool:
    return max(bytes.fromhex(colour[1:]), default=0) < 0x40


def _by_stacking(strokes: Sequence[Stroke]) -> Iterator[Clue[Sizes]]:
    """Outlines that all but cover one another, and cross as seam lines never do, or are in three colours."""
    rings = [one for one in strokes if len(one.points) > 3 and not (one.role or one.filled or hint_of(one))]
    if len({_look(ring) for ring in rings}) < 2:
        return
    rings = [ring for ring in rings if shapely.box(*bounds(ring.points)).length > 4 * _LEAST_PIECE]
    boxes = [shapely.box(*bounds(ring.points)) for ring in rings]
    areas: dict[Hashable, float] = {}
    pairs, colours = stacked_pairs(boxes, 0.7), {at: {ring.colour} for at, ring in enumerate(rings)}
    for a, b in pairs:
        colours[a].add(rings[b].colour)
    for a, b in pairs:
        one, other = (shapely.make_valid(shapely.Polygon(rings[at].points), method="structure") for at in (a, b))
        is_alike = one.intersection(other).area > 0.7 * one.union(other).area
        are_closed = rings[a].closed and rings[b].closed
        sticks_out = are_closed and not (one.buffer(1).covers(other) or other.buffer(1).covers(one))
        is_coloured = not (_is_black(rings[a].colour) or _is_black(rings[b].colour)) and len(colours[a]) > 2
        if _look(rings[a]) != _look(rings[b]) and is_alike and (sticks_out or is_coloured):
            areas[_look(rings[a])] = max(areas.get(_look(rings[a]), 0.0), one.area)
    numbers = {look: str(number) for number, look in enumerate(sorted(areas, key=areas.__getitem__), 1)}
    if numbers:
        sized: dict[Drawn, str] = {one: numbers[_look(one)] for one in strokes if _look(one) in numbers}
        yield Clue(Sizes(_without_common(sized), is_named=False), Sureness.HINT)
