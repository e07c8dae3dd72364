"""Documents that a released workbench saved."""

from pathlib import Path

import FreeCAD
from freecad import raskroy
from freecad.raskroy import settings
from freecad.raskroy.importing import Importing
from models import BOOT, QUICK, assert_sound, circle, copies, document, layout_of, markers, polygon, set_up, sketch

OPTIONS = {"width": "420", "gap": "3"}


def save(drawing, path):
    """With all that a document can hold: options, a sketch's settings, an imported pattern and a marker."""
    boot = set_up(sketch("boot", polygon(BOOT), circle(5, 20, 20)), quantity="2", pair="yes", rotate="none")
    with Importing(document(), Path(drawing), {}) as importing:
        importing.finish()
    settings.save_setup(document(), [], {"format": 1, "options": OPTIONS})
    raskroy.nest(boot, **OPTIONS, **QUICK)
    document().saveAs(path)


def marker_in(path):
    """Its faults, and its copies in the document and in the layout that it exports."""
    FreeCAD.openDocument(path)
    marker = markers()[0]
    layout = layout_of(marker)
    assert_sound(marker, layout["rules"]["gap"])
    return raskroy.check(marker), len(copies(marker)), sum(len(sheet["placements"]) for sheet in layout["sheets"])


def nested_again(path):
    """The stored options, and the pieces of new markers from the sketch and from the imported pattern."""
    FreeCAD.openDocument(path)
    sources = [document().getObjectsByLabel(label) for label in ("boot", "settings")]
    layouts = [layout_of(raskroy.nest(one, **QUICK)) for one in sources]
    stored = settings.earlier_options(document(), with_nesting=True) or settings.saved_setup(document(), [])["options"]
    return stored, *layouts
