"""Raskroy's engine: read, nest, verify, write."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from nest_core.errors import CheckError, InputError, RaskroyError
from nest_core.model import Job, Layout, Piece, Placement, Progress, Rotation, Search, Sheet, Stock, Violation
from nest_core.verify import verify

if TYPE_CHECKING:
    from nest_core.api import nest, read, write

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
    "read",
    "verify",
    "write",
]


def __getattr__(name: str) -> Any:
    """Every import of a part passes through this module, and must not load all the readers and writers."""
    if name in ("read", "nest", "write"):
        return getattr(import_module("nest_core.api"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
