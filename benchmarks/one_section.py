"""Time `paveplan section`, and optimal policies against quantecon's backward induction:

    python benchmarks/one_section.py [oci_2015_datasd.csv SS-001612]

The command runs on the demo town, and on the inventory and section given. The policies are those of
1,000 generated sections with the default families and treatments, each with its own traffic.

quantecon gets its best form: sparse state-action pairs, only the states that can be reached, and
one DiscreteDP a family, in which only the rewards change. Its model building and compiling are not
timed; paveplan's model building is. Traffic does not grow, as backward_induction needs level
rewards. It needs quantecon and psutil: pip install -e ".[benchmarks]".
"""

import argparse
import os
import tempfile
import time
from pathlib import Path

import numpy as np
import polars as pl
from measuring import machine, measure
from quantecon.markov import DiscreteDP, backward_induction
from scipy.sparse import csr_matrix

import paveplan
from optimizer.section.policy import optimal_policies
from paveplan.planning.demo import DEMO_STUDY

SECTIONS, YEARS, REPEATS, SEED = 1000, 20, 5, 1


def least_seconds(work):
    """The least wall and processor time of some runs, with that of child processes."""
    timings = []
    for _ in range(REPEATS):
        before = time.perf_counter(), time.process_time() + sum(os.times()[2:4])
        work()
        after = time.perf_counter(), time.process_time() + sum(os.times()[2:4])
        timings.append(np.subtract(after, before))
    return np.min(timings, axis=0)


def report(name, seconds):
    print(f"{name:<44}{seconds[0]:7.3f} s ({seconds[1]:.3f} s of processor time)")


def time_command(study, section_id, folder):
    command = ["section", study, section_id, "--years", YEARS, "--out", folder]
    seconds = least_seconds(lambda: measure(*command))
    report(f"section {study.name} {section_id}", seconds)


def generated_problem(folder):
    random = np.random.default_rng(SEED)
    path = folder / "generated.csv"
    pl.DataFrame(
        {
            "id": np.arange(SECTIONS),
            "class": random.choice(["local", "collector", "arterial"], SECTIONS),
            "PCI": random.integers(20, 101, SECTIONS),
            "length_ft": random.uniform(200, 2000, SECTIONS).round(),
            "width_ft": random.uniform(24, 60, SECTIONS).round(),
            "aadt": random.lognormal(7.5, 1.0, SECTIONS).round(),
        }
    ).write_csv(path)
    return paveplan.load_study(path, budget=0, years=YEARS, traffic_growth=0.0).problem


def choices(problem, family, repairs, wait, level):
    """Each action with its cost, the repairs and wait that it leaves, and the distribution."""
    chain = family.chain
    yield 0, 0.0, repairs, max(0, wait - 1), np.eye(len(chain.states))[level]
    for action, job in enumerate(problem.treatments, 1):
        if wait or not job.suits(family):
            continue
        if job.condition[0] <= chain.states[level] <= job.condition[1]:
            left = max(0, job.wait_years - 1)
            if job.is_reset:
                yield action, job.cost, 0, left, chain.distribution(job.resets_to)
            elif repairs < problem.max_repairs:
                yield action, job.cost, repairs + 1, left, job.repair_matrix(chain)[level]


class Baseline:
    """One family as a DiscreteDP over (repairs, years to wait, condition)."""

    def __init__(self, problem, family):
        self.wear, self.family = family.chain.step(), family
        states = [(0, 0, level) for level in range(len(self.wear))]
        pairs, rewards, moves = [], [], []
        for number, state in enumerate(states):
            for action, cost, repairs, wait, after in choices(problem, family, *state):
                for level in np.flatnonzero(after @ self.wear):
                    if (repairs, wait, level) not in states:
                        states.append((repairs, wait, level))
                    target = states.index((repairs, wait, level))
                    moves.append(((after @ self.wear)[level], len(pairs), target))
                pairs.append((number, action))
                rewards.append((-cost - after @ family.upkeep_cost, -after @ family.user_cost))
        chances, rows, columns = zip(*moves, strict=True)
        self.rewards = np.array(rewards)
        self.salvage = family.salvage[[level for _, _, level in states]]
        self.beta = 1 / (1 + problem.discount_rate)
        transitions = csr_matrix((chances, (rows, columns)), (len(pairs), len(states)))
        self.model = DiscreteDP(self.rewards[:, 0], transitions, self.beta, *np.transpose(pairs))

    def solve(self, area, travel):
        self.model.R = self.rewards @ (area, travel)
        return backward_induction(self.model, YEARS, area * self.salvage)[0]

    def benefit(self, area, travel):
        """By the condition found in the first year: the optimal value less that of no work."""
        idle = area * self.family.salvage
        for _ in range(YEARS):
            yearly = area * self.family.upkeep_cost + travel * self.family.user_cost
            idle = self.beta * self.wear @ idle - yearly
        return self.solve(area, travel)[0, : len(idle)] - idle


def time_policies(problem):
    sections = problem.sections
    models = [Baseline(problem, family) for family in problem.families]
    work = [
        (models[family], area, travel)
        for family, area, travel in zip(
            sections.family, sections.area, sections.travel, strict=True
        )
    ]
    for policies in optimal_policies(problem):
        for column, row in enumerate(policies.rows):
            model, area, travel = work[row]
            expected = model.benefit(area, travel)
            found = policies.benefit[0, : len(expected), column]
            np.testing.assert_allclose(found, expected, atol=1e-8 * area)

    def with_quantecon():
        for model, area, travel in work:
            model.solve(area, travel)

    ours, theirs = least_seconds(lambda: optimal_policies(problem)), least_seconds(with_quantecon)
    report(f"{SECTIONS:,} policies, paveplan", ours)
    report(f"{SECTIONS:,} policies, quantecon", theirs)
    wall, processor = theirs / ours
    print(f"The values agree; {wall:.1f} times as fast ({processor:.1f} by processor time).")


def main():
    parser = argparse.ArgumentParser(description="Time one section, and 1,000 policies.")
    parser.add_argument("inventory", type=Path, nargs="?")
    parser.add_argument("section_id", nargs="?", default="SS-001612")
    arguments = parser.parse_args()
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        time_policies(generated_problem(Path(folder)))
        time_command(DEMO_STUDY, paveplan.demo_study().problem.sections.ids[0], folder)
        if arguments.inventory:
            time_command(arguments.inventory, arguments.section_id, folder)


if __name__ == "__main__":
    main()
