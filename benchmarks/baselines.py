"""The rules of thumb beside the optimum, with the processor time of each:

python benchmarks/baselines.py tests/cases/town/study.toml
python benchmarks/baselines.py oci_2015_datasd.csv --budget 80M --years 20
"""

import argparse
import time

import paveplan
from optimizer.breaches import find_breaches
from optimizer.control import Control
from optimizer.graph.network import network_for
from optimizer.replay import replay
from optimizer.solution import DEFAULT_GAP
from optimizer.solver.solve import solve
from paveplan.base.wording import benefit_text, money
from scenarios.baselines import BASELINES


def optimum(problem, network):
    return solve(problem, network, DEFAULT_GAP, Control()).schedule


def main():
    parser = argparse.ArgumentParser(description="The rules of thumb beside the optimum.")
    parser.add_argument("study")
    parser.add_argument("--budget")
    parser.add_argument("--years", type=int)
    parser.add_argument("--objective")
    overrides = vars(parser.parse_args())
    problem = paveplan.load_study(overrides.pop("study"), **overrides).problem
    network = network_for(problem, Control())
    area, best = problem.sections.area, None
    for name, make in {"optimum": optimum, **BASELINES}.items():
        started = time.process_time()
        schedule = make(problem, network)
        seconds = time.process_time() - started
        replayed = replay(problem, schedule)
        best = best or replayed.benefit or 1.0
        condition = area @ replayed.planned.condition[replayed.case, -1] / area.sum()
        print(
            f"{name:<26}{benefit_text(replayed.benefit, problem):>12}{replayed.benefit / best:8.1%}"
            f"  spends {money(replayed.cost.sum()):>6}  ends at {condition:5.1f}"
            f"  {len(find_breaches(problem, schedule, replayed))} breaches  {seconds:5.1f} s"
        )


if __name__ == "__main__":
    main()
