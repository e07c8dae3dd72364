"""The utilisation after each stage of the paper's method, and the time that it takes once loaded."""

import time

from nest_core import read, verify
from nest_core.nesting import quadratic
from tests.support import PUBLIC_DATA, ROOT


def main():
    jobs = {"dog boot × 4, 500 mm roll": read(ROOT / "examples" / "dog_boot.jpg", copies=4, width=500)}
    jobs |= {
        name: read(PUBLIC_DATA / "benchmarks" / f"{name}.json") for name in ("albano", "shirts", "swim", "trousers")
    }
    quadratic.nest(jobs["albano"])
    print("| job | pieces | columns, % | least perimeter, % | turned | compacted, % | seconds |")
    print("| --- " * 7 + "|")
    for name, job in jobs.items():
        started = time.perf_counter()
        stages = quadratic.stages(job)
        seconds = time.perf_counter() - started
        assert verify(stages.compacted) == []
        columns, perimeter, compacted = (
            f"{100 * layout.utilisation:.1f}" for layout in (stages.columns, stages.least_perimeter, stages.compacted)
        )
        pieces, turned = sum(piece.quantity for piece in job.pieces), len(stages.turning.turned)
        print(f"| {name} | {pieces} | {columns} | {perimeter} | {turned} | {compacted} | {seconds:.2f} |")


if __name__ == "__main__":
    main()
