"""Prices, extras, estimates and adopted plans. Expected values come from enumeration.py."""

import numpy as np
import pytest

from optimizer.errors import InfeasibleError
from scenarios.planning import evaluate, plan
from scenarios.study import Study
from tests.optimizer.enumeration import best_benefit, charges_of, cost_of
from tests.optimizer.random_costs import COSTS, with_costs
from tests.optimizer.random_streets import best_with_zones, with_zones
from tests.optimizer.random_studies import RULES, random_problem, with_history


def small_problem(seed, rules=()):
    sections, years = 4 if "projects" in rules else 3, 3 if "funds" in rules else 4
    return random_problem(seed, rules, sections, years)


def agreed_optimum(problem):
    best = best_benefit(problem)
    if best is None:
        with pytest.raises(InfeasibleError):
            plan(Study(problem), gap=0)
        return None
    exact = plan(Study(problem), gap=0, rule_costs=False)
    jobs, noise = exact.schedule, 1e-7 * (1 + abs(best))
    charge = sum(c for (i, t, job), c in charges_of(problem).items() if jobs[i, t] != job)
    assert exact.change_charge == pytest.approx(charge)
    assert (exact.benefit - charge, exact.gap) == (pytest.approx(best, abs=noise), 0)
    costs = [cost_of(problem, i, t, job) for (t, i), job in np.ndenumerate(jobs.T) if job >= 0]
    assert exact.work_plan["cost"].to_list() == pytest.approx(costs)
    # The bound from the prices alone, which the integer program has not tightened.
    assert evaluate(Study(problem), jobs).bound - charge >= best - noise
    return best


@pytest.mark.parametrize("name", COSTS)
def test_each_alone(name):
    plain = [small_problem(seed) for seed in range(6)]
    optima = [agreed_optimum(with_costs(one, seed, [name])) for seed, one in enumerate(plain)]
    assert optima != pytest.approx([best_benefit(one) for one in plain])


@pytest.mark.parametrize("rule", RULES)
def test_all_with_each_rule(rule):
    problems = [with_costs(small_problem(seed, [rule]), seed, COSTS) for seed in range(100, 104)]
    assert {agreed_optimum(problem) for problem in problems} != {None}


@pytest.mark.parametrize("seed", range(8))
def test_a_project_that_spans_funds_and_prices(seed):
    problem = small_problem(seed, ["projects", "funds"])
    assert agreed_optimum(with_costs(problem, seed, COSTS)) is not None


@pytest.mark.parametrize("seed", range(6))
def test_all_with_past_work(seed):
    assert (
        agreed_optimum(with_costs(with_history(small_problem(seed), seed), seed, COSTS)) is not None
    )


@pytest.mark.parametrize("seed", range(6))
def test_all_with_work_zones(seed):
    problem = with_zones(random_problem(seed, sections=3, years=3), seed, contracts=seed >= 4)
    problem = with_costs(with_history(problem, seed) if seed % 2 else problem, seed, COSTS)
    best, exact = best_with_zones(problem), plan(Study(problem), gap=0, rule_costs=False)
    assert (exact.benefit - exact.change_charge, exact.gap) == (pytest.approx(best, abs=1e-6), 0)


def test_any_with_any_rules():
    rng, optima = np.random.default_rng(0), []
    for seed in range(1000, 1016):
        problem = small_problem(seed, [rule for rule in RULES if rng.random() < 0.4])
        names = [name for name in COSTS if rng.random() < 0.6]
        problem = with_history(problem, seed) if seed % 2 else problem
        optima.append(agreed_optimum(with_costs(problem, seed, names)))
    assert len(optima) - optima.count(None) >= 5
