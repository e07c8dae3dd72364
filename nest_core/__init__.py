"""Raskroy's engine: read, nest, verify, write."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from nest_core.errors import CheckError, InputError, RaskroyError
from nest_core.model import Job, Layout, Piece, Placement, Progress, Rotation, Search, Sheet, Stock, Violation
from nest_core.verify import verify

if TYPE_CHECKING:
    from nest_core.api import nest, read, write
    from nest_core.planning.quotes.quoting import quote
    from nest_core.planning.running import plan

__all__ = [
    "CheckError",
    "InputError",
    "Job",
    "Layout",
    "Piece",
    "Placement",
    "Progress",
    "RaskroyError",
    "Rotation",
    "Search",
    "Sheet",
    "Stock",
    "Violation",
    "nest",
    "plan",
    "quote",
    "read",
    "verify",
    "write",
]
_HOMES = {"read": "api", "nest": "api", "write": "api", "plan": "planning.running", "quote": "planning.quotes.quoting"}


def __getattr__(name: str) -> Any:
    """Every import of a part passes through this module, and must not load all the readers and writers."""
    if name in _HOMES:
        return getattr(import_module(f"nest_core.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
