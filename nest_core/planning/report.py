"""A plan in words, as plan.json and as plan.csv."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from nest_core.i18n import tr
from nest_core.marker import summary
from nest_core.model import StockKind
from nest_core.options import Options
from nest_core.planning.lays import Marker, MaterialPlan
from nest_core.planning.planner import Plan

FORMAT = 1

Record = dict[str, Any]
Names = Mapping[Marker, str]


def lay_lines(plan: Plan, names: Names) -> list[str]:
    lines = []
    for material in plan.materials:
        for marker in material.markers:
            depths = marker.lays
            plies = f"{len(depths)} × {depths[0]}" if len(depths) > 1 and len(set(depths)) == 1 else _sum_of(depths)
            amount = tr("plies: {n}", n=plies) if material.demand.is_roll else tr("sheets: {n}", n=plies)
            if marker.sheet.stock.kind is StockKind.HIDE:
                amount = summary.sheet_title(marker.layout, 0)
            facts = [material.demand.material, sizes_text(marker), amount, summary.sheet_figures(marker.sheet)]
            lines.append(f"{names[marker]}: " + "; ".join(filter(None, facts)))
    return lines


def _sum_of(depths: tuple[int, ...]) -> str:
    return " + ".join(
        f"{depths.count(one)} × {one}" if depths.count(one) > 1 else str(one) for one in dict.fromkeys(depths)
    )


def whole_sizes(marker: Marker) -> dict[str, int]:
    """Garments a ply, where the marker holds whole garments."""
    return (
        {size: int(count) for size, count in marker.sizes.items()} if marker.sheet.stock.kind is StockKind.ROLL else {}
    )


def sizes_text(marker: Marker) -> str:
    return ", ".join(f"{size} × {count}".strip() for size, count in whole_sizes(marker).items())


def total_lines(plan: Plan, options: Options) -> list[str]:
    lines = []
    for material in plan.materials:
        name = material.demand.material
        lines += [f"{name}: {line}" if name else line for line in _material_lines(material, options)]
    return lines


def _material_lines(plan: MaterialPlan, options: Options) -> Iterator[str]:
    if plan.markers:
        if plan.demand.is_roll:
            yield summary.sheet_title(plan.markers[0].layout, 0)
        yield tr(
            "Plan: {amount}; waste {waste} m², utilisation {share}",
            amount=_amount(plan, plan.length, plan.plies, plan.area, plan.lays),
            waste=summary.square_metres(plan.waste),
            share=summary.percent(1 - plan.waste / plan.area),
        )
    if plan.naive and plan.saving is not None:
        amount = _amount(plan, plan.naive.length, plan.naive.sheets, plan.naive.area, plan.naive.lays)
        by_size = None not in plan.demand.sizes
        naive = (
            tr("One marker a size: {amount}.", amount=amount)
            if by_size
            else tr("One marker a piece: {amount}.", amount=amount)
        )
        share = summary.percent(abs(plan.saving))
        is_less = round(plan.saving, 3) >= 0
        yield (
            naive
            + " "
            + (
                tr("The plan saves {share}.", share=share)
                if is_less
                else tr("The plan takes {share} more.", share=share)
            )
        )
    if (cost := _cost([plan], options)) is not None:
        yield summary.cost_line(cost, plan.markers[0].layout, options)
    if surplus := plan.surplus:
        pieces = ", ".join(f"{piece.title} × {count}" for piece, count in surplus.items())
        yield tr("Surplus, counted as waste: {pieces}", pieces=pieces)
    yield from map(summary.unplaced_line, plan.unplaced)


def _amount(plan: MaterialPlan, length: float, sheets: int, area: float, lays: int) -> str:
    if plan.demand.is_roll:
        return tr("{length:.2f} m, lays: {lays}", length=length / summary.MM_PER_METRE, lays=lays)
    return tr("{area} m², sheets: {sheets}", area=summary.square_metres(area), sheets=sheets)


def _cost(plans: Sequence[MaterialPlan], options: Options) -> float | None:
    markers = [marker for plan in plans for marker in plan.markers]
    costs = [one.plies * cost for one in markers if (cost := summary.cost(one.layout, options)) is not None]
    return sum(costs) if costs else None


def plan_record(plan: Plan, names: Names, files: Mapping[Marker, list[str]], options: Options) -> Record:
    materials = plan.materials
    area, waste = sum(one.area for one in materials), sum(one.waste for one in materials)
    return {
        "format": FORMAT,
        "units": "mm",
        "lays": [
            _lay(material, marker, plies, names[marker], files[marker])
            for material in materials
            for marker in material.markers
            for plies in marker.lays
        ],
        "totals": {
            "lays": sum(one.lays for one in materials),
            "area": area,
            "waste": waste,
            "utilisation": 1 - waste / area if area else 0.0,
            "cost": _cost(materials, options),
            "materials": [_totals(one) for one in materials],
        },
        "surplus": [
            {"piece": piece.name, "size": piece.size, "count": count}
            for material in materials
            for piece, count in material.surplus.items()
        ],
        "unplaced": [
            {"piece": one.piece.name, "size": one.piece.size, "count": one.count, "reason": one.reason}
            for material in materials
            for one in material.unplaced
        ],
    }


def _lay(material: MaterialPlan, marker: Marker, plies: int, name: str, files: list[str]) -> Record:
    return {
        "marker": name,
        "material": material.demand.material,
        "plies": plies,
        "sizes": {size: int(count) if count.is_integer() else count for size, count in marker.sizes.items()},
        "pieces": [
            {"piece": piece.name, "size": piece.size, "count": piece.quantity, "mirrored": piece.mirrored}
            for piece in marker.layout.job.pieces
        ],
        "stock": marker.sheet.stock.name,
        "length": marker.sheet.length,
        "utilisation": marker.sheet.utilisation,
        "files": files,
    }


def _totals(plan: MaterialPlan) -> Record:
    def amounts(lays: int, plies: int, length: float, area: float) -> Record:
        return {"lays": lays, "plies": plies, "length": length if plan.demand.is_roll else None, "area": area}

    naive = plan.naive if plan.saving is not None else None
    return {
        "material": plan.demand.material,
        **amounts(plan.lays, plan.plies, plan.length, plan.area),
        "waste": plan.waste,
        "naive": naive and amounts(naive.lays, naive.sheets, naive.length, naive.area * plan.layers),
        "saving": plan.saving,
    }


def plan_table(plan: Plan, names: Names) -> bytes:
    """The lays for a spreadsheet. The byte-order mark makes Excel read it as UTF-8."""
    file = io.StringIO()
    table = csv.writer(file)
    table.writerow([tr("Marker"), tr("Material"), tr("Garments a ply"), tr("Plies"), tr("Length, mm")])
    for material in plan.materials:
        for marker in material.markers:
            row = list(map(_as_text, (names[marker], material.demand.material, sizes_text(marker))))
            table.writerows([*row, plies, round(marker.sheet.length)] for plies in marker.lays)
    return file.getvalue().encode("utf-8-sig")


def _as_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula, or turning it into a number or a date."""
    text = " ".join(text.split())
    text = re.sub(r"(?<=;)(?= ?[=+@-])", "'", text)  # Where lists are separated by semicolons, a cell starts here too.
    return "'" + text if re.match(r"[=+@-]|[.,]?\d[\d.,/: eE%-]*$", text) else text
