"""The planner's speed on generated networks, for whole commands, beside its baselines:

    python benchmarks/planner.py [CASE ...]

It needs the extra `benchmarks`, and an otherwise idle machine. All cases take about five minutes.
"""

import argparse
import json
import tempfile
from pathlib import Path
from statistics import median

from measuring import machine, measure
from networks import write_study
from one_programme import solve_as_one_programme

import paveplan
from paveplan.base.wording import gap_text

TOWN = Path(__file__).parents[1] / "tests" / "cases" / "town" / "study.toml"


def plan(label, study, folder, *flags, cores=None):
    measured = measure("plan", study, "--out", folder / "out", *flags, cores=cores)
    summary = json.loads((folder / "out" / "summary.json").read_bytes())
    print(f"{label}: {measured}, benefit {summary['benefit']:,.0f}, gap {gap_text(summary['gap'])}")
    return measured


def programme(folder):
    ours = plan("1,000 × 12 years", TOWN, folder, "--years", 12, "--gap", 0.005)
    problem = paveplan.load_study(TOWN, years=12).problem
    seconds, benefit, gap, sequences = solve_as_one_programme(problem, 0.005)
    print(f"  one programme over {sequences:,} sequences: {seconds:.1f} s, ", end="")
    print(
        f"benefit {benefit:,.0f}, gap {gap_text(gap)}; {seconds / ours.seconds:.0f} times as long"
    )


def small(folder):
    for sections in (30, 100, 300, 1000):
        plan(f"{sections:,} × 20 years", write_study(folder, sections, 20), folder)


def city(folder):
    plan("30,000 × 20 years", write_study(folder, 30_000, 20), folder)
    plan("  with no traffic data", write_study(folder, 30_000, 20, traffic=False), folder)


def state(folder):
    tenth = plan("100,000 × 20 years", write_study(folder, 100_000, 20), folder)
    whole = plan("1,000,000 × 20 years", write_study(folder, 1_000_000, 20), folder)
    print(f"  {whole.seconds / tenth.seconds:.1f} times as long")


def rich(folder):
    study = write_study(folder, 10_000, 30, families=20, treatments=10, old_surveys=True)
    plan("10,000 × 30 years, 10 treatments, 20 families, mixed survey years", study, folder)


def cores(folder):
    study = write_study(folder, 1000, 20, families=1000)
    # The runs take turns, since a machine's speed drifts by as much as they differ.
    seconds = [
        plan(f"1,000 families × 20 years, cores: {n}", study, folder, "--jobs", n, cores=n).seconds
        for n in (1, 2) * 5
    ]
    one, two = median(seconds[::2]), median(seconds[1::2])
    print(f"  medians {one:.1f} s and {two:.1f} s: {one / two:.2f} times as fast")


def policies(folder):
    from one_section import generated_problem, time_policies

    time_policies(generated_problem(folder))


def start(folder):
    print(f"--help: {min(measure('--help').seconds for _ in range(5)):.2f} s")
    empty = {"NUMBA_CACHE_DIR": str(folder / "compiled")}
    first, later = (measure("demo", "--out", folder / "out", environment=empty) for _ in range(2))
    print(f"demo: {later}; the first run takes {first.seconds - later.seconds:.1f} s more")


def main():
    cases = {
        case.__name__: case
        for case in (start, programme, small, city, state, rich, cores, policies)
    }
    parser = argparse.ArgumentParser(description="The planner's speed on generated networks.")
    parser.add_argument("case", nargs="*", help=f"any of {', '.join(cases)}; all by default")
    names = parser.parse_args().case or list(cases)
    if unknown := set(names) - set(cases):
        parser.error(f"there is no case {', '.join(unknown)}")
    print(machine())
    with tempfile.TemporaryDirectory() as scratch:
        # Compile first, so that only the case `start` pays for it.
        measure("demo", "--out", Path(scratch, "demo"))
        for name in names:
            Path(scratch, name).mkdir()
            cases[name](Path(scratch, name))


if __name__ == "__main__":
    main()
