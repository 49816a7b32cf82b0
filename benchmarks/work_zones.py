"""Time, memory and gap with work zones and contracts, for whole commands:

    python benchmarks/work_zones.py [oci_2015_datasd.csv]

It plans generated streets and one long route. Given San Diego's file, it also plans that bare for
20 years, and ten copies of it. It needs the extra `benchmarks`, and an otherwise idle machine.
"""

import argparse
import tempfile
from pathlib import Path

import polars as pl
from measuring import machine
from networks import write_streets
from planner import plan

COPIES = 10


def copied(inventory, folder):
    """San Diego several times over, each copy with its own ids and street names."""
    roads = pl.read_csv(inventory, infer_schema=False)
    copies = (roads.with_columns(pl.col("seg_id", "street") + f" {n}") for n in range(COPIES))
    pl.concat(copies).write_csv(folder / inventory.name)
    return folder / inventory.name


def main():
    parser = argparse.ArgumentParser(description="Time and memory of planning work zones.")
    parser.add_argument("san_diego", type=Path, nargs="?")
    arguments = parser.parse_args()
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        plan("Compiling", write_streets(folder, 300, 10), folder)
        for sections in (12, 100, 1000, 2000):
            plan(f"{sections:,} × 20 years", write_streets(folder, sections, 20), folder)
        route = write_streets(folder, 2000, 20, one_route=True)
        plan("A route of 2,000 tenth-mile sections × 20 years", route, folder)
        if city := arguments.san_diego:
            one = plan("San Diego × 20 years", city, folder, "--years", 20, "--budget", "80M")
            flags = "--years", 20, "--budget", f"{80 * COPIES}M"
            many = plan(f"{COPIES} copies of it", copied(city, folder), folder, *flags)
            print(f"  {many.seconds / one.seconds:.1f} times as long")


if __name__ == "__main__":
    main()
