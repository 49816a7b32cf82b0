"""Seeded small studies. Expected values come from enumerating every plan (enumeration.py)."""

from dataclasses import replace

import numpy as np
import pytest

from optimizer.errors import InfeasibleError
from optimizer.replay import replay
from scenarios.planning import evaluate, plan
from scenarios.study import Study
from tests.optimizer.enumeration import best_benefit, sequences, simulate
from tests.optimizer.random_studies import RULES, random_problem


def small_problem(seed, rules):
    return random_problem(
        seed, rules, 4 if "projects" in rules else 3, 3 if "funds" in rules else 4
    )


def has_a_plan_that_agrees(problem):
    best = best_benefit(problem)
    if best is None:
        with pytest.raises(InfeasibleError) as raised:
            plan(Study(problem), gap=0)
        assert raised.value.faults
        assert "was found" not in str(raised.value)
        return False
    exact = plan(Study(problem), gap=0, rule_costs=False)
    assert (exact.benefit, exact.gap) == (pytest.approx(best, rel=1e-7, abs=1e-7), 0)
    # The bound from the prices alone, which the integer programme has not tightened.
    assert evaluate(Study(problem), exact.schedule).bound >= best - 1e-7 * (1 + abs(best))
    for section, jobs in enumerate(exact.schedule):
        assert tuple(jobs) in [one.jobs for one in sequences(problem, section)]
    return True


@pytest.mark.parametrize("seed", range(24))
def test_budget_alone(seed):
    assert has_a_plan_that_agrees(random_problem(seed, sections=3, years=5))


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_alone(rule):
    problems = [small_problem(seed, [rule]) for seed in range(100, 112)]
    planned = [problem for problem in problems if has_a_plan_that_agrees(problem)]
    plain = replace(problems[0].rules, **vars(small_problem(0, []).rules))
    bites = [best_benefit(p) != best_benefit(replace(p, rules=plain)) for p in planned]
    assert any(bites)


@pytest.mark.parametrize("batch", range(4))
def test_rules_combined(batch):
    rng = np.random.default_rng(batch)
    seeds = range(1000 + 15 * batch, 1015 + 15 * batch)
    problems = [small_problem(seed, [r for r in RULES if rng.random() < 0.45]) for seed in seeds]
    assert sum(map(has_a_plan_that_agrees, problems)) >= 3


@pytest.mark.parametrize("seed", range(6))
def test_a_loose_gap_is_a_true_one(seed):
    problem = random_problem(seed, sections=4, years=4)
    result, best = plan(Study(problem), gap=0.2), best_benefit(problem)
    assert result.bound >= best - 1e-7 * best
    assert result.benefit >= 0.8 * best


@pytest.mark.parametrize("seed", [1, 2, 4, 5])
def test_a_jobs_savings_are_what_it_adds_to_the_jobs_before(seed):
    problem = random_problem(seed, sections=1, years=5)
    longest = max(sequences(problem, 0), key=lambda one: np.count_nonzero(one.costs))
    replayed = replay(problem, np.array([longest.jobs], np.int8))
    worths = [simulate(problem, 0, [*longest.jobs[:t], *[-1] * (5 - t)])[0] for t in range(6)]
    assert np.count_nonzero(longest.costs) >= 2
    assert replayed.savings[0] - replayed.present_cost[0] == pytest.approx(np.diff(worths))
    assert replayed.cost[0] == pytest.approx(longest.costs)


@pytest.mark.parametrize("rule", ["spending", "blocked", "mean floor", "projects"])
def test_what_a_rule_costs(rule):
    problems = [small_problem(seed, [rule]) for seed in range(100, 108)]
    costs = []
    for problem in (problem for problem in problems if best_benefit(problem) is not None):
        problem = replace(
            problem, rules=replace(problem.rules, spending=problem.rules.spending[1:2])
        )
        free = replace(problem, rules=small_problem(0, []).rules)
        costs.append(best_benefit(free) - best_benefit(problem))
        (row,) = plan(Study(problem), gap=0).rule_costs.drop("rule").rows()
        assert row == pytest.approx([costs[-1]] * 3, abs=1e-6 * (1 + best_benefit(free)))
    assert max(costs) > 0
