"""The pieces of each garment face one way, and lie close enough to be of one shade."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from nest_core.i18n import tr
from nest_core.model import Layout, Placement, StockKind, Violation
from nest_core.verify.laid import PRECISION


class _Copy(NamedTuple):
    sheet: int
    at: int
    placed: Placement

    def violation(self, rule: str, message: str) -> Violation:
        return Violation(rule, message, self.sheet, (self.at,), self.placed.outline)


def garment_violations(layout: Layout) -> Iterator[Violation]:
    job = layout.job
    if not job.has_garment_rules:
        return
    garments: dict[tuple[int, str], list[_Copy]] = defaultdict(list)
    sizes: dict[int, str] = {}
    most = sum(count for _, count in job.garments)
    for number, sheet in enumerate(layout.sheets):
        for index, placed in enumerate(sheet.placements):
            copy, piece = _Copy(number, index, placed), placed.piece
            if piece.filler or not piece.outline:
                continue
            if placed.garment and (not piece.size or sizes.setdefault(placed.garment, piece.size) == piece.size):
                garments[placed.garment, piece.material].append(copy)
            else:
                yield copy.violation("garment", tr("{piece} belongs to no garment of the marker.", piece=placed.title))
    if (found := len({garment for garment, _ in garments})) > most:
        yield Violation(
            "garment",
            tr("The pieces are numbered for {found} garments, but the job has {most}.", found=found, most=most),
        )
    for copies in garments.values():
        if job.garment_nap:
            yield from _against_nap(layout, copies)
        if layout.sheets[copies[0].sheet].stock.kind is not StockKind.ROLL:
            yield from _on_other_hides(copies) if job.one_hide else ()
        elif job.shade_length:
            yield from _too_far(copies, job.shade_length)


def _against_nap(layout: Layout, copies: list[_Copy]) -> Iterator[Violation]:
    ways: dict[bool, list[_Copy]] = {False: [], True: []}
    for copy in copies:
        ways[90 < copy.placed.matrix.direction(layout.job.grain_of(copy.placed.piece)) < 270].append(copy)
    for copy in min(ways[True], ways[False], key=len):
        yield copy.violation(
            "nap", tr("{piece} faces the other way from the rest of its garment.", piece=copy.placed.title)
        )


def _on_other_hides(copies: list[_Copy]) -> Iterator[Violation]:
    sheets = [copy.sheet for copy in copies]
    home = max(sheets, key=sheets.count)
    for copy in (one for one in copies if one.sheet != home):
        message = tr("{piece} is not on the same hide or sheet as the rest of its garment.", piece=copy.placed.title)
        yield copy.violation("shade", message)


def _too_far(copies: list[_Copy], most: float) -> Iterator[Violation]:
    spans = sorted(
        (min(xs), max(xs), at) for at, one in enumerate(copies) for xs in [[x for x, _ in one.placed.outline]]
    )
    length = max(right for _, right, _ in spans) - spans[0][0]
    if length > most + PRECISION:
        middle = sum(spans[len(spans) // 2][:2])
        stray = copies[max(spans, key=lambda span: abs(span[0] + span[1] - middle))[2]]
        message = tr(
            "With {piece}, its garment is spread over {length:.1f} mm of the roll; the most is {most:g} mm.",
            piece=stray.placed.title,
            length=length,
            most=most,
        )
        yield stray.violation("shade", message)
