"""What stands behind `nest`, `check` and `export` for scripts."""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import Any, Iterable

import FreeCAD
from FreeCAD import DocumentObject

from raskroy_client import EngineError, tr

from . import settings
from .errands import Checking, refusal
from .nesting import Drawn, Laid, Nesting, Subject
from .placements import marker_and_kept
from .sources import Selected, collect, collect_stock, picks_of


def nest(objects: Selected | Iterable[Selected], values: dict[str, Any]) -> DocumentObject:
    notes: list[str] = []
    subject, values = _subject(_listed(objects), values, notes)
    with Nesting(subject, values) as nesting:
        marker = nesting.finish()
    _warn(notes + subject.warnings)
    return marker


def check(marker: DocumentObject, values: dict[str, Any]) -> list[str]:
    with Checking(marker, values) as checking:
        report = checking.finish()
    _warn(report["warnings"])
    return [violation["message"] for violation in report["violations"]]


def export(marker: DocumentObject, path: str | PathLike[str], values: dict[str, Any]) -> list[Path]:
    with Checking(marker, values, [Path(path)]) as checking:
        report = checking.finish()
    if not report["files"]:
        raise refusal(report)
    _warn(report["warnings"])
    return [Path(name) for name in report["files"]]


def _subject(objects: list[Selected], values: dict[str, Any], notes: list[str]) -> tuple[Subject, dict[str, Any]]:
    picks = picks_of(objects)
    if not picks:
        raise EngineError(tr("There is no piece to nest. Select closed sketches, wires, flat faces or flat solids."))
    if again := marker_and_kept(pick.target for pick in picks):
        return Laid(*again), values
    document = picks[0].root.Document
    stock = _listed(values.get("stock") or [])
    files = [one for one in stock if isinstance(one, (str, PathLike))]
    figures = collect(picks, notes)
    settings.restore_figures(document, figures)
    drawn = collect_stock(document, picks_of(one for one in stock if one not in files), notes)
    figures = [figure for figure in figures if not any(figure.is_same(one) for one in drawn)]
    return Drawn(document, figures + drawn), {**values, "stock": files}


def _listed(value: Any) -> list[Any]:
    is_pair = (
        isinstance(value, tuple) and len(value) == 2 and hasattr(value[0], "Document") and isinstance(value[1], str)
    )
    return [value] if is_pair or isinstance(value, (str, PathLike)) or not isinstance(value, Iterable) else list(value)


def _warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        FreeCAD.Console.PrintWarning(warning + "\n")
