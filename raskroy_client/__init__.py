"""What both front ends need to run the engine. Standard library only, for Python 3.8 and later.

`raskroy install` copies this package into each host, and writes beside it where the engine is and what options it has.
"""

from raskroy_client.engine import EngineError, work_folder
from raskroy_client.i18n import set_language, tr, translatable
from raskroy_client.options import Option, flags, options
from raskroy_client.run import Run

__all__ = [
    "EngineError",
    "Option",
    "Run",
    "flags",
    "options",
    "set_language",
    "tr",
    "translatable",
    "work_folder",
]
