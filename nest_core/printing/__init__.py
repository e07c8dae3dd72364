"""The cutting ticket, and the marker at full size for those who cut by hand."""

from pathlib import Path

from nest_core.files import Output
from nest_core.model import Layout
from nest_core.options import Options
from nest_core.printing import full_size
from nest_core.printing.fonts import unprintable
from nest_core.printing.ticket import Lay, marker_ticket, plan_ticket

__all__ = ["Lay", "plan_ticket", "render"]


def render(layout: Layout, path: Path, options: Options) -> Output:
    names = [f"{piece.title} {piece.material}" for piece in layout.job.pieces]
    source = layout.job.sources[0].stem if layout.job.sources else path.stem
    title = path.stem if source in path.stem else f"{path.stem} ({source})"
    warnings = unprintable([title, *names, *(sheet.stock.name for sheet in layout.sheets)])
    if options.pdf == "ticket" or not layout.sheets:
        content = marker_ticket(title, layout, options)
    elif options.pdf == "tiled":
        content = full_size.tiled(title, layout, options)
    else:
        content = full_size.whole(title, layout)
        warnings += full_size.oversize(layout)
    return Output({path: content}, warnings=tuple(warnings))
