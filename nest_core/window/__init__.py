"""The one window: pieces, material, marker, output, order and projector. Importing this loads no Qt."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

PAGES = ("pieces", "material", "marker", "out", "order", "projector")


@dataclass(frozen=True)
class Request:
    """What `raskroy window` was given."""

    inputs: tuple[Path, ...] = ()
    options: Mapping[str, Any] = field(default_factory=dict)
    result: Path | None = None
    """Set by a host, which waits for this file."""
    setup: Path | None = None
    marker: Path | None = None
    home: Path | None = None
    start: str = PAGES[0]
    notes: tuple[str, ...] = ()
    """The host's own warnings about the selection."""
