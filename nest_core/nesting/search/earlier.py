"""An earlier layout that the search goes on from. It may be of another job, or have been changed by hand."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from nest_core.model import Job, Layout, Placement, Sheet, Stock
from nest_core.model.affine import bounds
from nest_core.nesting.search import demand, tuning
from nest_core.nesting.search.ledger import Ledger
from nest_core.nesting.search.shapes.orientations import orientations
from nest_core.nesting.search.supply import Supply, count_of
from nest_core.nesting.search.task import Kind, Laid, Task
from nest_core.verify import violations_of

_SAME_PLACE = 0.001
"""Millimetres, and degrees."""

_Contents = list[tuple[Stock, list[Placement]]]


def sound_part(job: Job, earlier: Layout) -> tuple[Sheet, ...]:
    """The job's locks, and those copies of `earlier` that the job wants and that break none of its rules."""
    contents = _carried_over(job, earlier)
    locked = {id(lock.placement) for lock in job.locks}
    sheets = _sheets(job, contents)
    lifted: set[int] = set()
    for violation in violations_of(Layout(job, sheets)):
        if violation.sheet is not None:
            involved = [sheets[violation.sheet].placements[at] for at in violation.placements]
            loose = [placed for placed in involved if id(placed) not in locked]
            if loose and lifted.isdisjoint(map(id, loose)):
                lifted.add(id(min(loose, key=lambda placed: placed.piece.area)))
    return _sheets(job, [(stock, [one for one in own if id(one) not in lifted]) for stock, own in contents])


def without_fillers(job: Job, sheets: tuple[Sheet, ...]) -> tuple[Sheet, ...]:
    locked = {id(lock.placement) for lock in job.locks}
    return _sheets(
        job,
        [(one.stock, [p for p in one.placements if id(p) in locked or not p.piece.filler]) for one in sheets],
    )


def reopen(ledger: Ledger, sheets: tuple[Sheet, ...]) -> tuple[Task, Laid]:
    """A task of the last batch of copies and of those that are missing, with where they lie. The rest stay put."""
    job = ledger.job
    ledger.adopt(Layout(job, sheets))
    missing = demand.even_share(ledger.open(), tuning.BATCH) if ledger.open() else Counter()
    locked = {id(lock.placement) for lock in job.locks}
    loose = [
        (number, placed)
        for number, sheet in enumerate(sheets)
        for placed in sorted(sheet.placements, key=lambda placed: bounds(placed.outline)[2])
        if id(placed) not in locked
    ]
    freed = loose[max(len(loose) + missing.total() - tuning.BATCH, 0) :]
    copies: list[tuple[Kind, tuple[int, Placement] | None]] = [(ledger.kind_of(one[1]), one) for one in freed]
    ledger.waiting += Counter(kind for kind, _ in copies)
    copies += [(kind, None) for kind in missing.elements()]
    area = tuning.STOCK_TO_OFFER * sum(kind.piece.area for kind, _ in copies)
    bins, bin_of_sheet = ledger.supply.lift(freed, area, len(copies), is_all=len(freed) == len(loose))
    fitting = {kind for kind in ledger.waiting if orientations(job, kind, bins, 1)}
    copies = sorted((one for one in copies if one[0] in fitting), key=lambda one: -one[0].piece.area)
    laid = tuple(entry and (bin_of_sheet[entry[0]], entry[1]) for _, entry in copies)
    return Task(job, tuple(kind for kind, _ in copies), bins), laid


def _carried_over(job: Job, earlier: Layout) -> _Contents:
    """The sheets with locks come first, as a `Supply` has them."""
    contents: _Contents = [(sheet.stock, list(sheet.placements)) for sheet in Supply(job).sheets()]
    awaited = list(contents)
    stocks = {stock.name: stock for stock in job.stock}
    waiting = demand.wanted(job)
    kinds = {(kind.piece.key, kind.mirrored): kind for kind in waiting}
    keys = {piece.key for piece in job.pieces}

    def wanted(placements: list[Placement]) -> Iterator[Placement]:
        for placed in placements:
            plain = kinds.get((placed.piece.key, False))
            kind = plain if plain and job.flip_of(plain.piece) else kinds.get((placed.piece.key, placed.mirrored))
            if kind and waiting[kind] > 0:
                waiting[kind] -= 1
                yield replace(placed, piece=kind.piece, rotation=placed.rotation % 360)

    others = []
    for sheet in earlier.sheets:
        own = [placed for placed in sheet.placements if placed.piece.key in keys]
        if own and (stock := stocks.get(sheet.stock.name)):
            home = next((one for one in awaited if one[0] is stock and _holds_any(own, one[1])), None)
            if home:
                awaited = [one for one in awaited if one is not home]
                home[1].extend(wanted([placed for placed in own if not _holds_any([placed], home[1])]))
            else:
                others.append((stock, own))
    for stock, own in others:
        # A lock that was moved since: its sheet is the first of that stock which no other lock has taken.
        if home := next((one for one in awaited if one[0] is stock), None):
            awaited = [one for one in awaited if one is not home]
            home[1].extend(wanted(own))
        elif sum(one[0] is stock for one in contents) < count_of(stock):
            contents.append((stock, list(wanted(own))))
    return contents


def _holds_any(placements: list[Placement], locked: list[Placement]) -> bool:
    return any(
        (one.piece.key, one.mirrored) == (other.piece.key, other.mirrored)
        and max(abs(one.x - other.x), abs(one.y - other.y), abs((one.rotation - other.rotation + 180) % 360 - 180))
        <= _SAME_PLACE
        for one in placements
        for other in locked
    )


def _sheets(job: Job, contents: _Contents) -> tuple[Sheet, ...]:
    return tuple(Sheet.holding(stock, tuple(own), job.margin) for stock, own in contents if own)
