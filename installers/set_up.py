"""Install Raskroy for this user: a private environment, the compiled search, both hosts, and a first marker."""

import argparse
import locale
import os
import shutil
import subprocess
from contextlib import suppress
from pathlib import Path

from installers.environment import (
    CHECKOUT,
    UNSUITABLE_PYTHON,
    fail,
    is_environment,
    prepare,
    prepare_output,
    program,
    tr,
)
from installers.system import System

OURS = "made-by-raskroy"
"""A file in each environment that this script made. No other is ever rebuilt or deleted."""
EXAMPLE = ("examples/dog_boot.jpg", "--copies", "4", "--width", "300", "--grain", "horizontal")
EXAMPLE_FILES = ("dog_boot.svg", "dog_boot.plt")


def main() -> int:
    _speak_users_language()
    system = System()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--environment",
        type=lambda text: Path(text).expanduser().absolute(),
        default=system.local_data_folder / "raskroy" / "environment",
        metavar="FOLDER",
        help="where the engine goes (default: %(default)s)",
    )
    parser.add_argument("--uninstall", action="store_true", help="take it out of the hosts, and delete the environment")
    arguments = parser.parse_args()
    environment = arguments.environment
    if system.has_store_python:
        fail(
            tr(
                "Inkscape and FreeCAD cannot see what the Microsoft Store's Python installs. "
                "Use Raskroy's set-up program, or a Python from python.org."
            ),
            UNSUITABLE_PYTHON,
        )
    if is_environment(environment) and not (environment / OURS).exists():
        fail(tr("{folder} is not Raskroy's own environment. Choose another folder.", folder=environment))
    return uninstall(system, environment) if arguments.uninstall else install(system, environment)


def install(system: System, environment: Path) -> int:
    print(tr("Installing Raskroy in {folder}. This takes a few minutes.", folder=environment), flush=True)
    try:
        prepare(environment, str(CHECKOUT))
    finally:
        if is_environment(environment):
            (environment / OURS).touch()
    status = _raskroy(environment, "install")
    command = _link_command(system, environment)

    print("\n" + tr("Nesting the example, a dog boot, four times:"), flush=True)
    results = (CHECKOUT if os.access(CHECKOUT, os.W_OK) else environment) / "out"
    results.mkdir(exist_ok=True)
    status = (
        _raskroy(environment, "nest", *EXAMPLE, *(f"--output={results / name}" for name in EXAMPLE_FILES)) or status
    )
    if status:
        print("\n" + tr("Something went wrong; see above. To learn more, run: {command} doctor", command=command))
    else:
        print("\n" + tr("Raskroy is ready. In a terminal, its command is: {command}", command=command))
        if command != "raskroy":
            print(tr("Type that wherever the manual says raskroy, or add its folder to your PATH."))
    return status


def uninstall(system: System, environment: Path) -> int:
    if not is_environment(environment):
        fail(tr("There is no Raskroy environment in {folder}.", folder=environment))
    if _raskroy(environment, "uninstall"):
        print(tr("Raskroy may remain in a host. To remove it there, install again and then uninstall."))
    if _is_our_link(_link(system), environment):
        _link(system).unlink()
    shutil.rmtree(environment)
    if (system.python_home / OURS).exists():
        (system.python_home / OURS).unlink()  # On this sign install-windows.bat deletes the Python that it fetched.
    with suppress(OSError):
        (system.local_data_folder / "raskroy").rmdir()
    print(tr("Deleted {folder}.", folder=environment))
    return 0


def _raskroy(environment: Path, *arguments: str) -> int:
    try:
        return subprocess.call([program(environment, "python"), "-I", "-m", "nest_core", *arguments], cwd=CHECKOUT)
    except OSError:
        return 2


def _link(system: System) -> Path:
    return system.home / ".local" / "bin" / "raskroy"


def _is_our_link(link: Path, environment: Path) -> bool:
    return link.is_symlink() and link.readlink() == program(environment, "raskroy")


def _link_command(system: System, environment: Path) -> str:
    """Put `raskroy` among the user's own commands, where there is such a folder. Gives what to type."""
    link, target = _link(system), program(environment, "raskroy")
    if system.platform == "win32":
        return f'"{target}"'
    try:
        if not _is_our_link(link, environment):
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(target)
    except OSError:  # The name is taken, or the folder is not writable.
        return f'"{target}"'
    return "raskroy" if system.on_path("raskroy") == [link] else str(link)


def _speak_users_language() -> None:
    names = (os.environ.get("LANGUAGE"), os.environ.get("LC_ALL"), os.environ.get("LANG"), locale.getlocale()[0])
    os.environ.setdefault("RASKROY_LANG", next(filter(None, names), "en"))
    prepare_output()
