"""Stage 1, the whole job: a packer fills the roll, or one sheet after another."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from nest_core.model import Job
from nest_core.nesting.quadratic.columns import pack_columns
from nest_core.nesting.quadratic.perimeter import pack_least_perimeter
from nest_core.nesting.quadratic.rectangles import Blank, Room, Slot

Packer = Callable[[Mapping[Blank, int], Room], list[Slot]]


@dataclass(frozen=True)
class Packing:
    rooms: tuple[tuple[Room, list[Slot]], ...]
    left_over: Mapping[Blank, int]

    @property
    def cost(self) -> tuple[float, int, float]:
        """Less is better: the area left unplaced, then the number of sheets, then the length of the last."""
        last = self.rooms[-1][1] if self.rooms else []
        length = max((slot.x + slot.cell.length for slot in last), default=0.0)
        unplaced = math.fsum(blank.piece.area * count for blank, count in self.left_over.items())
        return unplaced, len(self.rooms), length


def by_columns(job: Job, blanks: list[Blank], heed: Callable[[], None] = lambda: None) -> Packing:
    """It cannot be stopped half-way with a result, but `heed` may give it up by raising."""

    def pack(wanted: Mapping[Blank, int], room: Room, upright: bool) -> list[Slot]:
        heed()
        return pack_columns(wanted, room, upright=upright)

    stances = (False, True) if any(len(blank.boxes) > 1 for blank in blanks) else (False,)
    return better(*(_pack(job, blanks, partial(pack, upright=upright)) for upright in stances))


def by_least_perimeter(job: Job, blanks: list[Blank], stop: Callable[[], bool]) -> Packing:
    return _pack(job, blanks, partial(pack_least_perimeter, stop=stop))


def better(*packings: Packing) -> Packing:
    return min(packings, key=lambda packing: packing.cost)


def rooms_of(job: Job) -> list[Room]:
    stock = job.stock_for(job.pieces[0].material) if job.pieces else ()
    return [Room.of(one, job) for one in stock]


def _pack(job: Job, blanks: list[Blank], packer: Packer) -> Packing:
    """Each time take the stock that holds the most; of equals, the smallest."""
    wanted = Counter({blank: blank.count for blank in blanks})
    rooms = sorted(rooms_of(job), key=lambda room: room.length * room.height)
    supply = [1 if math.isinf(room.length) else room.stock.count for room in rooms]
    filled: list[tuple[Room, list[Slot]]] = []
    used = [0] * len(rooms)
    while wanted:
        trials = {index: packer(wanted, room) for index, room in enumerate(rooms) if used[index] != supply[index]}
        if not any(trials.values()):
            break
        best = max(trials, key=lambda index: math.fsum(slot.cell.blank.piece.area for slot in trials[index]))
        filled.append((rooms[best], trials[best]))
        used[best] += 1
        wanted -= Counter(slot.cell.blank for slot in trials[best])
    return Packing(tuple(filled), wanted)
