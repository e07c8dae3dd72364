"""What is laid so far of a job of one material, and what still waits."""

from collections import Counter

from nest_core.model import Job, Layout, Placement
from nest_core.nesting.search import demand
from nest_core.nesting.search.supply import Supply
from nest_core.nesting.search.task import Kind, Laid, Task


class Ledger:
    def __init__(self, job: Job, wanted: Counter[Kind], reasons: dict[Kind, str]) -> None:
        """`reasons` names the kinds that can never fit, and gains those that the search finds."""
        self.job, self.reasons, self._wanted = job, reasons, wanted
        self.waiting = Counter(wanted)
        self.supply = Supply(job)
        self._kinds = {(kind.piece.key, kind.mirrored): kind for kind in wanted}

    def open(self, filler: bool = False) -> Counter[Kind]:
        """The waiting copies that may yet fit."""
        waiting = self.waiting.items()
        return Counter({kind: n for kind, n in waiting if kind.piece.filler == filler and kind not in self.reasons})

    def keep(self, task: Task, laid: Laid) -> None:
        self.supply.commit(task, laid)
        self.waiting -= task.placed(laid)

    def layout(self, task: Task | None = None, laid: Laid = ()) -> Layout:
        """What is kept, with a task's result on top."""
        left = self.waiting - task.placed(laid) if task else self.waiting
        return Layout(self.job, self.supply.sheets(task, laid), demand.unplaced(left, self.reasons))

    def adopt(self, layout: Layout) -> None:
        """Go on from this layout of the job, whoever made it."""
        self.supply.adopt(layout.sheets)
        self.waiting = Counter(self._wanted)
        locked = {id(lock.placement) for lock in self.job.locks}
        for placed in (placed for sheet in layout.sheets for placed in sheet.placements if id(placed) not in locked):
            self.waiting[self.kind_of(placed)] -= 1
        self.waiting = +self.waiting

    def kind_of(self, placed: Placement) -> Kind:
        key = placed.piece.key
        return self._kinds.get((key, placed.mirrored)) or self._kinds[key, not placed.mirrored]
