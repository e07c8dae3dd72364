"""A quote as a table, in words and as JSON."""

from typing import Any

from nest_core.i18n import tr
from nest_core.marker import summary
from nest_core.options.wording import value_label
from nest_core.planning.quotes.quoting import Quote, Row
from nest_core.text import listing
from nest_core.units import MM2_PER_UNIT

FORMAT = 1
TEXT_COLUMNS = 2
_DIGITS = (0, 0, 0, 0, 0, 1, 3, 3, 2, 2)


def material_of(row: Row) -> str:
    return row.case.material or tr("main")


def sizes_of(row: Row) -> str:
    sizes = row.case.sizes
    if len(set(sizes.values())) == 1:
        return ", ".join(sizes)
    return ", ".join(f"{size} × {count}" for size, count in sizes.items())


def titles(quote: Quote) -> list[str]:
    return [
        *(tr("Material"), tr("Sizes"), tr("Width, mm"), tr("Garments"), tr("Marker, mm"), tr("Utilisation, %")),
        *(tr("Each, m"), tr("Each, {unit}", unit=value_label(quote.area_unit)), tr("Price"), tr("Cost of each")),
    ]


def cells(quote: Quote) -> list[list[str | float | None]]:
    def divided(amount: float | None, unit: float) -> float | None:
        return None if amount is None else amount / unit

    table: list[list[str | float | None]] = []
    for row in quote.rows:
        numbers = (
            *(row.case.width, row.case.garments, row.length, 100 * row.layout.utilisation if row.is_whole else None),
            divided(row.length_each, summary.MM_PER_METRE),
            divided(row.area_each, MM2_PER_UNIT[quote.area_unit]),
            *(row.case.price, row.cost_each),
        )
        rounded = (
            n if n is None else round(n, places or None)
            for n, places in zip(numbers, _DIGITS[TEXT_COLUMNS:], strict=True)
        )
        table.append([material_of(row), sizes_of(row), *rounded])
    return table


def text_table(quote: Quote) -> list[list[str]]:
    """With its titles, and without the columns that are empty."""
    rows = [
        [
            cell if isinstance(cell, str) else "" if cell is None else f"{cell:.{places}f}"
            for cell, places in zip(row, _DIGITS, strict=True)
        ]
        for row in cells(quote)
    ]
    columns = [column for column in zip(titles(quote), *rows, strict=True) if any(column[1:])]
    return [list(row) for row in zip(*columns, strict=True)]


def remarks(quote: Quote) -> list[str]:
    lines = []
    for sizes, cost in quote.totals.items():
        if cost is not None:
            best = [row for row in quote.best if tuple(row.case.sizes) == sizes]
            text = tr(
                "One garment costs {cost}: {stock}.", cost=summary.money(cost), stock=listing(map(_stock_of, best))
            )
            lines.append(f"{sizes_of(best[0])}: {text}" if any(sizes) else text)
    unpriced = [row for row in quote.rows if row.case.price is None]
    if unpriced and len(unpriced) < len(quote.rows):
        lines.append(tr("There is no price for: {stock}.", stock=listing(map(_stock_of, unpriced))))
    for row in quote.rows:
        lines += [f"{_stock_of(row)}: {summary.unplaced_line(one)}" for one in row.layout.unplaced]
        lines += [f"{material_of(row)}: {line}" for line in row.case.spreading.lines(row.case.job)]
    if any(len(row.case.sizes) > 1 for row in quote.rows):
        lines.append(tr("The sizes share a marker, so the figures are their average. --each-size parts them."))
    if any(row.case.width is None and not row.case.job.fills_stock for row in quote.rows):
        lines.append(
            tr("A sheet or a hide that is begun counts whole. Raise --copies until they are full, or set it to max.")
        )
    elif any(row.case.garments == 1 for row in quote.rows):
        lines.append(tr("One garment alone nests loosely. Set --copies to what a real marker would hold."))
    return list(dict.fromkeys(lines))


def _stock_of(row: Row) -> str:
    if row.case.width is None:
        return material_of(row)
    return tr("{material}, {width} mm wide", material=material_of(row), width=summary.millimetres(row.case.width))


def record(quote: Quote) -> dict[str, Any]:
    best = quote.best
    return {
        "format": FORMAT,
        "units": "mm",
        "rows": [
            {
                "material": row.case.material,
                "width": row.case.width,
                "length": row.length,
                "sizes": row.case.sizes,
                "garments": row.case.garments,
                "sheets": len(row.layout.sheets),
                "utilisation": row.layout.utilisation if row.is_whole else None,
                "spread": row.case.spreading.kind,
                "end_loss": row.case.spreading.end_loss,
                "length_each": row.length_each,
                "area_each": row.area_each,
                "price": row.case.price,
                "cost": row.cost,
                "cost_each": row.cost_each,
                "best": any(row is one for one in best),
                "unplaced": [
                    {"piece": one.piece.name, "size": one.piece.size, "count": one.count, "reason": one.reason}
                    for one in row.layout.unplaced
                ],
            }
            for row in quote.rows
        ],
        "totals": [{"sizes": list(sizes), "cost_each": cost} for sizes, cost in quote.totals.items()],
        "area_unit": quote.area_unit,
        "warnings": list(quote.warnings),
    }
