"""How the plies of a roll are spread, and what that does to lefts and rights.

A layer that lies face down gives the mirror image of the marker. A marker holds whole garments, so such a layer gives
whole garments too, provided that each piece has no hand, or has its other hand in the garment.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from nest_core.errors import InputError
from nest_core.geometry.symmetry import has_hand, is_other_hand
from nest_core.i18n import tr
from nest_core.model import Job, Layout, Piece, Rotation, StockKind
from nest_core.options.planning import SPREADS, LayOptions
from nest_core.rules.values import split_owner
from nest_core.text import listing

FACE_UP, FACE_TO_FACE, TUBULAR = SPREADS


@dataclass(frozen=True)
class Spreading:
    kind: str = FACE_UP
    end_loss: float = 0.0
    is_folded: bool = False

    @property
    def turns_over(self) -> bool:
        return self.kind != FACE_UP

    @property
    def garments(self) -> int:
        """How many a ply gives for each one on the marker."""
        return 2 if self.kind == TUBULAR else 1

    @property
    def layers(self) -> int:
        return 2 if self.is_folded else self.garments

    def cut(self, piece: Piece, plies: int) -> tuple[int, int]:
        """What a lay gives of a marker's piece: how many in all, and how many of those are mirror images."""
        layers = plies * (1 if piece.fold else self.layers)
        down = layers // 2 if self.turns_over or (self.is_folded and not piece.fold) else 0
        return layers * piece.quantity, (layers - down) * piece.mirrored + down * (piece.quantity - piece.mirrored)

    def ply(self, layout: Layout) -> Layout:
        """The marker as long as the ply under it, for its cost."""
        return replace(layout, sheets=tuple(replace(one, length=one.length + self.end_loss) for one in layout.sheets))

    def lines(self, job: Job) -> list[str]:
        lines = []
        if self.kind == TUBULAR:
            lines.append(tr("Tubular cloth: a ply has two layers, and gives each garment on the marker twice."))
        if self.kind == FACE_TO_FACE:
            lines.append(tr("Face to face: in every second ply the lefts come out as rights, and the rights as lefts."))
            if any(job.rotation_of(piece) is Rotation.NONE for piece in job.pieces):
                lines.append(tr("Cut each ply off and turn the roll, so that the nap runs one way in all of them."))
        if self.end_loss:
            lines.append(tr("An end loss of {length:g} mm is counted for each ply.", length=self.end_loss))
        return lines


def spreading_of(job: Job, options: LayOptions) -> Spreading:
    """For a job of one material. Sheets and hides are not spread."""
    stock = job.stock[0]
    if stock.kind is not StockKind.ROLL:
        return Spreading()
    kind = _by_material(options).get(job.pieces[0].material.casefold(), options.spread)
    if stock.folded and kind != FACE_UP:
        raise InputError(tr("--folded contradicts --spread {kind}. Remove one of them.", kind=kind))
    return Spreading(kind, options.end_loss, stock.folded)


def check_spreading(job: Job, options: LayOptions) -> None:
    """An option that can have no effect is a slip."""
    materials = {piece.material for piece in job.pieces}
    on_rolls = {one.casefold() for one in materials if job.stock_for(one)[0].kind is StockKind.ROLL}
    if not on_rolls and (options.spread != FACE_UP or options.end_loss):
        raise InputError(tr("--spread and --end-loss are for a roll, and nothing here is cut from one."))
    if unknown := _by_material(options).keys() - on_rolls:
        raise InputError(tr('--material-spread: no piece is cut from a roll of "{name}".', name=min(unknown)))


def _by_material(options: LayOptions) -> dict[str, str]:
    kinds = {}
    for text in options.material_spread:
        material, kind = split_owner(text)
        if not material or kind.lower() not in SPREADS:
            raise InputError(
                tr(
                    '--material-spread "{value}": write a material and one of {kinds}, such as rib=tubular.',
                    value=text,
                    kinds=", ".join(SPREADS),
                )
            )
        kinds[material.casefold()] = kind.lower()
    return kinds


def check_hands(job: Job, counts: Mapping[Piece, tuple[int, int]]) -> None:
    """Refuse a set of pieces that is not its own mirror image. Each has its copies as drawn, and mirrored."""
    odd = {piece: drawn - mirrored for piece, (drawn, mirrored) in counts.items() if drawn != mirrored}
    odd = {piece: more for piece, more in odd.items() if not job.flip_of(piece) and has_hand(piece)}
    for piece in odd:
        for other in odd:  # A left and a right may be drawn as two pieces.
            if other is not piece and odd[piece] * odd[other] > 0 and is_other_hand(piece, other):
                paired = min(odd[piece], odd[other], key=abs)
                odd[piece] -= paired
                odd[other] -= paired
    if names := [piece.title for piece, more in odd.items() if more]:
        raise InputError(
            tr(
                "Half of the layers lie face down, so half of these would be cut as the wrong hand: {pieces}. "
                "Choose --spread face-up, or set flip=yes where either hand will do.",
                pieces=listing(names),
            )
        )
