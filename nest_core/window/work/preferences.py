"""What the window remembers from one pattern to the next."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

import click

from nest_core.errors import InputError
from nest_core.files import write_whole
from nest_core.i18n import tr

FORMAT = 1
UNITS = ("mm", "cm", "in")
THEMES = ("system", "light", "dark")


@dataclass
class Preferences:
    unit: str = "mm"
    theme: str = "system"
    language: str = ""
    machine: str = ""
    folder: str = ""
    materials: dict[str, Any] = field(default_factory=dict)
    """By its name, a material's width, gap, nap and price."""
    projectors: dict[str, Any] = field(default_factory=dict)
    """By the name of a screen, its calibration."""

    def save(self) -> None:
        if _stored().get("format", FORMAT) != FORMAT:
            raise InputError(tr("{path} is from a newer Raskroy, so this choice is not remembered.", path=_path()))
        with suppress(OSError):  # Writing then tells the cause.
            _path().parent.mkdir(parents=True, exist_ok=True)
        write_whole({_path(): json.dumps({"format": FORMAT, **asdict(self)}, indent=1).encode()})


def load_preferences() -> Preferences:
    """Whatever is missing or damaged has its default."""
    stored, preferences = _stored(), Preferences()
    for name in (entry.name for entry in fields(Preferences) if stored.get("format") == FORMAT):
        value, allowed = stored.get(name), {"unit": UNITS, "theme": THEMES}.get(name)
        if type(value) is type(getattr(preferences, name)) and (not allowed or value in allowed):
            setattr(preferences, name, value)
    return preferences


def _path() -> Path:
    return Path(click.get_app_dir("raskroy")) / "window.json"


def _stored() -> dict[str, Any]:
    with suppress(OSError, ValueError):
        if isinstance(stored := json.loads(_path().read_bytes()), dict):
            return stored
    return {}
