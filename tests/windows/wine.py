"""A made-up Windows computer under Wine, whose user is named in Cyrillic with a space.

python.org's zip is stood in for by conda-forge's build of the same version, laid out in the same way. Wine's own gaps
are filled here and nowhere else.
"""

import hashlib
import os
import shutil
import subprocess
from pathlib import Path, PureWindowsPath

from installers.windows.build import RUNTIME

USER = "Анна Петрова"
WINE = "/usr/lib/wine/wine64"
SERVER = "/usr/lib/wine/wineserver64"


def fetch_python(folder):
    command = ["micromamba", "create", "-qy", "--platform", "win-64", "-p", folder, "-c", "conda-forge"]
    subprocess.run([*command, f"python={RUNTIME['version']}"], check=True, stdout=subprocess.DEVNULL)
    return folder


def runtime_zip(fetched, folder):
    """Gives the zip and its hash. Like python.org's, it has none of Visual C's libraries but the smallest."""
    for name in ("DLLs", "Lib"):
        shutil.copytree(fetched / name, folder / name, ignore=shutil.ignore_patterns("site-packages", "__pycache__"))
    for pattern in ("python*.exe", "python*.dll", "vcruntime140.dll", "vcruntime140_1.dll", "zlib.dll", "LICENSE*"):
        for path in fetched.glob(pattern):
            shutil.copy(path, folder)
    for path in (*fetched.glob("Library/bin/lib*.dll"), *fetched.glob("Library/bin/ffi*.dll")):
        shutil.copy(path, folder / "DLLs")
    (folder / "DLLs/_wmi.pyd").unlink()  # Wine 8 aborts in it, and Python does without.
    copying = folder / "Lib/shutil.py"  # Wine 8 lacks CopyFile2, and Python does without that too.
    copying.write_bytes(copying.read_bytes().replace(b'hasattr(_winapi, "CopyFile2")', b"False"))
    archive = Path(shutil.make_archive(folder, "zip", folder))
    return archive, hashlib.sha256(archive.read_bytes()).hexdigest()


def on_windows(path):
    return str(PureWindowsPath("Z:", path))


class Computer:
    def __init__(self, prefix, fetched, display):
        self.home = prefix / "drive_c/users" / USER
        self.system = prefix / "drive_c/windows/system32"
        self.roaming, self.local = self.home / "AppData/Roaming", self.home / "AppData/Local"
        self.variables = {
            "PATH": os.environ["PATH"],
            "HOME": str(prefix.parent),
            "USER": USER,
            "LANG": "C.UTF-8",
            "DISPLAY": display,
            "WINEPREFIX": str(prefix),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml=;winedbg.exe,winemenubuilder.exe=",
        }
        self._quietly(WINE, "winecfg", "-v", "win10")
        self.shut_down()
        # Wine 8's C library lacks the complex numbers that numpy needs, so it gets Microsoft's, as Windows has.
        shutil.copy(fetched / "ucrtbase.dll", self.system)
        self.variables["WINEDLLOVERRIDES"] += ";ucrtbase=n,b"
        # And a new Windows has no Visual C libraries, so Wine's own must not stand in for those.
        self.variables["WINEDLLOVERRIDES"] += ";msvcp140,vcomp140=n"
        # Started now, Wine's own services do not inherit the pipes of a later command and keep them open.
        self._quietly(SERVER, "--persistent")
        self._quietly(WINE, "wineboot")

    def run(self, *command, seconds=900, folder=None, **variables):
        """Gives the exit status, and all that was printed."""
        done = subprocess.run(
            [WINE, *map(str, command)],
            env=self.variables | variables,
            cwd=folder or self.home,
            input=b"",
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=seconds,
            check=False,
        )
        return done.returncode, done.stdout.decode(errors="replace")

    def shut_down(self):
        self._quietly(SERVER, "--kill")
        self._quietly(SERVER, "--wait")

    def _quietly(self, *command):
        subprocess.call(command, env=self.variables, **dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL))
