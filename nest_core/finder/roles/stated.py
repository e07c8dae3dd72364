"""Roles that the user states: in the drawing, or with --role."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import shapely

from nest_core.errors import InputError
from nest_core.finder.drawing import Drawn, Use
from nest_core.finder.lines.figures import SLACK, Figure
from nest_core.finder.report import Report
from nest_core.geometry.proximity import near
from nest_core.i18n import tr, translatable
from nest_core.model import Answer, Point, Role
from nest_core.style import colour

INNER = "inner"
"""The name, in --role, of every closed line inside a piece."""

_ROLES: dict[str, Role | Use] = {role.value: role for role in (*Use, *Role)}
_PLACE = re.compile(r"@(-?\d+(?:\.\d*)?),(-?\d+(?:\.\d*)?)")

Item = TypeVar("Item", bound=Drawn)


def parse_role(text: str) -> Role | Use:
    if (role := _ROLES.get(text.strip().lower())) is None:
        raise InputError(tr('"{role}" is not a role. The roles are: {known}.', role=text, known=", ".join(_ROLES)))
    return role


def role_at(label: str, role: Role | Use, *spots: Point) -> Answer:
    """The answer that gives this role to the lines through these points."""
    return Answer(label, tuple(word for x, y in spots for word in ("--role", f"@{x:.2f},{y:.2f}={role}")))


class RoleTable:
    """The --role options."""

    def __init__(self, entries: Sequence[str]) -> None:
        self._roles: dict[str, Role | Use] = {}
        self._colours: dict[str, str] = {}
        self.places: dict[Point, Role | Use] = {}
        for entry in entries:
            name, _, role = entry.rpartition("=")
            if not (name := name.strip().casefold()):
                raise InputError(tr('--role takes LAYER=ROLE, COLOUR=ROLE or ID=ROLE, not "{value}".', value=entry))
            if place := _PLACE.fullmatch(name):
                self.places[float(place[1]), float(place[2])] = parse_role(role)
                continue
            self._roles[name] = parse_role(role)
            if code := colour(name):
                self._colours[code] = name
        self.inner = self._roles.pop(INNER, None)
        if isinstance(self.inner, Use):
            raise InputError(tr("--role inner takes the role of a line in a piece, such as hole, mark or sew."))
        self._unused = set(self._roles)

    def apply(self, items: Sequence[Item]) -> Sequence[Item]:
        return [self._with_role(item) for item in items] if self._roles else items

    def by_place(self, figures: Sequence[Figure]) -> dict[Figure, Role | Use]:
        if not (roles := list(self.places.values())):
            return {}
        on_line = near(shapely.points(list(self.places)), [figure.line for figure in figures], SLACK / 2)
        return {figures[figure]: roles[spot] for spot, figure in on_line}

    def report_unused(self, report: Report) -> None:
        for name in sorted(self._unused):
            report.warn(translatable("{path} has no layer, colour or id that --role names: {items}."), name)

    def _with_role(self, item: Item) -> Item:
        names = [name.casefold() for name in (*item.ids, *item.labels, item.layer)]
        matches = [name for name in (*names, self._colours.get(item.colour)) if name in self._roles]
        self._unused.difference_update(matches)
        if not matches or not (name := matches[0]):
            return item
        return replace(item, role=self._roles[name], role_is_shared=name not in names[: len(item.ids)])
