"""Plans of work zones, against those made block by block and of formed projects:

    python benchmarks/zones_against_blocks.py oci_2015_datasd.csv --budget 80M
    python benchmarks/zones_against_blocks.py madison_street_centerlines.zip --budget 15M \\
        --scale paser --width-unit ft

All three are scored with the same costs, in which each zone pays its set-up. The plan by blocks
expects set-up by area, so its program's budgets are cut until it can pay for its true zones.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np

import paveplan
from optimizer.breaches import find_breaches
from optimizer.chains import Chains
from optimizer.replay import replay
from optimizer.work_zones import NO_ZONE
from paveplan.base.wording import gap_text

MOST_CUTS = 12
# Each cut goes this share further, since the next plan's zones differ a little.
MARGIN = 0.002


def planned(study):
    return paveplan.plan(study, rule_costs=False)


def by_blocks(study):
    problem, budget = study.problem, study.problem.budget
    for _ in range(MOST_CUTS):
        blocks = replace(problem, chains=Chains.of(), budget=budget)
        schedule = planned(replace(study, problem=blocks)).schedule
        over = replay(problem, schedule).cost.sum(axis=0) / problem.budget
        if (over <= 1 + 1e-12).all():
            break
        budget = np.where(over > 1 + 1e-12, budget / (over + MARGIN), budget)
    return schedule


def describe(label, problem, schedule):
    """Print a plan's row of the table. A street is a chain, and paving is any reset."""
    replayed, chains = replay(problem, schedule), problem.chains
    has_job = replayed.zone != NO_ZONE
    costs = np.bincount(replayed.zone[has_job], replayed.cost[:, : problem.program_years][has_job])
    is_reset = np.array([treatment.is_reset for treatment in problem.treatments] + [False])
    paved = is_reset[schedule[chains.sections, : problem.program_years]]
    years_paved = np.logical_or.reduceat(paved, chains.first[:-1]).sum(axis=1)
    print(
        f"| {label} | {len(costs):,} | {problem.money(np.median(costs))} "
        f"| {(years_paved > 1).sum():,} of {(years_paved > 0).sum():,} | {replayed.benefit:,.0f} "
        f"| {len(find_breaches(problem, schedule, replayed))} |"
    )
    return len(costs), replayed.benefit


def main():
    parser = argparse.ArgumentParser(description="Work zones against simpler plans.")
    parser.add_argument("inventory", type=Path)
    parser.add_argument("--budget", required=True)
    parser.add_argument("--years", type=int, default=10)
    parser.add_argument("--scale")
    parser.add_argument("--width-unit")
    arguments = parser.parse_args()
    keys = {"budget": arguments.budget, "years": arguments.years}
    keys |= {"scale": arguments.scale} if arguments.scale else {}
    keys |= (
        {"inventory": {"units": {"width": arguments.width_unit}}} if arguments.width_unit else {}
    )
    study = paveplan.load_study(arguments.inventory, **keys)
    formed = paveplan.load_study(arguments.inventory, projects={"form": True}, **keys)

    print("| Plan | Zones | Median cost | Streets paved in several years | Benefit | Breaches |")
    print("|---|---|---|---|---|---|")
    best = planned(study)
    zones, benefit = describe("Work zones", study.problem, best.schedule)
    others = {"Block by block": by_blocks(study), "Formed projects": planned(formed).schedule}
    figures = {label: describe(label, study.problem, plan) for label, plan in others.items()}
    print(f"\nThe gap with work zones is {gap_text(best.gap)}.")
    for label, (count, other) in figures.items():
        change = f"{zones / count - 1:+.1%} zones, {benefit / other - 1:+.2%} benefit"
        print(f"Against {label.lower()}: {change}")


if __name__ == "__main__":
    main()
