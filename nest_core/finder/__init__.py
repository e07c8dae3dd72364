"""The one piece finder: from the lines and texts of any drawing to pieces."""

from nest_core.finder.drawing import Stroke, Text, Use
from nest_core.finder.find import find_pieces

__all__ = ["Stroke", "Text", "Use", "find_pieces"]
