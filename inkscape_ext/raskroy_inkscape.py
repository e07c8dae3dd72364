"""The script that Inkscape runs for every Raskroy command. The installer puts it beside the two packages."""

import gettext
import os
import subprocess
import sys
import traceback
import warnings
from pathlib import Path

from inkscape_ext.notices import tell
from raskroy_client import EngineError, set_language, tr
from raskroy_client.engine import record


def hosts_language() -> str:
    """Inkscape exports its language, and names the catalogue from which it took the dialog's own words."""
    domain, folder = os.environ.get("INKEX_GETTEXT_DOMAIN", ""), os.environ.get("INKEX_GETTEXT_DIRECTORY")
    return gettext.translation(domain, folder, fallback=True).info().get("language", "en")


def run_command() -> int:
    python = record()["python"]
    try:
        import inkex  # noqa: F401
    except ImportError as error:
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
    tell(message, tr("Raskroy: nothing was done"))
    return 1


if __name__ == "__main__":
    sys.exit(main())
