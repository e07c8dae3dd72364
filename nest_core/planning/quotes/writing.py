"""A quote's files."""

import json
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from nest_core.errors import InputError
from nest_core.files import check_targets, write_whole
from nest_core.i18n import tr
from nest_core.options.wording import plain
from nest_core.planning.quotes import report
from nest_core.planning.quotes.chart import chart_of, chart_svg
from nest_core.planning.quotes.quoting import Quote
from nest_core.planning.spreadsheets import csv_of, workbook_of


def _workbook(quote: Quote) -> bytes:
    remarks = [plain(text) for text in (*report.remarks(quote), *quote.warnings)]
    return workbook_of([report.titles(quote), *report.cells(quote)], remarks)


WRITERS: dict[str, Callable[[Quote], bytes]] = {
    ".xlsx": _workbook,
    ".csv": lambda quote: csv_of([report.titles(quote), *report.cells(quote)]),
    ".svg": lambda quote: chart_svg(chart_of(quote)),
    ".json": lambda quote: (json.dumps(report.record(quote), ensure_ascii=False, indent=1) + "\n").encode(),
}


def check_outputs(paths: Sequence[Path], inputs: Iterable[Path]) -> None:
    for path in paths:
        if path.suffix.lower() not in WRITERS:
            known = " ".join(WRITERS)
            raise InputError(tr("Cannot write {path}: end its name with one of {known}.", path=path, known=known))
    check_targets(paths, inputs)


def write_quote(quote: Quote, paths: Sequence[Path]) -> None:
    """All the files or none."""
    check_outputs(paths, quote.sources)
    write_whole({path: WRITERS[path.suffix.lower()](quote) for path in paths}, quote.sources)
