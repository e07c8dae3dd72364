"""Which closed figures lie in which."""

from collections.abc import Sequence

from nest_core.finder.drawing import Stroke, Use
from nest_core.finder.lines.figures import SLACK, Figure
from nest_core.finder.lines.ribbons import PEN_WIDTH
from nest_core.finder.words import hint_of
from nest_core.geometry.proximity import near
from nest_core.model.affine import signed_area

SMALL = 15.0
"""Millimetres. Notches, punched holes and other such signs are no larger."""
_MOSTLY = 0.9
_SIGN_SHARE = 0.02
"""A sign on an edge has at most this share of its piece's area."""


class Enclosure:
    """The closed figures of a drawing, each with those that it lies in."""

    def __init__(self, rings: Sequence[Figure]) -> None:
        polygons = [ring.polygon for ring in rings]
        self.around: dict[Figure, list[Figure]] = {ring: [] for ring in rings}
        self.within: dict[Figure, list[Figure]] = {ring: [] for ring in rings}
        for first, second in near(polygons, polygons):
            outer, inner = rings[first], rings[second]
            if (outer.area, second) > (inner.area, first) and _belongs(inner, outer):
                self.around[inner].append(outer)
                self.within[outer].append(inner)
        for ring in sorted((ring for ring in rings if self.within[ring]), key=lambda ring: -ring.area):
            self._free_islands(ring)

    def _free_islands(self, hole: Figure) -> None:
        """What lies in a certain hole is not on the piece around it."""
        around = self.around[hole]
        outline = next((ring for ring in around if not self.around[ring]), None)
        if outline is None or is_band(hole, outline) or not is_unpainted(hole, [outline, *around]):
            return
        for island in list(self.within[hole]):
            if (island.extent > SMALL or same_path(island, hole)) and island.line.distance(hole.line) > SLACK:
                for ring in (hole, *around):
                    if ring in self.around[island]:
                        self.around[island].remove(ring)
                        self.within[ring].remove(island)

    def outermost(self) -> list[Figure]:
        return [ring for ring, around in self.around.items() if not around]

    def children(self, ring: Figure) -> list[Figure]:
        """What lies directly in it."""
        depth = len(self.around[ring]) + 1
        return [inner for inner in self.within[ring] if len(self.around[inner]) == depth]

    def remove(self, ring: Figure) -> None:
        for inner in self.within.pop(ring):
            self.around[inner].remove(ring)
        for outer in self.around.pop(ring):
            self.within[outer].remove(ring)


def coincide(a: Figure, b: Figure) -> bool:
    return abs(a.area - b.area) <= SLACK * a.length and a.holds(b) and b.holds(a)


def same_path(a: Figure, b: Figure) -> bool:
    return a.lead.shape is not None and a.lead.shape == b.lead.shape


def is_unpainted(ring: Figure, others: Sequence[Figure]) -> bool:
    """Whether the fill of a compound path leaves it empty. `others` are the outline and the rings near it."""
    if not (ring.lead.filled and same_path(ring, others[0])):
        return False
    around = {other for other in others if same_path(other, ring) and other.area > ring.area}
    if ring.lead.even_odd:
        return len(around) % 2 == 1
    return sum(1 if signed_area(one.points) > 0 else -1 for one in (*around, ring)) == 0


def is_band(ring: Figure, outline: Figure) -> bool:
    """Whether the two are the edges of one line that was turned into a filled shape."""
    is_solid = same_path(ring, outline) and ring.lead.filled and not ring.lead.stroked
    return is_solid and outline.extent > SMALL and outline.area - ring.area <= PEN_WIDTH * ring.length


def _has_own_settings(inner: Stroke, outer: Stroke) -> bool:
    own, around = (dict(stroke.settings, name=stroke.name) for stroke in (inner, outer))
    differing = [key for key, value in own.items() if value and value != around.get(key)]
    # In one group the outline may override what both inherit.
    return any(not around.get(key) or not inner.group or inner.group != outer.group for key in differing)


def _belongs(inner: Figure, outer: Figure) -> bool:
    lead = inner.lead
    if lead.role is Use.OUTLINE and not (lead.role_is_shared and outer.lead.role is Use.OUTLINE):
        return same_path(inner, outer) and outer.holds(inner)
    # A shape with settings of its own is a piece, wherever it was put down.
    if _has_own_settings(lead, outer.lead):
        return coincide(inner, outer) and not outer.lead.name
    if outer.holds(inner):
        return True
    is_sign = inner.extent <= SMALL and inner.area <= _SIGN_SHARE * outer.area
    hint = hint_of(lead, outer.lead)
    is_guide = (lead.dashed and not outer.lead.dashed) or bool(hint and hint.plain and hint.role is not Use.OUTLINE)
    if not (is_sign or is_guide or same_path(inner, outer)):
        return False
    share = outer.polygon.intersection(inner.polygon).area / inner.area
    return bool(share > (1 - _MOSTLY if is_sign else 0.5 if is_guide else _MOSTLY))
