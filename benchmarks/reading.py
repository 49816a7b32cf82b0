"""Time and memory to read a generated inventory of a million rows, against another checkout.

git worktree add ../paveplan-0.1.0 671f3bd
python benchmarks/reading.py --against ../paveplan-0.1.0
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl
from measuring import machine

# Run in a process of its own, so that its peak memory is that of one reading.
READ = """
import json, resource, sys, time
from pathlib import Path
try:
    from paveplan.read.inventory import read_inventory
except ImportError:
    from paveplan.inventory import read_inventory
wall, processor = time.perf_counter(), time.process_time()
sections = read_inventory(Path(sys.argv[1]), start_year=2027).sections
wall, processor = time.perf_counter() - wall, time.process_time() - processor
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
peak_gb = peak / (1e9 if sys.platform == "darwin" else 1e6)
print(json.dumps([wall, processor, peak_gb, len(sections)]))
"""


def generated(rows):
    """With usual names, so that every release reads it, and with other columns to be weighed."""
    random = np.random.default_rng(1)
    number, pci = pl.int_range(rows, eager=True), random.integers(5, 101, rows)
    return pl.DataFrame(
        {
            "section_id": "S" + number.cast(pl.String),
            "street": "Street " + (number // 8).cast(pl.String),
            "pci": pci,
            "pci_desc": pl.Series(["Poor", "Fair", "Good"]).gather(np.digitize(pci, [40, 70])),
            "length_ft": random.uniform(100, 2000, rows).round(1),
            "width_ft": random.integers(18, 48, rows),
            "shoulder_width": random.integers(0, 9, rows),
            "aadt": random.integers(50, 30_000, rows),
            "class": pl.Series(["Local", "Arterial"]).gather(random.integers(0, 2, rows)),
            "survey_year": random.integers(2022, 2026, rows),
            "last_overlay_year": random.integers(1995, 2024, rows),
            "crew_code": random.integers(1, 5000, rows),
        }
    )


def read_once(checkout, path):
    variables = os.environ | {"PYTHONPATH": str(checkout.resolve())}
    command = [sys.executable, "-c", READ, str(path)]
    return json.loads(subprocess.check_output(command, cwd=checkout, env=variables))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--against", type=Path, help="another checkout of paveplan")
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    checkouts = {"this": Path(__file__).parents[1], "other": arguments.against}
    checkouts = {name: checkout for name, checkout in checkouts.items() if checkout}
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        table = generated(arguments.rows)
        for label, frame in (("with ids", table), ("without ids", table.drop("section_id"))):
            path = Path(folder, "roads.csv")
            frame.write_csv(path)
            runs = [
                [read_once(checkout, path) for checkout in checkouts.values()]
                for _ in range(arguments.repeats)
            ]
            medians = np.median(runs, axis=0)
            for name, (wall, processor, peak, sections) in zip(checkouts, medians, strict=True):
                figures = f"{wall:.2f} s, {processor:.2f} processor s, {peak:.2f} GB"
                print(f"{label}, {name}: {sections:,.0f} sections, {figures}")
            if arguments.against:
                wall, processor, peak, _ = medians[0] / medians[1]
                print(f"  ratios: time {wall:.2f}, processor {processor:.2f}, memory {peak:.2f}")


if __name__ == "__main__":
    main()
