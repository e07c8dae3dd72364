"""A layout in words and figures, the same for the terminal, the marker and the ticket."""

from nest_core.i18n import tr
from nest_core.model import Layout, Sheet, StockKind, Unplaced
from nest_core.model.garments import garments_with, whole_garments
from nest_core.options import Options
from nest_core.options.wording import value_label
from nest_core.rules.by_name import price_of
from nest_core.rules.report import Report, describe_grain
from nest_core.text import listing
from nest_core.units import MM2_PER_UNIT

MM_PER_METRE = 1000.0
_AREA_DIGITS = {"m2": 3, "dm2": 1, "ft2": 2}


def summary_lines(layout: Layout, options: Options) -> list[str]:
    lines = [headline(layout)]
    if len(layout.sheets) > 1:
        lines += [f"{sheet_title(layout, index)}: {sheet_figures(sheet)}" for index, sheet in enumerate(layout.sheets)]
    lines += [*facts(layout, options), *layout.job.notes, *map(unplaced_line, layout.unplaced)]
    return list(dict.fromkeys(lines))


def facts(layout: Layout, options: Options) -> list[str]:
    """What holds for all the sheets together."""
    if not layout.sheets:
        return []
    total = cost(layout, options)
    cost_lines = [] if total is None else [cost_line(total, layout, options)]
    return [
        *kit_lines(layout),
        waste_line(layout),
        *hide_lines(layout, options),
        *cost_lines,
        rules_line(layout),
        *grain_lines(layout),
    ]


def headline(layout: Layout) -> str:
    if not layout.sheets:
        return tr("No piece was placed.")
    if len(layout.sheets) == 1:
        return f"{sheet_title(layout, 0)}: {sheet_figures(layout.sheets[0])}"
    return tr(
        "Markers: {markers}, pieces: {pieces}, utilisation {share}",
        markers=len(layout.sheets),
        pieces=sum(len(sheet.placements) for sheet in layout.sheets),
        share=percent(layout.utilisation),
    )


def sheet_title(layout: Layout, index: int) -> str:
    """Such as "Roll 1500 mm wide" or "2. Sheet 1000x600"."""
    sheet = layout.sheets[index]
    stock = sheet.stock
    if stock.kind is StockKind.HIDE:
        title = tr('Hide "{name}"', name=stock.name)
    elif stock.kind is StockKind.SHEET:
        title = tr("Sheet {name}", name=stock.name)
    elif stock.folded:
        title = tr("Folded roll {width} mm wide", width=millimetres(stock.width))
    else:
        title = tr("Roll {width} mm wide", width=millimetres(stock.width))
    number = f"{index + 1}. " if len(layout.sheets) > 1 else ""
    return number + (tr('{stock}, material "{name}"', stock=title, name=sheet.material) if sheet.material else title)


def sheet_subtitle(sheet: Sheet) -> str:
    figures = sheet_figures(sheet)
    return figures[:1].upper() + figures[1:]


def sheet_figures(sheet: Sheet) -> str:
    pieces, share, length = len(sheet.placements), percent(sheet.utilisation), millimetres(sheet.length)
    if sheet.stock.kind is StockKind.ROLL:
        return tr("length {length} mm, utilisation {share}, pieces: {n}", length=length, share=share, n=pieces)
    if sheet.stock.kind is StockKind.SHEET:
        return tr("yield {share}, length used {length} mm, pieces: {n}", length=length, share=share, n=pieces)
    area = sheet.consumed_area
    areas = f"{area_text(area, 'm2')} ({area_text(area, 'dm2')}, {area_text(area, 'ft2')})"
    return tr("yield {share} of {area}, pieces: {n}", share=share, area=areas, n=pieces)


def areas(layout: Layout) -> tuple[float, float]:
    """The material consumed and the part of it that is waste, in mm². Folded cloth has two layers."""
    layers = [(2 if sheet.stock.folded else 1, sheet) for sheet in layout.sheets]
    consumed = sum(count * sheet.consumed_area for count, sheet in layers)
    return consumed, consumed - sum(count * sheet.piece_area for count, sheet in layers)


def waste_line(layout: Layout) -> str:
    consumed, waste = areas(layout)
    return tr("Material {area} m², of which waste {waste} m²", area=square_metres(consumed), waste=square_metres(waste))


def kit_lines(layout: Layout) -> list[str]:
    job, wanted = layout.job, garments_with(layout.job)
    if wanted < 2:
        return []
    whole = whole_garments(job, layout.sheets)
    if whole.total() == wanted:
        line = tr("Whole kits: {count}", count=wanted)
    else:
        line = tr("Whole kits: {count} of {wanted}", count=whole.total(), wanted=wanted)
    sizes = ", ".join(f"{size} × {whole[size]}" for size, _ in job.garments if size)
    return [f"{line} ({sizes})" if sizes else line]


def hide_lines(layout: Layout, options: Options) -> list[str]:
    """The leather alone, in the unit that it is bought in."""
    hides, unit = [one for one in layout.sheets if one.stock.kind is StockKind.HIDE], options.area_unit
    if not hides or unit == "m2":
        return []
    whole, used = sum(one.consumed_area for one in hides), sum(one.piece_area for one in hides)
    return [tr("Hides {area}, of which pieces {used}", area=area_text(whole, unit), used=area_text(used, unit))]


def rules_line(layout: Layout) -> str:
    job = layout.job
    line = tr("Gap {gap:g} mm, margin {margin:g} mm", gap=job.gap, margin=job.margin)
    line += "".join(", " + tr('gap {gap:g} mm on "{name}"', gap=gap, name=name) for name, gap in job.gaps)
    if steps := " × ".join(f"{step:g}" for step in (job.repeat.x, job.repeat.y) if step):
        line += ", " + tr("repeat {steps} mm", steps=steps)
    if buffers := listing(f"{piece.name} {piece.buffer:g}" for piece in job.pieces if piece.buffer):
        line += ", " + tr("buffer, mm: {pieces}", pieces=buffers)
    if job.one_hide:
        line += ", " + tr("each garment on one hide or sheet")
    if job.shade_length:
        line += ", " + tr("each garment within {length:g} mm of the roll", length=job.shade_length)
    return line


def grain_lines(layout: Layout) -> list[str]:
    report = Report()
    describe_grain(layout.job, report)
    return report.notes


def cost(layout: Layout, options: Options) -> float | None:
    """A price is that of a metre of roll, of a sheet, or of a unit of area of hide. None if no material has one."""
    priced = _by_price(layout, options).items()
    costs = [price * sum(_amount(one, options) for one in sheets) for price, sheets in priced if price is not None]
    return sum(costs) if costs else None


def _by_price(layout: Layout, options: Options) -> dict[float | None, list[Sheet]]:
    by_price: dict[float | None, list[Sheet]] = {}
    for sheet in layout.sheets:
        by_price.setdefault(price_of(options, sheet.material), []).append(sheet)
    return by_price


def _amount(sheet: Sheet, options: Options) -> float:
    if sheet.stock.kind is StockKind.ROLL:
        return sheet.length / MM_PER_METRE
    return 1.0 if sheet.stock.kind is StockKind.SHEET else sheet.consumed_area / MM2_PER_UNIT[options.area_unit]


def price_basis(layout: Layout, options: Options) -> str:
    area = {"m2": tr("a square metre"), "dm2": tr("a square decimetre"), "ft2": tr("a square foot")}[options.area_unit]
    units = {StockKind.ROLL: tr("a metre"), StockKind.SHEET: tr("a sheet"), StockKind.HIDE: area}
    by_price, parts = _by_price(layout, options), []
    for price, sheets in by_price.items():
        used = " / ".join(dict.fromkeys(units[sheet.stock.kind] for sheet in sheets))
        names = listing(sheet.material or tr("the main material") for sheet in sheets)
        words = tr("no price") if price is None else f"{money(price)} {used}"
        parts.append(words if len(by_price) == 1 else f"{words} ({names})")
    return ", ".join(parts)


def cost_line(total: float, layout: Layout, options: Options) -> str:
    return tr("Cost {cost}, at {price}", cost=money(total), price=price_basis(layout, options))


def unplaced_line(unplaced: Unplaced) -> str:
    return tr("Not placed: {piece} × {n}. {why}", piece=unplaced.piece.title, n=unplaced.count, why=unplaced.reason)


def percent(share: float) -> str:
    return f"{100 * share:.1f} %"


def millimetres(length: float) -> str:
    return f"{length:.1f}".removesuffix(".0")


def square_metres(area: float) -> str:
    return area_figure(area, "m2")


def area_figure(area: float, unit: str) -> str:
    return f"{max(area, 0.0) / MM2_PER_UNIT[unit]:.{_AREA_DIGITS[unit]}f}"


def area_text(area: float, unit: str) -> str:
    return f"{area_figure(area, unit)} {value_label(unit)}"


def money(amount: float) -> str:
    return f"{amount:.2f}"
