"""The copies that a job asks for: which can never fit, and how many go in each batch."""

import math
from collections import Counter

import shapely

from nest_core.i18n import tr
from nest_core.model import Job, StockKind, Unplaced
from nest_core.nesting.search.shapes.orientations import orientations
from nest_core.nesting.search.task import Bin, Kind


def wanted(job: Job) -> Counter[Kind]:
    """The copies to lay, less the locked ones, largest piece first."""
    locked = Counter((lock.placement.piece.key, lock.placement.mirrored) for lock in job.locks)
    demand: Counter[Kind] = Counter()
    for piece in sorted(job.pieces, key=lambda piece: -shapely.Polygon(piece.outline).convex_hull.area):
        left = piece.quantity - locked[piece.key, False] - locked[piece.key, True]
        mirrored = 0 if job.flip_of(piece) else max(0, min(left, piece.mirrored - locked[piece.key, True]))
        demand[Kind(piece)] = left - mirrored
        demand[Kind(piece, mirrored=True)] = mirrored
    return +demand


def why_too_large(job: Job, kind: Kind) -> str:
    """For a piece that fits no stock, in any orientation."""
    if job.margin and orientations(job, kind, tuple(Bin(stock, 0.0) for stock in job.stock), 1):
        return tr("It fits only without the margin. Set the margin to 0.")
    left, bottom, right, top = shapely.Polygon(kind.piece.outline).bounds
    size = f"{right - left:.1f} × {top - bottom:.1f}"
    if all(stock.kind is StockKind.ROLL for stock in job.stock):
        return tr(
            "At {size} mm it is wider than the {width:g} mm roll in every allowed turn.",
            size=size,
            width=job.stock[0].width,
        )
    return tr("At {size} mm it is larger than every sheet or hide in every allowed turn.", size=size)


def unplaced(copies: Counter[Kind], reasons: dict[Kind, str], otherwise: str = "") -> tuple[Unplaced, ...]:
    """One entry a piece. Fillers are never missed."""
    entries: dict[tuple[str, str], Unplaced] = {}
    for kind, count in copies.items():
        if count > 0 and not kind.piece.filler:
            before = entries[kind.piece.key].count if kind.piece.key in entries else 0
            reason = reasons.get(kind) or otherwise or tr("No room is left for it. Add more stock.")
            entries[kind.piece.key] = Unplaced(kind.piece, before + count, reason)
    return tuple(entries.values())


def even_share(copies: Counter[Kind], most: int) -> Counter[Kind]:
    """The first of as few equal batches as hold all the copies, with the same mix of large and small."""
    batches = math.ceil(copies.total() / most)
    return Counter(list(copies.elements())[::batches])


def repeated_block(copies: Counter[Kind], most: int) -> tuple[Counter[Kind], int]:
    """The batch that, laid several times, covers most of the copies' area; and how many times."""
    least = math.ceil(copies.total() / most)
    times = max(
        range(least, 2 * least + 1), key=lambda k: sum(kind.piece.area * (n - n % k) for kind, n in copies.items())
    )
    return +Counter({kind: count // times for kind, count in copies.items()}), times


def area_of(copies: Counter[Kind]) -> float:
    return sum(kind.piece.area * count for kind, count in copies.items())
