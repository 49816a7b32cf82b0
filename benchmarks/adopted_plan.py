"""A real city's second plan against its first, as whole commands:

    python benchmarks/adopted_plan.py oci_2015_datasd.csv
    python benchmarks/adopted_plan.py madison.zip --budget 15M --years 10 --stability \
        -- --scale paser --unit width=ft

It times a plain plan. Then it takes that plan's first five years as built and the next five as
adopted, and times the plan that follows, on 8% less money. Last it times a plan with class prices
and with generated curb ramps, which give nearly every section a cost of its own.
With --stability it only adopts three years, cuts the budget by 2%, and counts what changes.
It needs psutil: pip install -e ".[benchmarks]".
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl
from measuring import machine, measure

from paveplan.base.wording import gap_text
from paveplan.read.toml.money import parse_money

FIRST_YEAR = 2027
PRICES = """\
format = 2

[inventory]
file = "roads.csv"

[prices.arterials]
classes = ["arterial"]
factor = 1.25

[extras.curb_ramps]
treatments = ["thin_overlay", "mill_overlay", "reconstruct"]
cost = 2500
column = "ramps"

[extras.curb]
treatments = ["reconstruct"]
cost = 40
per = "ft"
"""


class City:
    def __init__(self, arguments, flags, folder):
        self.inventory, self.folder = arguments.inventory, folder
        self.budget = parse_money(arguments.budget)
        self.flags = [*flags, "--years", arguments.years]

    def plan(self, name, *flags, study=None, money=1.0, start=FIRST_YEAR):
        out = self.folder / name
        flags = [*flags, "--budget", round(self.budget * money), "--start-year", start]
        measured = measure("plan", study or self.inventory, "--out", out, *self.flags, *flags)
        summary = json.loads((out / "summary.json").read_bytes())
        print(f"{name}: {measured}, gap {gap_text(summary['gap'])}")
        if kept := summary["adopted"]:
            given_up = kept["benefit_given_up"]
            print(
                f"  keeps {kept['kept_jobs'] / kept['jobs']:.2%} of {kept['jobs']:,} adopted jobs, "
                f"{kept['share_kept']:.2%} by cost"
                + ("" if given_up is None else f"; gives up {given_up / summary['benefit']:.3%}")
            )
        return measured

    def jobs_of(self, name, first, last):
        """The path of a file with some years of that plan."""
        jobs = pl.read_csv(self.folder / name / "work_plan.csv", infer_schema=False)
        path = self.folder / f"jobs_from_{first}.csv"
        jobs.filter(pl.col("year").cast(int).is_between(first, last)).write_csv(path)
        return path


def second_plan(city):
    plain = city.plan("plain")
    later = FIRST_YEAR + 5
    flags = ["--history", city.jobs_of("plain", FIRST_YEAR, later - 1), "--survey-year", FIRST_YEAR]
    flags += ["--adopted", city.jobs_of("plain", later, later + 4)]
    for name, more in (("adopted", ["--skip-rule-costs"]), ("with the cost of stability", [])):
        second = city.plan(name, *flags, *more, money=0.92, start=later)
        print(f"  {second.seconds / plain.seconds:.2f} times the plain plan's time")


def real_prices(city):
    roads = pl.read_csv(city.inventory, infer_schema=False)
    ramps = np.random.default_rng(0).integers(0, 5, roads.height)
    roads.with_columns(ramps=ramps).write_csv(city.folder / "roads.csv")
    (study := city.folder / "study.toml").write_text(PRICES, encoding="utf-8")
    city.plan("prices and extras", study=study)


def stability(city):
    city.plan("plain")
    adopted = city.jobs_of("plain", FIRST_YEAR, FIRST_YEAR + 2)
    city.plan("after a cut", "--adopted", adopted, money=0.98)


def main():
    parser = argparse.ArgumentParser(description="Time a plan that has an adopted one before it.")
    parser.add_argument("inventory", type=Path)
    parser.add_argument("--budget", default="80M")
    parser.add_argument("--years", type=int, default=20)
    parser.add_argument("--stability", action="store_true", help="count changes after a 2%% cut")
    own = [*sys.argv[1:], "--"]
    own, flags = own[: own.index("--")], own[own.index("--") + 1 : -1]
    arguments = parser.parse_args(own)
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        city = City(arguments, flags, Path(folder))
        for step in [stability] if arguments.stability else [second_plan, real_prices]:
            step(city)


if __name__ == "__main__":
    main()
