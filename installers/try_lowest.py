"""python3 installers/try_lowest.py [pytest's arguments]

Runs the tests with the lowest version of every library that pyproject.toml allows. Use the oldest allowed Python.
"""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).resolve().parent.parent)
    from installers.environment import CHECKOUT, prepare, program

    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lowest = [requirement.replace(">=", "==") for requirement in project["dependencies"]]
    with tempfile.TemporaryDirectory() as folder:
        prepare(Path(folder), "--editable", f"{CHECKOUT}[dev]", *lowest)
        tests = [
            str(program(Path(folder), "python")),
            "-m",
            "pytest",
            "-n",
            "auto",
            "--dist",
            "loadfile",
            *sys.argv[1:],
        ]
        sys.exit(subprocess.call(tests, cwd=CHECKOUT))
