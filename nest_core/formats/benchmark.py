"""Benchmark instances in the JSON of jagua-rs. One unit is taken as a millimetre."""

import json
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from nest_core.errors import InputError
from nest_core.files import read_bytes
from nest_core.i18n import tr
from nest_core.model import Feature, Pattern, Piece, Ring, Role, Rotation, Stock, Zone
from nest_core.model.affine import rectangle
from nest_core.options import Options

_ROTATIONS = {(0,): Rotation.NONE, (0, 180): Rotation.HALF, (0, 90, 180, 270): Rotation.QUARTER}


def read(path: Path, options: Options) -> Pattern:
    try:
        instance = json.loads(read_bytes(path))
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError) as error:
        raise InputError(tr("{path} is not whole JSON ({cause}). Save it again.", path=path, cause=error)) from error
    if not isinstance(instance, dict) or "items" not in instance:
        raise InputError(
            tr("{path} is neither a layout nor a benchmark instance: it has no sheets and no items.", path=path)
        )
    try:
        pieces = tuple(_piece(item) for item in instance["items"])
        stock = _stock(instance)
    except KeyError as error:
        raise InputError(tr("{path} lacks the field {name}.", path=path, name=error)) from error
    except (TypeError, ValueError, AttributeError) as error:
        raise InputError(tr("{path} is not a valid benchmark instance: {cause}", path=path, cause=error)) from error
    return Pattern(pieces, stock, gap=0.0, margin=0.0, is_settled=True)


def _piece(item: dict[str, Any]) -> Piece:
    outline, holes = _shape(item["shape"])
    rotation, grain = _rotation(item)
    return Piece(
        str(item["id"]),
        outline,
        tuple(Feature(Role.HOLE, hole, closed=True) for hole in holes),
        quantity=_count(item["demand"]),
        rotation=rotation,
        grain=grain,
        grade=None if item.get("min_quality") is None else _count(item["min_quality"]),
    )


def _rotation(item: dict[str, Any]) -> tuple[Rotation, float]:
    """The rule, and the grain that makes the first allowed angle its first turn."""
    if item.get("allowed_orientations") is None:
        return Rotation.FREE, 0.0
    angles = sorted({_number(angle) % 360 for angle in item["allowed_orientations"]}) or [0.0]
    steps = tuple(round(angle - angles[0], 6) for angle in angles)
    for known, rotation in _ROTATIONS.items():
        if steps == known:
            return rotation, -angles[0] % 360
    raise ValueError(tr("the angles of item {name} are not one angle, half turns or quarter turns.", name=item["id"]))


def _stock(instance: dict[str, Any]) -> tuple[Stock, ...]:
    if "bins" not in instance:
        width = _number(instance["strip_height"])
        if width <= 0:
            raise ValueError(tr("strip_height must be more than 0."))
        return (Stock.roll(width),)
    return tuple(_hide(entry) for entry in instance["bins"])


def _hide(entry: dict[str, Any]) -> Stock:
    zones = tuple(Zone(_shape(zone["shape"])[0], _count(zone["quality"])) for zone in entry.get("zones") or ())
    return replace(Stock.hide(str(entry["id"]), *_shape(entry["shape"]), zones), count=_count(entry.get("stock", 1)))


def _shape(shape: dict[str, Any]) -> tuple[Ring, tuple[Ring, ...]]:
    data = shape["data"]
    if shape["type"] == "simple_polygon":
        return _ring(data), ()
    if shape["type"] == "polygon":
        return _ring(data["outer"]), tuple(_ring(hole) for hole in data.get("inner") or ())
    if shape["type"] == "rectangle":
        x, y, width, height = (_number(data[name]) for name in ("x_min", "y_min", "width", "height"))
        return rectangle(x, y, x + width, y + height), ()
    raise ValueError(tr('a shape has the unknown type "{name}".', name=shape["type"]))


def _ring(data: list[list[float]]) -> Ring:
    points = [(_number(x), _number(y)) for x, y in data]
    ring = tuple(point for point, following in zip(points, points[1:] + points[:1], strict=True) if point != following)
    if len(ring) < 3:
        raise ValueError(tr("a shape has fewer than three corners."))
    return ring


def _number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise ValueError(tr('"{value}" stands where a number must.', value=value))
    return float(value)


def _count(value: Any) -> int:
    if _number(value) < 0 or value != int(value):
        raise ValueError(tr('"{value}" stands where a count must.', value=value))
    return int(value)
