"""The job that the placements now stand for, with every deleted or added copy named."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from nest_core.i18n import tr
from nest_core.marker.record.reading import Key, Stored
from nest_core.model import Layout, Lock, Piece, Placement, Sheet, Unplaced


def tally(stored: Stored, sheets: Sequence[Sheet], origins: Mapping[Key, Key], warnings: Sequence[str]) -> Layout:
    """`origins` names, for each edited piece, the piece that it counts toward."""
    job, warnings = stored.layout.job, list(warnings)
    families: dict[Key, list[Placement]] = defaultdict(list)
    for placed in (placed for sheet in sheets for placed in sheet.placements):
        families[origins.get(placed.piece.key, placed.piece.key)].append(placed)
    pieces: dict[Key, Piece] = {}
    unplaced: list[Unplaced] = []
    for piece in job.pieces:
        family = families.pop(piece.key, [])
        listed = [one for one in stored.layout.unplaced if one.piece.key == piece.key]
        change = len(family) - stored.laid[piece.key]
        if change > 0:
            listed = list(_fewer(listed, change))
            warnings.append(_count_warning(piece, change, len(family)))
        elif change < 0:
            listed += [] if piece.filler else [Unplaced(piece, -change, deleted_reason())]
            warnings.append(_count_warning(piece, change, len(family)))
        pieces |= {one.key: one for one in _recounted(piece, family, sum(one.count for one in listed))}
        unplaced += [replace(one, piece=pieces[piece.key]) for one in listed]
    pieces |= {key: family[0].piece for key, family in families.items()}

    sheets = [
        replace(sheet, placements=tuple(_of(one, pieces[one.piece.key]) for one in sheet.placements))
        for sheet in sheets
    ]
    job = replace(
        job,
        pieces=tuple(pieces.values()),
        locks=tuple(_kept_locks(job.locks, sheets)),
        warnings=tuple(dict.fromkeys(warnings)),
    )
    return Layout(job, tuple(sheets), tuple(unplaced))


def _of(placed: Placement, piece: Piece) -> Placement:
    # A new placement would have to work out its outline again.
    return placed if placed.piece is piece else replace(placed, piece=piece)


def deleted_reason() -> str:
    return tr("It was deleted from the marker.")


def _count_warning(piece: Piece, change: int, now: int) -> str:
    if change > 0:
        return tr("{piece}: {n} added by hand; the marker now has {now}.", piece=piece.title, n=change, now=now)
    return tr("{piece}: {n} deleted by hand; the marker now has {now}.", piece=piece.title, n=-change, now=now)


def _fewer(listed: Sequence[Unplaced], by: int) -> Iterator[Unplaced]:
    for one in listed:
        if one.count > by:
            yield replace(one, count=one.count - by)
        by = max(by - one.count, 0)


def _recounted(piece: Piece, family: Sequence[Placement], missing: int) -> Iterator[Piece]:
    """The piece and its edited forms, with quantities that add up. Copies of the wrong hand stay wrong."""
    total = max(len(family), piece.quantity) if piece.filler else len(family) + missing
    extra = max(total - piece.quantity, 0) if piece.mirrored else 0
    spare = min(max(sum(placed.mirrored for placed in family), piece.mirrored), piece.mirrored + extra)
    edited = [placed for placed in family if placed.piece.key != piece.key]
    counts = Counter(placed.piece.key for placed in edited)
    mirrored = Counter(placed.piece.key for placed in edited if placed.mirrored)
    forms = []
    for key, form in {placed.piece.key: placed.piece for placed in edited}.items():
        own = min(mirrored[key], spare)
        # Where the pair lacks a mirrored copy that no other copy can be, it is this one that is wrong.
        own = max(own, min(counts[key], spare - (total - counts[key])))
        forms.append(replace(form, quantity=counts[key], mirrored=own))
        total, spare = total - counts[key], spare - own
    if total or not forms:
        yield (
            piece
            if (total, spare) == (piece.quantity, piece.mirrored)
            else replace(piece, quantity=total, mirrored=spare)
        )
    yield from forms


def _kept_locks(locks: Sequence[Lock], sheets: Sequence[Sheet]) -> Iterator[Lock]:
    """A lock binds the search, not the user: it ends when its piece is moved by hand."""

    def pose(placed: Placement) -> tuple[object, ...]:
        return placed.piece.key, placed.rotation, placed.mirrored, placed.x, placed.y

    wanted = Counter(pose(lock.placement) for lock in locks)
    seen: Counter[tuple[str, str]] = Counter()
    for sheet in sheets:
        for placed in sheet.placements:
            if wanted[pose(placed)] > 0:
                wanted[pose(placed)] -= 1
                yield Lock(placed, sheet.stock.name, seen[sheet.stock.name, sheet.material])
        seen[sheet.stock.name, sheet.material] += 1
