"""Totals over a period, and swings. Expected values come from enumerating every plan."""

from dataclasses import replace

import numpy as np
import pytest

from optimizer.errors import InfeasibleError
from optimizer.rules import Spending, Swing
from scenarios.planning import evaluate, plan
from scenarios.study import Study
from tests.optimizer.enumeration import best_benefit
from tests.optimizer.random_streets import best_with_zones, with_zones
from tests.optimizer.random_studies import RULES, changed, random_problem
from tests.optimizer.solver.test_against_enumeration import has_a_plan_that_agrees, small_problem
from tests.optimizer.solver.test_rules import NO_LIMIT, jobs


def total(rng, problem):
    first = rng.integers(0, problem.years - 1)
    years = range(first, first + 2)
    least, most = (np.full(problem.years, rng.uniform(*ends)) for ends in ((0, 0.1), (0.15, 0.35)))
    return Spending("part", least, most, as_share=True, in_total=True, years=years)


def swing(rng, problem):
    amount = rng.uniform(0.05, 0.5) * problem.budget.mean()
    limit = Swing(amount) if rng.random() < 0.5 else Swing(share=rng.uniform(0.3, 1.2))
    treatments = (None, ("seal",), ("overlay", "rebuild"))[rng.integers(3)]
    ends = np.zeros(problem.years), np.full(problem.years, np.inf)
    years = range(rng.integers(0, 2), problem.years)
    return Spending("steady", *ends, None, treatments, years=years, swing=limit)


@pytest.mark.parametrize("rule", [total, swing])
@pytest.mark.parametrize("share_of_others", [0, 0.3])
def test_against_enumeration(rule, share_of_others):
    bites = False
    for seed in range(200, 210):
        rng = np.random.default_rng(seed)
        free = small_problem(seed, [name for name in RULES if rng.random() < share_of_others])
        spending = (*free.rules.spending, rule(rng, free))
        problem = replace(free, rules=replace(free.rules, spending=spending))
        if has_a_plan_that_agrees(problem) and not bites:
            bites = best_benefit(problem) < best_benefit(free)
    assert bites


@pytest.mark.parametrize("rule", [total, swing])
def test_with_work_zones_against_enumeration(rule):
    bites = False
    for seed in range(300, 304):
        free = with_zones(random_problem(seed, years=3), seed, contracts=seed % 2)
        spending = (rule(np.random.default_rng(seed), free),)
        problem = replace(free, rules=replace(free.rules, spending=spending))
        if (best := best_with_zones(problem)) is None:
            with pytest.raises(InfeasibleError):
                plan(Study(problem), gap=0)
            continue
        result = plan(Study(problem), gap=0, rule_costs=False)
        assert (result.benefit, result.bound) == pytest.approx((best, best), abs=1e-7)
        bites |= best < best_with_zones(free)
    assert bites


def steady(limit):
    return (Spending("steady", np.zeros(8), NO_LIMIT, None, ("mill_overlay",), swing=limit),)


def test_a_plan_that_swings_too_far_is_told_both_years(hamlet):
    study = changed(hamlet, spending=steady(Swing(share=0.2)))
    result = evaluate(study, jobs(hamlet, (0, 2, "mill_overlay")), allow_breaches=True)
    found = [fault for fault in result.breaches if "swing" in fault.problem]
    assert [fault.place for fault in found] == ["spending.steady, 2029", "spending.steady, 2030"]
    cost = result.work_plan["cost"][0]
    assert result.limits.filter(year=2030)["least", "most"].row(0) == pytest.approx(
        (0.8 * cost, 1.2 * cost)
    )


def test_a_commitment_that_cannot_be_reached_steadily(hamlet):
    blocked = np.ones((12, 8), bool)
    committed, budget = jobs(hamlet, (0, 7, "mill_overlay")), np.full(8, 1e7)
    study = changed(
        hamlet, spending=steady(Swing(500.0)), committed=committed, blocked=blocked, budget=budget
    )
    with pytest.raises(InfeasibleError, match=r"spending.steady: .* rises .* too far in 2034"):
        plan(study)


def test_an_unmet_total_names_its_years(hamlet):
    rule = Spending("early", np.full(8, 1e9), NO_LIMIT, in_total=True, years=range(1, 3))
    with pytest.raises(InfeasibleError, match=r"2.00B must be spent over 2028–2029"):
        plan(changed(hamlet, spending=(rule,)))
