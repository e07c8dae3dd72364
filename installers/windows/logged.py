"""python logged.py LOG LANGUAGE ARGUMENT...

Runs `raskroy ARGUMENT...` for the set-up program, and adds what it says to LOG in UTF-16, which that program can read.
"""

import os
import sys
import traceback
from pathlib import Path

if __name__ == "__main__":
    log, os.environ["RASKROY_LANG"], *arguments = sys.argv[1:]
    with Path(log).open("a", encoding="utf-16-le") as sys.stdout:
        sys.stderr = sys.stdout
        try:
            from nest_core.cli import main

            main(arguments)
        except Exception:
            traceback.print_exc()
            sys.exit(2)
        finally:
            sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
