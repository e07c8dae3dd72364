"""python3 -m installers.windows.build

Builds dist/Raskroy-VERSION-windows-x64.exe, on Linux or Windows. It needs pip, NSIS 3 and the internet.
"""

import argparse
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
import urllib.request
import zipfile
from pathlib import Path

from installers.environment import CHECKOUT, fail, supply_visual_c
from installers.set_up import OURS
from installers.windows.licences import licences_text
from installers.windows.trimming import trim

HERE = Path(__file__).resolve().parent
RUNTIME = dict(line.split("=", 1) for line in (HERE / "runtime.txt").read_text(encoding="ascii").split())
LIBRARIES = "Lib/site-packages"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--output", type=Path, default=CHECKOUT / "dist", metavar="FOLDER")
    parser.add_argument("--runtime", type=Path, metavar="ZIP", help="Python's zip, if you have fetched it already")
    parser.add_argument("--sha256", default=RUNTIME["sha256"], help="the hash of another runtime than the pinned one")
    parser.add_argument("--quick", action="store_true", help="compress lightly, for a trial")
    arguments = parser.parse_args()
    compiler = _nsis()
    version = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
    target = arguments.output.absolute() / f"Raskroy-{version}-windows-x64.exe"
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        engine, draft = Path(scratch, "engine"), Path(scratch, target.name)
        _unpack(arguments.runtime or _fetch(Path(scratch, "python.zip")), arguments.sha256, engine)
        _furnish(engine, Path(scratch, "wheel"))
        kilobytes = sum(path.stat().st_size for path in engine.rglob("*")) // 1024
        values = {"VERSION": version, "ENGINE": engine, "KILOBYTES": kilobytes, "OUTPUT": draft, "OURS": OURS}
        values |= {"COMPRESSOR": "zlib" if arguments.quick else "lzma", "ICON": HERE.parent / "icons/raskroy.ico"}
        definitions = [f"-D{name}={value}" for name, value in values.items()]
        _run(compiler, "-V2", "-WX", "-INPUTCHARSET", "UTF8", *definitions, HERE / "set_up.nsi")
        shutil.move(draft, target)
    print(f"{target}: {target.stat().st_size / 1e6:.0f} MB, and {kilobytes * 1024 / 1e6:.0f} MB installed.")


def _nsis() -> str:
    on_windows = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    found = shutil.which("makensis") or shutil.which("makensis", path=on_windows)
    return found or fail("NSIS was not found. On Debian: sudo apt install nsis. On Windows: winget install NSIS.NSIS")


def _fetch(target: Path) -> Path:
    try:
        urllib.request.urlretrieve(RUNTIME["url"], target)
    except OSError as error:
        fail(f"Cannot fetch {RUNTIME['url']}: {error}. Fetch it some other way, and name it with --runtime.")
    return target


def _unpack(runtime: Path, sha256: str, engine: Path) -> None:
    if not runtime.is_file() or hashlib.sha256(runtime.read_bytes()).hexdigest() != sha256.lower():
        fail(f"{runtime} is not the pinned Python: its SHA-256 should be {sha256}.")
    with zipfile.ZipFile(runtime) as archive:
        archive.extractall(engine)
    shutil.rmtree(engine / LIBRARIES, ignore_errors=True)
    # With this file Python heeds no registry key and no variable that another Python may have left.
    for name in ("python", "pythonw"):
        (engine / f"{name}._pth").write_text(f"DLLs\nLib\n.\n{LIBRARIES}\n", encoding="ascii")


def _furnish(engine: Path, wheel_folder: Path) -> None:
    pip = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")
    _run(*pip, "wheel", "--no-deps", "--wheel-dir", wheel_folder, CHECKOUT)
    for_windows = ("--platform", "win_amd64", "--python-version", RUNTIME["version"], "--only-binary", ":all:")
    wanted: list[str | Path] = ["--requirement", HERE / "libraries.txt", *wheel_folder.glob("*.whl")]
    _run(*pip, "install", "--no-deps", "--no-compile", *for_windows, "--target", engine / LIBRARIES, *wanted)
    supply_visual_c(engine / LIBRARIES)
    (engine / "licences.txt").write_text(
        licences_text(engine, engine / LIBRARIES), encoding="utf-8-sig", newline="\r\n"
    )
    trim(engine, engine / LIBRARIES)
    shutil.copytree(CHECKOUT / "examples", engine / "examples", ignore=shutil.ignore_patterns("*.py", "__pycache__"))
    shutil.copy(HERE / "logged.py", engine)


def _run(*command: str | Path) -> None:
    if subprocess.call(command) != 0:
        fail("The set-up was not built; the cause is above.")


if __name__ == "__main__":
    main()
