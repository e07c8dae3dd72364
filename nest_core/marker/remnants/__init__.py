"""What is left after cutting, saved as stock for the next job."""

from dataclasses import replace
from itertools import count
from pathlib import Path

from nest_core.errors import InputError
from nest_core.files import Output
from nest_core.i18n import tr
from nest_core.marker.remnants.drawing import check_version, stock_drawing
from nest_core.marker.remnants.leftover import offcuts, untouched
from nest_core.model import Layout, Stock
from nest_core.model.affine import net_area

__all__ = ["check_target", "check_version", "render"]


def check_target(path: Path) -> None:
    if path.suffix.lower() != ".svg":
        raise InputError(tr("Remnants are saved as SVG: end the name {path} with .svg.", path=path))


def render(layout: Layout, path: Path) -> Output:
    check_target(path)
    taken = {stock.name for stock in layout.job.stock}
    cut = [[_numbered(part, taken) for part in parts] for sheet in layout.sheets if (parts := offcuts(sheet))]
    whole = untouched(layout)
    note = tr(
        "Saved in {path}: offcuts {offcuts} ({area:.2f} m²), untouched hides and sheets {whole}.",
        path=path.name,
        offcuts=sum(map(len, cut)),
        area=sum(net_area(part.outline, part.holes) for parts in cut for part in parts) / 1e6,
        whole=sum(stock.count or 0 for stock in whole),
    )
    return Output({path: stock_drawing([*cut, *([stock] for stock in whole)])}, notes=(note,))


def _numbered(offcut: Stock, taken: set[str]) -> Stock:
    """Named after the stock that it came from: calf.1, calf.2."""
    name = next(name for number in count(1) if (name := f"{offcut.name}.{number}") not in taken)
    taken.add(name)
    return replace(offcut, name=name)
