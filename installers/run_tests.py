"""python3 installers/run_tests.py [pytest's arguments]

Makes .venv in the checkout, with Raskroy (editable) and the developer's tools, and runs the tests in it, on
every core.
"""

import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Raskroy needs Python 3.11 or later.")
    sys.path[0] = str(Path(__file__).resolve().parent.parent)
    from installers.environment import CHECKOUT, prepare, program

    environment = CHECKOUT / ".venv"
    prepare(environment, "--editable", f"{CHECKOUT}[dev]")
    python = program(environment, "python")
    # Once, and not in each process that tests.
    subprocess.run([python, "-c", "from nest_core.nesting import warm_up; warm_up()"], cwd=CHECKOUT, check=True)
    sys.exit(subprocess.call([python, "-m", "pytest", "-n", "auto", "--dist", "loadfile", *sys.argv[1:]], cwd=CHECKOUT))
