"""The script that Inkscape runs for every Raskroy command. The installer puts it beside the two packages."""

import gettext
import os
import subprocess
import sys
import traceback
import warnings
from pathlib import Path

from inkscape_ext.windows import is_shown, open_notice
from raskroy_client import EngineError, set_language, stand_by, stand_down, tr
from raskroy_client.engine import record


def hosts_language() -> str:
    """Inkscape exports its language, and names the catalogue from which it took the dialog's own words."""
    domain, folder = os.environ.get("INKEX_GETTEXT_DOMAIN", ""), os.environ.get("INKEX_GETTEXT_DIRECTORY")
    return gettext.translation(domain, folder, fallback=True).info().get("language", "en")


def run_command() -> int:
    python = record()["python"]
    if "--command=nest" in sys.argv:
        stand_by()  # The engine loads while inkex does.
    try:
        import inkex  # noqa: F401
    except ImportError as error:
        stand_down()
        # On Linux this is the first python3 on the PATH, which may lack what inkex needs. The engine's has it.
        if python == sys.executable or not os.access(python, os.X_OK):
            raise EngineError(
                tr("Raskroy's engine is missing or incomplete ({cause}). Run Raskroy's installer again.", cause=error)
            ) from error
        return subprocess.call([python, "-s", *sys.argv])
    from inkscape_ext.commands import run

    warnings.simplefilter("ignore")  # Importing inkex turns them on, and each would open a message box.
    run(sys.argv[1:])
    return 0


def main() -> int:
    """Inkscape leaves the document as it was when nothing is printed."""
    set_language(hosts_language())
    try:
        return run_command()
    except EngineError as error:
        message = str(error)
    except Exception as error:  # A fault of ours. The place is for whoever mends it.
        place = traceback.extract_tb(error.__traceback__)[-1]
        message = tr(
            "Raskroy ran into a fault of its own, and your document is unchanged. Please report this: {cause}",
            cause=f"{error!r}, {Path(place.filename).name}:{place.lineno}",
        )
    # Inkscape's own box for stderr begins by saying that there was no error, so it is the second choice.
    if not is_shown(open_notice(message, is_refusal=True)):
        sys.stderr.buffer.write(f"{message}\n".encode(errors="replace"))
    return 1


if __name__ == "__main__":
    sys.exit(main())
