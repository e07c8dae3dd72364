"""An order of 1,000 T-shirts in six sizes, planned from the command line within two minutes."""

import argparse
import json
import tempfile
import time
from collections import Counter
from pathlib import Path

from tests.support import ROOT, raskroy

ORDER, PATTERN = ROOT / "examples" / "t_shirt_order.csv", ROOT / "examples" / "t_shirt.svg"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time", default="105", help="seconds to plan; reading and writing come on top")
    parser.add_argument("--threads", default="2")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        settings = "--time", arguments.time, "--threads", arguments.threads
        done = raskroy("plan", ORDER, "--pattern", PATTERN, "-o", folder, *settings)
        seconds = time.perf_counter() - started
        assert done.returncode == 0, done.stderr
        plan = json.loads(Path(folder, "plan.json").read_text(encoding="utf-8"))
        candidates = sum(path.read_text().count("\n") for path in Path(folder).glob("candidates/*"))

    print(done.stdout)
    garments = Counter()
    for lay in plan["lays"]:
        garments.update({size: count * lay["plies"] for size, count in lay["sizes"].items()})
    assert garments == {size: int(count) for size, count in (row.split(",") for row in ORDER.read_text().split()[1:])}
    (totals,) = plan["totals"]["materials"]
    ordered_area = totals["area"] - totals["waste"]
    print(
        f"{garments.total()} garments in {len(garments)} sizes: {seconds:.0f} s in all, {candidates} markers nested.\n"
    )
    print("| plan | cloth, m | lays | utilisation, % |\n| --- | --- | --- | --- |")
    for name, one in (("raskroy plan", totals), ("one marker a size", totals["naive"])):
        print(f"| {name} | {one['length'] / 1000:.1f} | {one['lays']} | {100 * ordered_area / one['area']:.1f} |")


if __name__ == "__main__":
    main()
