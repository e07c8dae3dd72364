"""Lengths as people type them."""

import math
import re

from nest_core.errors import InputError
from nest_core.i18n import tr

MOST_LENGTH = 1e6
"""Millimetres: a kilometre. No length that is typed may be more."""
MM_PER_UNIT = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4}
MM2_PER_UNIT = {"m2": 1e6, "dm2": 1e4, "ft2": 304.8**2}
_OTHER_SPELLINGS = {"": "mm", "мм": "mm", "см": "cm", "м": "m", '"': "in", "inch": "in"}
_LENGTH = re.compile(r"([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*(\D*)")
_THOUSANDS_OR_DECIMAL = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def parse_length(value: str | float) -> float:
    """Millimetres from a number or from text such as "1500", "1,5 m" or "60in"."""
    match = _LENGTH.fullmatch(str(value).strip().lower())
    unit = _OTHER_SPELLINGS.get(match[2], match[2]) if match else None
    if match is None or unit not in MM_PER_UNIT or not math.isfinite(number := float(match[1].replace(",", "."))):
        raise InputError(tr('"{value}" is not a length. Write a number, with mm, cm, m or in.', value=value))
    if _THOUSANDS_OR_DECIMAL.fullmatch(match[1]):
        raise InputError(tr('The comma in "{value}" can be read in two ways. Use a point, or no comma.', value=value))
    if abs(number) * MM_PER_UNIT[unit] > MOST_LENGTH:
        raise InputError(tr("A length may be at most {most:g} m.", most=MOST_LENGTH / 1000))
    return number * MM_PER_UNIT[unit]
