"""What the user should know about a garment file. Each remark is made once, and names its pieces."""

from collections import defaultdict
from enum import Enum

from nest_core.i18n import tr, translatable
from nest_core.model import LeftOut

NAMES_SHOWN = 8


class Remark(Enum):
    NO_SUCH_SIZE = translatable("The file lacks these pieces in a size asked for, so they are left out: {pieces}.")
    UNGRADED = translatable("These pieces are in one size only, which serves for every size: {pieces}.")
    NOTCHES_LOST = translatable("Notches given only in the sample size could not be placed on: {pieces}.")
    DRILLS_LOST = translatable("Drill holes are given only in the sample size, and are missing on: {pieces}.")
    NONE_WANTED = translatable("These pieces have quantity 0 in the file, and are not laid: {pieces}.")
    ONE_HAND = translatable(
        "The file gives an even quantity but no hands, so all copies are as drawn: {pieces}. "
        "For left and right, set pair=yes."
    )
    OPEN_CUT_OUT = translatable(
        "Open lines on the cut-out layer are marked, not cut, on: {pieces}. To cut them, give --role 11=slit."
    )
    STRAY_OUTLINE = translatable("Further lines on the outline's layer 1 are marked, not cut, on: {pieces}.")
    OUTSIDE = translatable("Lines, holes or drills that lie outside their piece are left out of: {pieces}.")
    NOT_MIRRORED = translatable('Inner lines tagged "NM" are mirrored like the rest when these are unfolded: {pieces}.')
    NOTCH_DEPTH = translatable("Notches with no usable depth were made 4 mm deep on: {pieces}.")
    NOTCH_OUTWARD = translatable("Notches that stand out of the edge are cut as slits into it on: {pieces}.")


_NOTES = (Remark.NOTCH_DEPTH, Remark.NOTCH_OUTWARD, Remark.NOT_MIRRORED)


class Remarks:
    def __init__(self) -> None:
        self.left_out: list[LeftOut] = []
        self._pieces: dict[Remark, dict[str, None]] = defaultdict(dict)

    def add(self, remark: Remark, piece: str) -> None:
        self._pieces[remark][piece] = None

    def warnings(self) -> list[str]:
        return [self._text(remark) for remark in self._pieces if remark not in _NOTES]

    def notes(self) -> list[str]:
        return [self._text(remark) for remark in self._pieces if remark in _NOTES]

    def _text(self, remark: Remark) -> str:
        names = list(self._pieces[remark])
        return tr(remark.value, pieces=", ".join(names[:NAMES_SHOWN]) + (", …" if len(names) > NAMES_SHOWN else ""))
