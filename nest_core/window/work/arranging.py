"""Changes to a marker: moving and pinning its pieces, and carrying it over to a job that has changed."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from nest_core.marker import summary
from nest_core.model import Job, Layout, Lock, Piece, Placement, Sheet, Stock
from nest_core.model.affine import bounds
from nest_core.model.garments import for_garments
from nest_core.verify.messages import listed

Spot = tuple[int, int]
"""A sheet of a layout, and a placement on it."""


def pins_of(layout: Layout) -> set[Spot]:
    pinned = {(lock.stock, lock.index, _pose(lock.placement)) for lock in layout.job.locks}
    if not pinned:
        return set()
    return {
        (number, index)
        for number, (sheet, nth) in enumerate(zip(layout.sheets, _ordinals(layout.sheets), strict=True))
        for index, placed in enumerate(sheet.placements)
        if (sheet.stock.name, nth, _pose(placed)) in pinned
    }


def with_pins(layout: Layout, pins: Collection[Spot]) -> Layout:
    sheets, ordinals = layout.sheets, _ordinals(layout.sheets)
    locks = (Lock(sheets[at].placements[index], sheets[at].stock.name, ordinals[at]) for at, index in sorted(pins))
    return replace(layout, job=replace(layout.job, locks=tuple(locks)))


def moved(layout: Layout, spot: Spot, number: int, placed: Placement) -> tuple[Layout, Spot]:
    """With that copy laid so on that sheet, and where it is in the new layout. A sheet that is left empty goes."""
    laid = [[((at, index), one) for index, one in enumerate(own.placements)] for at, own in enumerate(layout.sheets)]
    del laid[spot[0]][spot[1]]
    laid[number].insert(spot[1] if number == spot[0] else len(laid[number]), (spot, placed))
    kept = [(at, own) for at, own in enumerate(laid) if own]
    spots = {old: (at, index) for at, (_, own) in enumerate(kept) for index, (old, _) in enumerate(own)}
    sheets = tuple(
        _holding(layout.sheets[at].stock, [one for _, one in own], layout.job)
        if at in (number, spot[0])
        else layout.sheets[at]
        for at, own in kept
    )
    return with_pins(replace(layout, sheets=sheets), [spots[pin] for pin in pins_of(layout)]), spots[spot]


def turned(placed: Placement, degrees: float, flip: bool = False) -> Placement:
    """About the middle of its box. A flip is across the material, which keeps the grain and the nap."""
    rotation = ((-placed.rotation if flip else placed.rotation) + degrees) % 360
    new = Placement(placed.piece, rotation, placed.mirrored != flip, garment=placed.garment)
    (left, bottom, right, top), (x0, y0, x1, y1) = bounds(placed.outline), bounds(new.outline)
    return replace(new, x=(left + right - x0 - x1) / 2, y=(bottom + top - y0 - y1) / 2)


def carried(layout: Layout, job: Job) -> Layout | None:
    """The marker under the job's rules, if it cuts the same pieces from the same stock. It may then break a rule."""
    old = layout.job.pieces
    if job.fills_stock and job.garments == layout.job.filled_from:
        job = replace(for_garments(job, dict(layout.job.garments)), filled_from=job.garments)
    if len(old) != len(job.pieces) or not all(map(_cuts_alike, old, job.pieces)):
        return None
    pieces = {one.key: new for one, new in zip(old, job.pieces, strict=True)}
    sheets = []
    for sheet in layout.sheets:
        if (stock := counterpart(sheet, job)) is None:
            return None
        placements = tuple(replace(one, piece=pieces[one.piece.key]) for one in sheet.placements)
        length = sheet.length - layout.job.margin + job.margin
        if any(one.buffer != pieces[one.key].buffer for one in old):
            length = Sheet.holding(stock, placements, job.margin).length
        sheets.append(Sheet(stock, placements, length, sheet.material))
    unplaced = tuple(replace(one, piece=pieces[one.piece.key]) for one in layout.unplaced)
    return with_pins(Layout(job, tuple(sheets), unplaced), pins_of(layout))


def counterpart(sheet: Sheet, job: Job) -> Stock | None:
    """The job's stock that is this sheet's, whatever has been drawn on it since."""
    old = sheet.stock
    alike = [
        one
        for one in job.stock_for(sheet.material)
        if (one.kind, one.width, one.folded, one.outline) == (old.kind, old.width, old.folded, old.outline)
    ]
    return next((one for one in alike if one.name == old.name), alike[0] if len(alike) == 1 else None)


def locks_for(layout: Layout, job: Job, keeps_own: bool) -> tuple[Lock, ...]:
    """The marker's pins, and with `keeps_own` the pieces that the job locks where they are drawn."""
    pins = _surviving_pins(layout, job)
    pinned = {lock.placement.piece.key for lock in pins}
    return (*pins, *(lock for lock in job.locks if keeps_own and lock.placement.piece.key not in pinned))


def why_empty(layout: Layout) -> str:
    return "\n".join([summary.headline(layout), *listed([summary.unplaced_line(one) for one in layout.unplaced])])


def _surviving_pins(layout: Layout, job: Job) -> list[Lock]:
    """Those whose piece is still cut so, from stock that the job still has."""
    pieces, kept, locks = {piece.key: piece for piece in job.pieces}, Counter[object](), []
    ordinals = _ordinals(layout.sheets)
    for number, index in sorted(pins_of(layout)):
        sheet = layout.sheets[number]
        placed = sheet.placements[index]
        piece, stock = pieces.get(placed.piece.key), counterpart(sheet, job)
        if not (piece and stock) or (piece.outline, piece.material) != (placed.piece.outline, sheet.material):
            continue
        is_either = job.flip_of(piece)
        most = piece.quantity if is_either else piece.mirrored if placed.mirrored else piece.quantity - piece.mirrored
        hand = piece.key, is_either or placed.mirrored
        if kept[hand] < most:
            kept[hand] += 1
            locks.append(Lock(replace(placed, piece=piece), stock.name, ordinals[number]))
    return locks


def lightened(layout: Layout) -> Layout:
    """Without the outlines that its placements have worked out, which would be slow to hand to another process."""
    sheets = (replace(sheet, placements=tuple(map(replace, sheet.placements))) for sheet in layout.sheets)
    return replace(layout, sheets=tuple(sheets))


def _holding(stock: Stock, placements: Sequence[Placement], job: Job) -> Sheet:
    sheet = Sheet.holding(stock, tuple(placements), job.margin)
    return replace(sheet, length=max(sheet.length, 1.0))


def _cuts_alike(one: Piece, other: Piece) -> bool:
    names = "quantity", "mirrored", "material", "fold", "outline", "holes"
    return all(getattr(one, name) == getattr(other, name) for name in names)


def _pose(placed: Placement) -> tuple[object, ...]:
    return placed.piece.key, placed.mirrored, round(placed.rotation % 360, 3), round(placed.x, 3), round(placed.y, 3)


def _ordinals(sheets: Sequence[Sheet]) -> list[int]:
    """A lock names its sheet by counting those of the same stock and material."""
    seen: Counter[tuple[str, str]] = Counter()
    ordinals = []
    for sheet in sheets:
        ordinals.append(seen[sheet.stock.name, sheet.material])
        seen[sheet.stock.name, sheet.material] += 1
    return ordinals
