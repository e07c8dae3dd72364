"""The computer as the installer sees it. Tests describe Windows and macOS with the same class."""

import locale
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

# A host's first start builds its font cache, which can take this long.
ANSWER_SECONDS = 60


def ask(command: Sequence[str | Path], seconds: float | None = ANSWER_SECONDS) -> str | None:
    """What a program prints, or None if it is missing, fails or hangs."""
    try:
        answer = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=seconds,
            check=True,
        )
    except (OSError, subprocess.SubprocessError):
        return None
    try:
        return answer.stdout.decode().strip()
    except UnicodeDecodeError:
        return answer.stdout.decode(locale.getencoding(), "replace").strip()


@dataclass(frozen=True)
class System:
    platform: str = sys.platform
    home: Path = field(default_factory=Path.home)
    root: Path = Path("/")
    variables: Mapping[str, str] = field(default_factory=lambda: os.environ)
    ask: Callable[[Sequence[str | Path]], str | None] = ask
    python_home: Path = Path(sys.base_prefix)

    @property
    def has_store_python(self) -> bool:
        """What that Python writes under AppData goes to a private copy, which the hosts cannot see."""
        return self.platform == "win32" and "windowsapps" in map(str.lower, self.python_home.parts)

    def folder(self, variable: str, default: Path) -> Path:
        return Path(self.variables.get(variable) or default).absolute()

    def on_path(self, *names: str) -> list[Path]:
        found = (shutil.which(name, path=self.variables.get("PATH", "")) for name in names)
        return [Path(program) for program in found if program]

    @property
    def data_folder(self) -> Path:
        """Where programs keep a user's data."""
        if self.platform == "win32":
            return self.folder("APPDATA", self.home / "AppData/Roaming")
        if self.platform == "darwin":
            return self.home / "Library/Application Support"
        return self.folder("XDG_DATA_HOME", self.home / ".local/share")

    @property
    def local_data_folder(self) -> Path:
        """The same, for large data that must not follow a Windows user from computer to computer."""
        if self.platform == "win32":
            return self.folder("LOCALAPPDATA", self.home / "AppData/Local")
        return self.data_folder

    def installed(self, pattern: str) -> list[Path]:
        """Programs that match `pattern` under the folders where Windows or macOS keeps them."""
        if self.platform == "win32":
            folders = [self.folder("PROGRAMFILES", self.root / "Program Files"), self.local_data_folder / "Programs"]
        else:
            folders = [self.root / "Applications", self.home / "Applications"]
        return [program for folder in folders for program in sorted(folder.glob(pattern))]

    def has_flatpak(self, app: str) -> bool:
        stores = (self.root / "var/lib/flatpak/app", self.data_folder / "flatpak/app")
        return any((store / app).is_dir() for store in stores)

    def store_apps(self, pattern: str) -> list[Path]:
        """The private folders of programs from the Microsoft Store."""
        return sorted((self.local_data_folder / "Packages").glob(pattern)) if self.platform == "win32" else []

    def has_snap(self, name: str) -> bool:
        return any((self.root / store / name).is_dir() for store in ("snap", "var/lib/snapd/snap"))
