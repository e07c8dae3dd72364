"""Stage 3: identical concave pieces are turned, equations (11) and (12), so that their poses alternate."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from nest_core.model import Affine, Layout, Piece, Placement, Rotation
from nest_core.nesting.quadratic.concavity import is_concave
from nest_core.nesting.quadratic.normalisation import Normalised
from nest_core.nesting.quadratic.rectangles import centre_of

Classifier = Callable[[Normalised, Sequence[Normalised]], list[int]]
Where = tuple[int, int]
"""A sheet's index and a placement's index on it."""


@dataclass(frozen=True)
class Turning:
    layout: Layout
    found: dict[Where, int]
    """The pose that the classifier gave each copy of a repeated concave piece."""
    turned: frozenset[Where]


def alternate(layout: Layout, classify: Classifier) -> Turning:
    """A half turn about the centre leaves a piece in its rectangle, so the layout stays valid."""
    placements = [list(sheet.placements) for sheet in layout.sheets]
    found: dict[Where, int] = {}
    turned = set()
    for drawn, copies in _families(layout):
        poses = dict(zip(copies, classify(drawn, list(copies.values())), strict=True))
        found |= poses
        wanted = 1
        for (sheet, index), pose in sorted(poses.items()):
            placed = placements[sheet][index]
            if pose != wanted and layout.job.rotation_of(placed.piece) is not Rotation.NONE:
                placements[sheet][index] = half_turned(placed)
                turned.add((sheet, index))
                pose = -pose
            wanted = -pose
    sheets = tuple(replace(sheet, placements=tuple(new)) for sheet, new in zip(layout.sheets, placements, strict=True))
    return Turning(replace(layout, sheets=sheets), found, frozenset(turned))


def half_turned(placed: Placement) -> Placement:
    """Equation (12), about the centre of the piece's rectangle."""
    centre_x, centre_y = centre_of(placed.outline)
    x, y = Affine.rigid(180, x=centre_x, y=centre_y).point((placed.x - centre_x, placed.y - centre_y))
    return replace(placed, rotation=(placed.rotation + 180) % 360, x=x, y=y)


def _families(layout: Layout) -> list[tuple[Normalised, dict[Where, Normalised]]]:
    """The copies of each concave shape that is laid more than once, with the first of them in the pattern."""
    places: dict[tuple[str, str], dict[tuple[bool, float], list[Where]]] = {}
    for sheet_index, sheet in enumerate(layout.sheets):
        for index, placed in enumerate(sheet.placements):
            poses = places.setdefault(placed.piece.key, {})
            poses.setdefault((placed.mirrored, placed.rotation), []).append((sheet_index, index))
    families: list[tuple[Piece, Normalised, dict[Where, Normalised]]] = []
    for piece in layout.job.pieces:
        for (mirrored, rotation), wheres in sorted(places.get(piece.key, {}).items()):
            shape = Normalised.of(Placement(piece, rotation, mirrored))
            copies = next((copies for _, drawn, copies in families if drawn.is_same_shape(shape)), None)
            if copies is None:
                families.append((piece, shape, copies := {}))
            copies.update(dict.fromkeys(wheres, shape))
    return [
        (drawn, copies)
        for piece, drawn, copies in families
        if len(copies) > 1 and is_concave(piece) and drawn.has_two_poses
    ]
