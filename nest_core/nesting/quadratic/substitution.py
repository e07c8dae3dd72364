"""Stage 2: each packed rectangle is replaced by its piece, equations (5) to (7)."""

from collections import Counter
from dataclasses import replace

from nest_core.i18n import tr
from nest_core.model import Job, Layout, Placement, Sheet, Unplaced
from nest_core.nesting.quadratic.packing import Packing, rooms_of
from nest_core.nesting.quadratic.rectangles import Room, Slot


def substitute(job: Job, packing: Packing) -> Layout:
    """The pieces of each sheet come numbered from left to right, and from the bottom up within a column."""
    sheets = []
    for room, slots in packing.rooms:
        in_order = sorted(slots, key=lambda slot: (slot.x, slot.y))
        last = max(slots, key=lambda slot: slot.x + (slot.cell.length + slot.cell.box.length) / 2)
        # Measured by its last piece alone, which spares transforming every outline.
        sheet = Sheet.holding(room.stock, (_placement(room, last),), job.margin)
        sheets.append(replace(sheet, placements=tuple(_placement(room, slot) for slot in in_order)))
    return Layout(job, tuple(sheets), _unplaced(job, packing))


def _placement(room: Room, slot: Slot) -> Placement:
    box = slot.cell.box
    shift_x = box.centre[0] - (room.left + slot.x + slot.cell.length / 2)
    shift_y = box.centre[1] - (room.bottom + slot.y + slot.cell.height / 2)
    return replace(box.pose, x=0.0 - shift_x, y=0.0 - shift_y)


def _unplaced(job: Job, packing: Packing) -> tuple[Unplaced, ...]:
    rooms = rooms_of(job)
    counts: Counter[tuple[tuple[str, str], str]] = Counter()
    for blank, count in packing.left_over.items():
        if any(room.cells(blank) for room in rooms):
            reason = tr("There is no stock left for it.")
        else:
            reason = tr(
                "Its rectangle, {length:.6g} x {height:.6g} mm, does not fit inside the material's margins.",
                length=blank.boxes[0].length,
                height=blank.boxes[0].height,
            )
        counts[blank.piece.key, reason] += count
    pieces = {piece.key: piece for piece in job.pieces}
    return tuple(Unplaced(pieces[key], count, reason) for (key, reason), count in counts.items())
