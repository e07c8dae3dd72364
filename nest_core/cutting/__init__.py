"""From a layout to a cutter's file: a machine profile, one tool path, and a writer for each dialect."""

from nest_core.cutting.machine import SUFFIXES
from nest_core.cutting.profiles import load_machine

__all__ = ["SUFFIXES", "load_machine"]
