"""The sizes to read, and the lines of each."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import shapely

from nest_core.errors import InputError
from nest_core.finder.drawing import Stroke, Text
from nest_core.finder.lines.figures import SLACK, Figure, join_strokes
from nest_core.finder.outlines import network
from nest_core.finder.report import Report
from nest_core.finder.scale import AREA
from nest_core.finder.sizes.naming import Sizes
from nest_core.geometry.proximity import near
from nest_core.i18n import tr
from nest_core.model import Answer
from nest_core.model.affine import bounds

_LEAST_SHARE = 0.6
"""A size has at least this share of the area of the one whose edges it shares."""


def wanted_sizes(names: Sequence[str], typed: Sequence[str], source: object) -> list[str]:
    """Those that --size names, in the drawing's spelling."""
    known = {name.casefold(): name for name in names}
    # "10" will do for "Size 10 (EU 38)", and "size 10" for "10", if no other size is meant as well.
    forms = [
        (form, name) for name in names for form in {f"size {name.casefold()}", *re.findall(r"\w+", name.casefold())}
    ]
    uses = Counter(form for form, _ in forms)
    known = {form: name for form, name in forms if uses[form] == 1 and form != "all"} | known
    asked = [one.strip() for size in typed for one in ([size] if size.casefold() in known else size.split(","))]
    if any(size.casefold() == "all" and "all" not in known for size in asked):
        return list(names)
    for size in asked:
        if size.casefold() not in known:
            raise InputError(
                tr("{path} has no size {size}. Its sizes are: {sizes}.", path=source, size=size, sizes=", ".join(names))
            )
    return list(dict.fromkeys(known[size.casefold()] for size in asked))


def choose(sizes: Sizes, typed: Sequence[str], report: Report) -> list[str]:
    names = sizes.names
    if typed or not sizes.is_stacked:
        return wanted_sizes(names, typed, report.source) or names
    chosen = sizes.sample or names[(len(names) - 1) // 2 if sizes.is_named else -1]
    values = {"path": report.source, "size": chosen, "sizes": ", ".join(names)}
    if not sizes.sample:
        text = (
            tr("{path} holds the sizes {sizes}, and {size} was read. Which is to be cut?", **values)
            if sizes.is_named
            else tr(
                "{path} seems to hold sizes with no names. They are numbered {sizes} from the smallest, "
                "and {size} was read. Which is to be cut?",
                **values,
            )
        )
        answers = [Answer(tr("Size {size}", size=name), ("--size", name)) for name in dict.fromkeys([chosen, *names])]
        report.ask("size", text, [*answers, Answer(tr("Every size"), ("--size", "all"))])
    return [chosen]


def texts_in_size(texts: Sequence[Text], sizes: Sizes, name: str) -> list[Text]:
    """Its own and the common ones. Fields such as "Quantity: 2" are often written in the sample size alone."""
    own = [text for text in texts if sizes.of.get(text, name) == name and text not in sizes.legend]
    keys = {text.text.partition(":")[0] for text in own}
    of_sample = (text for text in texts if sizes.of.get(text) == sizes.sample and ":" in text.text)
    return own + [text for text in of_sample if text.text.partition(":")[0] not in keys and not AREA.search(text.text)]


def strokes_in_size(strokes: Sequence[Stroke], sizes: Sizes, name: str, gap: float) -> list[Stroke]:
    """Its own lines and the common ones. Where it is drawn only as far as it differs, it borrows the rest."""
    common = [one for one in strokes if one not in sizes.of and one not in sizes.legend]
    own = _as_if_alone([one for one in strokes if sizes.of.get(one) == name], common, name)
    figures = join_strokes(own, gap)
    loose = [line for line in network.enclose([one for one in figures if not one.closed], gap) if not line.closed]
    rings = [figure for figure in figures if figure.closed]
    held = {
        line
        for line, ring in near([one.line for one in loose], [one.polygon for one in rings])
        if rings[ring].holds(loose[line])
    }
    loose = [
        line for index, line in enumerate(loose) if index not in held and not line.derived and len(line.points) > 1
    ]
    # A half piece may be closed by the edge of the one beside it, in its own size.
    tips = [shapely.MultiPoint([line.points[0], line.points[-1]]) for line in loose]
    leaning = {
        n for n, ring in near(tips, [one.line for one in rings], gap) if rings[ring].line.buffer(gap).covers(tips[n])
    }
    loose = [line for index, line in enumerate(loose) if index not in leaning]
    if not loose:
        return own + common
    lenders = [one for one in join_strokes([one for one in strokes if sizes.of.get(one) != name], gap) if one.closed]
    gone: set[Stroke] = set()
    for index, lines in sorted(network.attached(lenders, loose, gap).items(), key=lambda item: -lenders[item[0]].area):
        lines = [line for line in lines if line.lead not in gone]
        if lines and (ring := _with_edges_of(lenders[index], lines, gap)):
            gone.update(stroke for figure in (lenders[index], *lines) for stroke in figure.strokes)
            own.append(replace(lines[0].lead, points=ring, closed=True, redrawn=True))
    return [stroke for stroke in own + common if stroke not in gone]


def _as_if_alone(own: list[Stroke], common: list[Stroke], name: str) -> list[Stroke]:
    """The colour and the dashes of a size's longest line only name the size, and must not make it look like a mark."""
    main = max(own, key=_diagonal)
    ink = max((one for one in common if one.stroked), key=lambda one: (one.closed, _diagonal(one)), default=main).colour
    return [
        replace(
            one,
            size=name,
            colour=ink if one.colour == main.colour else one.colour,
            dashed=one.dashed and one.dashes != main.dashes,
        )
        for one in own
    ]


def _diagonal(stroke: Stroke) -> float:
    left, bottom, right, top = bounds(stroke.points)
    return math.hypot(right - left, top - bottom)


def _with_edges_of(ring: Figure, lines: Sequence[Figure], gap: float) -> tuple[tuple[float, float], ...] | None:
    """The ring with the lines in place of the stretches that they run beside."""
    faces = sorted(network.faces([*lines, ring], gap), key=lambda face: face.area)
    inside = [face for face in faces if ring.polygon.covers(face.representative_point())]
    if not inside or inside[-1].area < _LEAST_SHARE * ring.area:
        return None
    whole = shapely.union_all([inside[-1], *(face for face in faces if face not in inside)])
    is_changed = whole.geom_type == "Polygon" and whole.symmetric_difference(ring.polygon).area > SLACK * ring.length
    return tuple(whole.exterior.simplify(SLACK / 100).coords[:-1]) if is_changed else None
