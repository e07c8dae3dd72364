"""Printer drivers draw a dashed line dash by dash. Those become one line again."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple, cast

import shapely

from nest_core.formats.pdf.curves import Curve, chained
from nest_core.formats.pdf.page import Line
from nest_core.model import Point

_LONGEST_DASH = 25.0
_NARROWEST_GAP, _WIDEST_GAP = 0.1, 8.0
_UNEVEN = 1.6
"""A gap may be so many times as wide as the others."""
_LEAST_DASHES = 5
_AHEAD = 0.85
"""The cosine of the widest angle between a dash and the gap after it, but at a corner."""
_DOT = 0.5
"""Millimetres. Rounding gives so short a dash any direction."""

Run = list[Line]
End = tuple[int, int]
"""A run's index, and 1 for its last end."""


class _Rhythm(NamedTuple):
    dash: float
    gap: float
    """The longest of each."""

    @staticmethod
    def of(run: Run) -> "_Rhythm":
        return _Rhythm(max(line.curve.line.length for line in run), max(_gaps([line.curve for line in run])))


def with_dashes_joined(lines: Sequence[Line]) -> list[Line]:
    dashes = _dashes(lines)
    runs = list(_in_order(list(dashes)))
    joined: dict[Line, Line | None] = {}
    for chain in _chains(runs) if any(map(_is_dashed, runs)) else ():
        members = [line for run, _ in chain for dash in run for line in dashes[dash]]
        curves = [
            line.curve.reversed() if is_backward else line.curve
            for run, is_backward in chain
            for line in run[:: -1 if is_backward else 1]
        ]
        joined |= dict.fromkeys(members) | {min(members, key=lambda line: line.path): _line(members[0], curves)}
    return [one for line in lines if (one := joined.get(line, line))]


def _dashes(lines: Sequence[Line]) -> dict[Line, list[Line]]:
    """Each with its parts: on a curve, one dash may be drawn in several."""
    groups: list[list[Line]] = []
    for line in filter(_is_dash, lines):
        last = groups[-1][-1] if groups else None
        if last and last.paint == line.paint and math.dist(last.curve.end, line.curve.start) <= _NARROWEST_GAP:
            groups[-1].append(line)
        else:
            groups.append([line])
    whole = ((own[0].along(chained([line.curve for line in own])) if own[1:] else own[0], own) for own in groups)
    return {dash: parts for dash, parts in whole if _is_dash(dash)}


def _is_dash(line: Line) -> bool:
    is_plain = line.paint.stroke and not line.paint.dashes
    return bool(is_plain and line.curve.extent <= (_DOT if line.curve.closed else _LONGEST_DASH))


def _in_order(dashes: Sequence[Line]) -> Iterator[Run]:
    """Each drawn straight after the one before, and beginning near its end."""
    run: Run = []
    usual = _WIDEST_GAP
    for line in dashes:
        gap = math.dist(run[-1].curve.end, line.curve.start) if run else 0.0
        if run and line.paint == run[-1].paint and _NARROWEST_GAP < gap <= min(_WIDEST_GAP, _UNEVEN * usual):
            usual = gap if len(run) == 1 else max(usual, gap)
        else:
            yield from [run] * bool(run)
            run, usual = [], _WIDEST_GAP
        run.append(line)
    yield from [run] * bool(run)


def _is_dashed(run: Run) -> bool:
    """Stitch slits slant, and the strokes of letters go every way."""
    curves = [line.curve for line in run]
    return len(run) >= _LEAST_DASHES and sum(map(_goes_on, curves, curves[1:], curves[2:])) >= 0.7 * (len(run) - 2)


def _goes_on(before: Curve, dash: Curve, after: Curve) -> bool:
    is_in_line = _is_ahead(before.end, dash.start, dash.end, after.start)
    return is_in_line and (dash.extent <= _DOT or _is_ahead(dash.start, dash.end, dash.end, after.start))


def _is_ahead(a: Point, b: Point, c: Point, d: Point) -> bool:
    """Whether the step from c to d goes the way of that from a to b."""
    product = (complex(*b) - complex(*a)) * (complex(*d) - complex(*c)).conjugate()
    return product.real >= _AHEAD * abs(product)


def _gaps(curves: Sequence[Curve]) -> list[float]:
    return [math.dist(a.end, b.start) for a, b in pairwise(curves)]


def _chains(runs: list[Run]) -> Iterator[list[tuple[Run, bool]]]:
    """A dashed run goes on in others where it passes from tile to tile. Each comes with whether it is backward."""
    rhythms = {index: _Rhythm.of(run) for index, run in enumerate(runs) if _is_dashed(run)}
    partner = _partners(runs, rhythms)
    used: set[int] = set()
    for start in sorted(((index, end) for index in rhythms for end in (0, 1)), key=lambda key: key in partner):
        chain, key = [], cast(End | None, start)
        while key and key[0] not in used:
            used.add(key[0])
            chain.append((runs[key[0]], bool(key[1])))
            key = partner.get((key[0], 1 - key[1]))
        yield from [chain] * bool(chain)


def _partners(runs: list[Run], rhythms: dict[int, _Rhythm]) -> dict[End, End]:
    """A run that is taken on gets the rhythm of the one that took it, and may take on the next."""
    ends = {
        (n, last): run[-1].curve.end if last else run[0].curve.start for n, run in enumerate(runs) for last in (0, 1)
    }
    keys, partner = list(ends), dict[End, End]()
    spots = shapely.STRtree(shapely.points(list(ends.values())))
    waiting = [key for key in keys if key[0] in rhythms]
    while waiting:
        found = spots.query(shapely.points([ends[key] for key in waiting]), "dwithin", _WIDEST_GAP).T
        pairs, waiting = [(math.dist(ends[waiting[a]], ends[keys[b]]), waiting[a], keys[b]) for a, b in found], []
        for gap, a, b in sorted(pairs):
            own, other, rhythm = runs[a[0]], runs[b[0]], rhythms[a[0]]
            is_free = a[0] != b[0] and a not in partner and b not in partner and own[0].paint == other[0].paint
            fits = gap <= _UNEVEN * rhythm.gap and max(one.curve.extent for one in other) <= 1.1 * rhythm.dash + _DOT
            inward = own[-2:][0].curve.start if a[1] else own[:2][-1].curve.end
            is_next = gap > rhythm.gap / _UNEVEN or _is_ahead(inward, ends[a], ends[a], ends[b])
            if is_free and fits and (is_next or b[0] in rhythms):
                partner[a], partner[b] = b, a
                waiting += [(b[0], 1 - b[1])] * (b[0] not in rhythms)
                rhythms.setdefault(b[0], rhythm)
    return partner


def _line(lead: Line, curves: list[Curve]) -> Line:
    lengths, gaps = sorted(curve.line.length for curve in curves[1:-1]), _gaps(curves)
    is_ring = math.dist(curves[-1].end, curves[0].start) <= _UNEVEN * max(gaps) < (sum(lengths) + sum(gaps)) / 4
    line = lead.along(chained([Curve(c.start, (c.steps[0],)) if c.closed else c for c in curves], is_ring))
    # The longest and the shortest tell dashes from dashes and dots.
    long, short, gap = (
        round(one, 1) for one in (lengths[len(lengths) * 4 // 5], lengths[len(lengths) // 5], median(gaps))
    )
    line.paint = line.paint._replace(dashes=(long, gap, short, gap) if long > 2 * short + _DOT else (long, gap))
    return line
