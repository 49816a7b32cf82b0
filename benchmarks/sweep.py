"""Ten budgets against one plan, as whole commands. The target is at most five times as long.

    python benchmarks/sweep.py [oci_2015_datasd.csv]

It runs a generated network, and San Diego if its file is given.
"""

import argparse
import os
import statistics
import sys
import tempfile
from pathlib import Path

import polars as pl
from measuring import machine, measure
from networks import write_study

MOST_PLANS = 5
BUDGETS = "25%,50%,75%,90%,100%,110%,125%,150%,175%,200%"


def timed(*arguments):
    """Wall and processor seconds, and peak memory. Windows does not count the processor's."""
    before = os.times()
    measured = measure(*arguments)
    after = os.times()
    cpu_s = sum(after[2:4]) - sum(before[2:4])
    return measured.seconds, cpu_s, measured.peak_gb


def ratio(name, study, out, repeats):
    commands = {"plan": [], "compare": ["--budgets", BUDGETS]}
    runs = [
        [
            timed(command, *study, *flags, "--out", out / command)
            for command, flags in commands.items()
        ]
        for _ in range(repeats)
    ]
    plan, sweep = (
        [statistics.median(figures) for figures in zip(*command, strict=True)]
        for command in zip(*runs, strict=True)
    )
    table = pl.read_csv(out / "compare" / "scenarios.csv")
    print(name)
    for label, (wall_s, cpu_s, peak_gb) in (("one plan", plan), ("ten budgets", sweep)):
        print(f"  {label:<12}{wall_s:6.1f} s {cpu_s:6.1f} s of CPU {peak_gb:5.2f} GB")
    print(f"  {sweep[0] / plan[0]:.2f} plans; the widest gap is {table['gap'].max():.3%}")
    return sweep[0] / plan[0]


def main():
    parser = argparse.ArgumentParser(description="Ten budgets against one plan.")
    parser.add_argument("inventory", type=Path, nargs="?")
    parser.add_argument("--budget", default="80M")
    parser.add_argument("--sections", type=int, default=10_000, help="of the generated network")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        generated = write_study(folder / "generated", arguments.sections, 20)
        studies = {f"Generated, {arguments.sections:,} sections": [generated]}
        if arguments.inventory:
            studies[arguments.inventory.name] = [arguments.inventory, "--budget", arguments.budget]
        measure("demo", "--out", folder / "demo")  # Compiles, on a first run.
        ratios = [
            ratio(title, study, folder / str(index), arguments.repeats)
            for index, (title, study) in enumerate(studies.items())
        ]
    if max(ratios) > MOST_PLANS:
        sys.exit(f"The target of {MOST_PLANS} plans was missed.")


if __name__ == "__main__":
    main()
