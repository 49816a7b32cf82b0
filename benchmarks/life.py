"""Time and memory of `paveplan life` on generated sections, outputs included:

    python benchmarks/life.py [--sections 100000] [--network]

It exits with 1 if the run takes 10 s or 1 GB. It needs psutil: pip install -e ".[benchmarks]".
`--network` instead reports how closely a plan's chains follow 2,000 sections' own ride equations.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl
from measuring import machine, measure

MOST_SECONDS = 10
MOST_GB = 1
CHOICES = {
    "pavement": ["asphalt_concrete", "overlay", "composite", "surface_treated"],
    "highway": ["interstate", "us_state", "farm_to_market"],
    "facility": ["two_lane", "multilane", "freeway"],
    "lanes": [2, 4, 6],
}
RANGES = {
    "truck_percent": (2, 25),
    "lane_percent": (35, 50),
    "growth_percent": (0, 5),
    "length_mi": (0.1, 5),
    "speed_mph": (25, 75),
    "age_months": (0, 180),
    "asphalt_in": (1.5, 8),
    "base_in": (4, 16),
    "structural_number": (2, 5),
    "plasticity_index": (5, 40),
    "liquid_limit": (40, 70),
    "mean_temperature_f": (56, 74),
    "thornthwaite_index": (-40, 45),
    "freeze_thaw_cycles": (0, 110),
    "dynaflect_mils": (0.6, 2.4),
}


def generated_sections(count, seed=0):
    random = np.random.default_rng(seed)
    columns = {name: random.choice(values, count) for name, values in CHOICES.items()}
    columns |= {name: random.uniform(*ends, count).round(2) for name, ends in RANGES.items()}
    typical_aadt = np.where(columns["pavement"] == "surface_treated", 400, 5000)
    aadt = (typical_aadt * random.lognormal(0, 0.7, count)).round()
    return pl.DataFrame({"id": [f"S{n:06d}" for n in range(count)], "aadt": aadt, **columns})


def network(count=2000, years=20):
    import paveplan
    from optimizer.graph.cohort import surveyed
    from paveplan.read.cases.life.reading import psi_at_ages, read_sections
    from paveplan.read.tables import read_table

    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "sections.csv")
        generated_sections(count).write_csv(table)
        problem = paveplan.load_study(table, budget=0).problem
        rows = read_sections(read_table(table))
    months = rows["age_months"].to_numpy() + 12.0 * np.arange(years + 1)[:, None]
    sections, strays = problem.sections, np.zeros(count)
    for i, own in enumerate(psi_at_ages(rows, months).T):
        family = problem.families[sections.family[i]]
        cohort, now = surveyed(family, sections.condition[i], sections.survey_age_years[i])
        curve = family.chain.forecast(now, years, -cohort.reset_year) @ family.chain.states
        strays[i] = np.abs(curve - own).max()
    print(
        f"{count:,} generated sections over {years} years: {np.mean(strays > 0.1):.1%} stray by "
        f"more than 0.1 PSI, and the furthest by {strays.max():.2f}"
    )


def main():
    parser = argparse.ArgumentParser(description="Time and memory of paveplan life.")
    parser.add_argument("--sections", type=int, default=100_000)
    parser.add_argument("--network", action="store_true")
    arguments = parser.parse_args()
    if arguments.network:
        network()
        return
    count = arguments.sections
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        table, out = Path(folder, "sections.csv"), Path(folder, "out")
        generated_sections(count).write_csv(table)
        run = measure("life", table, "--out", out)
        written = sum(path.stat().st_size for path in out.iterdir())
    print(f"{count:,} generated sections: {run}, {written / 1e6:.0f} MB written")
    sys.exit(run.seconds >= MOST_SECONDS or run.peak_gb >= MOST_GB)


if __name__ == "__main__":
    main()
