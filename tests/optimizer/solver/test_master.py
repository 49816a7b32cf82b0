"""Column generation. Expected values come from scipy's LP solver on every enumerated column."""

import numpy as np
import pytest
from scipy.optimize import linprog

from optimizer.solver.feasibility import solve_phase_one
from optimizer.solver.master import generate_columns
from tests.optimizer.solver.explicit import Explicit


@pytest.mark.parametrize("warm", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_the_lagrangian_bound_is_the_lp_optimum(seed, warm):
    case = Explicit(seed)
    budget, sections = case.problem.budget, range(len(case.by_section))
    lp = linprog(-case.benefit, case.costs, budget, case.one_each, np.ones(len(sections)))
    master = generate_columns(case.subproblem, warm * case.prices(seed), 32, 1e-8)
    bests = [max(case.values(section, master.prices).values()) for section in sections]
    assert (master.prices >= 0).all()
    assert master.prices @ budget + sum(bests) == pytest.approx(-lp.fun, rel=1e-6)
    assert master.value == pytest.approx(-lp.fun, rel=1e-6)


def test_phase_one_finds_the_least_excess_over_the_budgets():
    excesses = []
    for seed in range(12):
        case = Explicit(seed, ("floor",), budget_share=0.05)
        if not all(case.by_section):
            continue
        years, nearest = case.problem.years, solve_phase_one(case.subproblem)
        cost = np.concatenate([0 * case.benefit, np.ones(years)])
        elastic = np.hstack([case.costs, -np.eye(years)])
        one_each = np.pad(case.one_each, ((0, 0), (0, years)))
        lp = linprog(cost, elastic, case.problem.budget, one_each, np.ones(len(one_each)))
        excesses.append(lp.fun)
        # The tolerance of Phase I and the yearly fall of its penalties allow 0.2%.
        size = case.subproblem.limits.size[0]
        assert -nearest.value * size == pytest.approx(lp.fun, rel=2e-3, abs=1e-3)
        assert nearest.shortfall.sum() == pytest.approx(lp.fun, rel=2e-3, abs=1e-3)
    assert min(excesses) == 0 < max(excesses)
