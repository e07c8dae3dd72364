"""An engine that a host starts ahead of need. It loads while the user is still choosing, then runs one command."""

import json
import os
import sys
import threading
from importlib import import_module

from nest_core import cli
from nest_core.cli.host_input import host_lines


def main() -> None:
    """The first line on stdin holds the command's arguments, as a JSON list. If stdin ends first, nothing is done."""
    request: list[bytes] = []
    listener = threading.Thread(target=lambda: request.append(_first_line()), daemon=True)
    listener.start()
    cli.collect_garbage_seldom()
    import_module("nest_core.cli.commands.nest")
    if not request:
        import_module("nest_core.nesting").warm_up()
    listener.join()
    try:
        cli.main(json.loads(request[0]))
    except SystemExit as ending:
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(int(ending.code or 0))  # The host is waiting, and unloading Numba takes a while.


def _first_line() -> bytes:
    return next(host_lines(), None) or os._exit(0)
