"""Time to read a tiled PDF: python -m tests.benchmarks.pdf"""

import tempfile
import time
from pathlib import Path

import pypdfium2

from tests.formats.pdf.sheets import Tiling, faults, pattern, read, tiled
from tests.support import raskroy

GRIDS = (10, 5), (25, 20)
PAGES_TO_A_PIECE = 2.5


def walk_with_pdfium(path: Path) -> None:
    for page in pypdfium2.PdfDocument(path):
        list(page.get_objects())
        page.get_textpage().get_text_range()


def main() -> None:
    print("| tiles | pages | pieces | wrong | reading, s | `raskroy pieces`, s | pdfium (parsing only), s |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "tiles.pdf"
        read(tiled(path, pattern(1, 380, 277), Tiling(), 2, 1))  # Imports are not counted in the reading.
        for name, kind in (("whole paths", "whole"), ("one form", "form"), ("cut lines", "cut")):
            for columns, rows in GRIDS:
                tiling = Tiling(kind, overlap=10, marks="frame diamonds labels")
                drawn = pattern(1, *tiling.sheet(columns, rows), round(columns / 2), round(2 * rows / PAGES_TO_A_PIECE))
                tiled(path, drawn, tiling, columns, rows)
                started = time.perf_counter()
                found = read(path)
                ours, started = time.perf_counter() - started, time.perf_counter()
                assert raskroy("pieces", path).returncode == 0
                whole, started = time.perf_counter() - started, time.perf_counter()
                walk_with_pdfium(path)
                peer, wrong = time.perf_counter() - started, len(faults(found, drawn))
                print(f"| {name} | {columns * rows} | {len(drawn)} | {wrong} | {ours:.2f} | {whole:.2f} | {peer:.2f} |")


if __name__ == "__main__":
    main()
