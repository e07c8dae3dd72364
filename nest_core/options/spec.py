"""How an option is defined, once, for the library, the command line and the hosts' dialogs."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.units import parse_length


class Kind(StrEnum):
    LENGTH = "length"
    NUMBER = "number"
    INTEGER = "integer"
    FLAG = "flag"
    CHOICE = "choice"
    TEXT = "text"
    PATH = "path"


@dataclass(frozen=True)
class Spec:
    kind: Kind
    label: str
    help: str
    choices: tuple[str, ...] = ()
    """For a number, the words that may stand in its place."""
    least: float | None = None
    above: float | None = None
    most: float | None = None
    many: bool = False
    """May be given several times; its value is a tuple."""
    implied: object = None
    """What a dialog shows for an option whose default is None, meaning "not given"."""
    metavar: str | None = None

    def convert(self, name: str, value: Any) -> Any:
        """The checked value, from text or from a value of the right type."""
        if self.many:
            values = () if value is None else value if isinstance(value, list | tuple) else (value,)
            return tuple(self._convert_one(name, one) for one in values)
        return None if value is None else self._convert_one(name, value)

    def _convert_one(self, name: str, value: Any) -> Any:
        flag = flag_of(name)
        if self.kind is Kind.FLAG:
            if value not in (True, False):
                raise InputError(tr('{flag} must be True or False, not "{value}".', flag=flag, value=value))
            return bool(value)
        if self.kind in (Kind.TEXT, Kind.PATH):
            return str(value)
        if self.kind is Kind.CHOICE:
            if str(value).lower() not in self.choices:
                choices = ", ".join(self.choices)
                raise InputError(
                    tr('{flag} must be one of {choices}, not "{value}".', flag=flag, choices=choices, value=value)
                )
            return str(value).lower()
        if str(value).lower() in self.choices:
            return str(value).lower()
        number = self._number(flag, value)
        if self.least is not None and number < self.least:
            raise InputError(
                tr("{flag} must be at least {limit:g}, not {value}.", flag=flag, limit=self.least, value=value)
            )
        if self.above is not None and number <= self.above:
            raise InputError(
                tr("{flag} must be more than {limit:g}, not {value}.", flag=flag, limit=self.above, value=value)
            )
        if self.most is not None and number > self.most:
            raise InputError(
                tr("{flag} must be at most {limit:g}, not {value}.", flag=flag, limit=self.most, value=value)
            )
        return number

    def _number(self, flag: str, value: Any) -> float:
        if self.kind is Kind.LENGTH:
            try:
                return parse_length(value)
            except InputError as error:
                raise InputError(f"{flag}: {error}") from None
        try:
            number = float(str(value).replace(",", "."))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise InputError(tr('{flag} must be a number, not "{value}".', flag=flag, value=value))
        if self.kind is Kind.NUMBER:
            return number
        if not number.is_integer():
            raise InputError(tr('{flag} must be a whole number, not "{value}".', flag=flag, value=value))
        return int(number)


def option(default: Any, kind: Kind, label: str, help: str, **details: Any) -> Any:
    """A dataclass field that carries its `Spec`. `label` and `help` are keys of the translation catalogues."""
    return field(default=default, metadata={"spec": Spec(kind, label, help, **details)})


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")
