"""Violations as a user reads them."""

from collections.abc import Sequence

from nest_core.errors import CheckError
from nest_core.i18n import tr
from nest_core.model import Layout, Violation
from nest_core.model.affine import bounds

_MOST_VIOLATIONS_SHOWN = 20


def refusal(violations: Sequence[Violation], layout: Layout) -> CheckError:
    lines = listed([placed_message(violation, layout) for violation in violations])
    return CheckError("\n".join([tr("The marker failed its check, so nothing was written."), *lines]))


def placed_message(violation: Violation, layout: Layout) -> str:
    """With where to look, since the copies of a piece all have one name."""
    if violation.sheet is None or not violation.region:
        return violation.message
    left, bottom, right, top = bounds(violation.region)
    x, y, _, _ = bounds(layout.sheets[violation.sheet].outline)
    place = {"x": (left + right) / 2 - x, "y": (bottom + top) / 2 - y}
    if len(layout.sheets) == 1:
        return f"{violation.message} " + tr("See x {x:.0f}, y {y:.0f} mm.", **place)
    return f"{violation.message} " + tr("See marker {n}, x {x:.0f}, y {y:.0f} mm.", n=violation.sheet + 1, **place)


def listed(messages: Sequence[str]) -> list[str]:
    rest = len(messages) - _MOST_VIOLATIONS_SHOWN
    return [*messages[:_MOST_VIOLATIONS_SHOWN], tr("And {n} more.", n=rest)] if rest > 0 else list(messages)
