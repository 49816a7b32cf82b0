"""Expected values come from the enumeration of every plan, at the budgets that `needs` reports."""

from dataclasses import replace

import numpy as np
import pytest

import paveplan
from paveplan.analyses.targets import read_targets
from paveplan.planning.demo import DEMO_STUDY
from scenarios.study import Study
from tests.optimizer.enumeration import best_benefit
from tests.optimizer.random_studies import random_problem

RULE_SETS = [(), ("carry",), ("funds",), ("committed", "blocked"), ("floor", "projects")]


def enumerated(problem, budget, floors=()):
    rules = replace(problem.rules, floors=(*problem.rules.floors, *floors))
    return best_benefit(replace(problem, budget=np.full(problem.years, budget), rules=rules))


@pytest.mark.parametrize("seed", range(15))
def test_the_budget_is_the_least_within_one_percent(seed):
    """Odd seeds are on a scale where lower is better."""
    problem = random_problem(seed, RULE_SETS[seed % 5], years=3)
    # The enumeration knows only levels that are midway between two states.
    problem = replace(problem, scale=replace(problem.scale, fair=50.0))
    target = [{"condition": 35 if seed % 2 else 65}, {"poor": 0.3}, {"hold": True}][seed % 3]
    asked = dict.fromkeys(["condition", "poor", "hold", "by", "from_year"]) | target
    floors = read_targets(problem, **asked)
    if enumerated(problem, 1e9, floors) is None:
        with pytest.raises(paveplan.InfeasibleError):
            paveplan.needs(Study(problem), **target, jobs=1)
        return
    result = paveplan.needs(Study(problem), **target, gap=0, jobs=1)
    assert result.proven
    assert result.plan.benefit == pytest.approx(enumerated(problem, result.budget, floors))
    assert result.unlimited.benefit == pytest.approx(enumerated(problem, 1e9))
    assert result.budget <= 1.01 * result.least_possible
    if result.budget:
        assert enumerated(problem, result.least_possible * (1 - 1e-9), floors) is None


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_the_bound_holds_when_more_money_forces_more_spending(seed):
    problem = random_problem(seed, ("spending",), years=3)
    problem = replace(problem, rules=replace(problem.rules, spending=problem.rules.spending[:1]))
    condition = 40 if seed % 2 else 60
    result = paveplan.needs(Study(problem), condition=condition, jobs=1)
    floors = read_targets(problem, condition, None, False, None, None)
    assert enumerated(problem, result.budget, floors) is not None
    for share in (0.3, 0.7, 0.999) if result.budget else ():
        assert enumerated(problem, share * result.least_possible, floors) is None


def test_large_projects_in_two_funds_fit_within_one_percent():
    """Too large to enumerate: the bound is checked above, and the plan by its replay."""
    funds = {"major": {"amount": "2M", "classes": ["arterial", "collector"]}}
    funds["general"] = {"amount": "3M"}
    study = paveplan.load_study(DEMO_STUDY, years=5, funds=funds, projects={"form": True})
    result = paveplan.needs(study, condition=75, gap=0.5, jobs=1)
    assert result.budget <= 1.01 * result.least_possible
    assert result.plan.years["mean_condition"][-1] >= 75
    assert result.plan.years["spend"].max() <= result.budget
