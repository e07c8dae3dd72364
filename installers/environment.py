"""Making a private Python environment. Runs before anything is installed, so it has only the standard library."""

import platform
import re
import runpy
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

from installers.system import ask

CHECKOUT = Path(__file__).resolve().parent.parent

# Importing nest_core itself would need the libraries that are yet to be installed.
_I18N = runpy.run_path(str(CHECKOUT / "nest_core" / "i18n.py"))
tr: Callable[..., str] = _I18N["tr"]
prepare_output: Callable[[], None] = _I18N["prepare_output"]

KNOWN_PYTHON = "3.13"
"""Every library has a wheel for it, on every system."""
UNSUITABLE_PYTHON = 3
"""The exit status on which install-windows.bat fetches a Python of Raskroy's own."""
_WHO_AM_I = "import pip, sys; print(ascii((sys.base_prefix, sys.version)))"


def program(environment: Path, name: str) -> Path:
    return environment / "Scripts" / f"{name}.exe" if sys.platform == "win32" else environment / "bin" / name


def is_environment(folder: Path) -> bool:
    return (folder / "pyvenv.cfg").is_file()


def prepare(environment: Path, *requirements: str) -> None:
    """Make the environment, unless this Python has made a working one, and install into it."""
    python = program(environment, "python")
    if (
        environment.exists()
        and not is_environment(environment)
        and (environment.is_file() or any(environment.iterdir()))
    ):
        fail(tr("{folder} exists and is not a Python environment. Choose another folder.", folder=environment))
    if ask([python, "-I", "-c", _WHO_AM_I]) == ascii((sys.base_prefix, sys.version)):
        _install(python, requirements)
        return
    with _set_aside(environment):
        _create(environment)
        _install(python, requirements)


def supply_visual_c(libraries: Path) -> None:
    """Numba expects these in Windows, where only an administrator can put them. scikit-learn brings its own."""
    brought = [path for name in ("msvcp140.dll", "vcomp140.dll") for path in libraries.glob(f"sklearn/.libs/{name}")]
    for folder in {path.parent for path in libraries.glob("numba/**/*.pyd")}:
        for path in brought:
            if not (folder / path.name).exists():
                shutil.copy(path, folder)


def fail(message: str, status: int = 2) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(status)


@contextmanager
def _set_aside(environment: Path) -> Iterator[None]:
    """An environment that another Python made is kept until the new one is whole."""
    if not is_environment(environment):
        yield
        return
    with tempfile.TemporaryDirectory(prefix="old-", dir=environment.parent, ignore_cleanup_errors=True) as folder:
        try:
            old = environment.rename(Path(folder, environment.name))
        except OSError:
            fail(tr("Raskroy is running. Close its window, Inkscape and FreeCAD, and try again."))
        try:
            yield
        except BaseException:
            shutil.rmtree(environment, ignore_errors=True)
            old.rename(environment)
            raise


def _install(python: Path, requirements: Sequence[str]) -> None:
    # Byte-compiling all of SciPy takes longer than the rest; imports do what is needed.
    pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile", "--only-binary", ":all:"]
    done = subprocess.run([python, "-I", "-X", "utf8", *pip, *requirements], stderr=subprocess.PIPE, check=False)
    if done.returncode == 0:
        supply_visual_c(python.parent.parent / "Lib/site-packages")
        return
    cause = done.stderr.decode(errors="replace").strip()
    lacking = re.search(r"No matching distribution found for ([\w.-]+)|ResolutionImpossible", cause)
    if lacking and not re.search(r"Retrying|Could not fetch URL", cause):
        message = tr(
            "Not every library is ready for Python {found} on this kind of computer ({names}). "
            "Install the 64-bit Python {known} from python.org, and run the installer with that.",
            names=lacking[1] or cause.splitlines()[0],
            found=platform.python_version(),
            known=KNOWN_PYTHON,
        )
        fail(message, UNSUITABLE_PYTHON)
    fail(cause + "\n" + tr("The libraries could not be installed; the cause is above. Check the internet connection."))


def _create(environment: Path) -> None:
    try:
        environment.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        fail(tr("Cannot write {path}: {cause}.", path=environment, cause=error.strerror))
    make = (sys.executable, "-m", "venv", "--clear", environment)
    if _succeeds(*make):
        return
    # Debian and Ubuntu ship Python without the part of venv that brings pip. The system's own pip can stand in.
    borrow_pip = (sys.executable, "-m", "pip", "--python", program(environment, "python"), "install", "pip")
    if not (find_spec("pip") and _succeeds(*make, "--without-pip") and _succeeds(*borrow_pip)):
        fail(
            tr(
                "Python cannot make an environment in {folder}. On Debian or Ubuntu: sudo apt install python3-venv",
                folder=environment,
            ),
            UNSUITABLE_PYTHON,
        )


def _succeeds(*command: str | Path) -> bool:
    return ask(command, None) is not None
