"""The pricing subproblem. Expected values come from enumerating every sequence."""

import numpy as np
import pytest

from tests.optimizer.solver.explicit import Explicit

SEEDS = range(6)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_best_column_has_the_highest_priced_value(seed):
    case = Explicit(seed, ("blocked",))
    subproblem, prices = case.subproblem, case.prices(seed)
    best, _ = subproblem.best(prices)
    found = subproblem.benefit(best) - subproblem.usage(best) @ prices
    for section, jobs in enumerate(best.jobs):
        values = case.values(section, prices)
        assert values[tuple(jobs)] == pytest.approx(max(values.values()))
        assert found[section] == pytest.approx(values[tuple(jobs)])


@pytest.mark.parametrize("seed", SEEDS)
def test_near_best_lists_exactly_the_columns_within_the_reduced_cost(seed):
    case = Explicit(seed)
    prices, cutoff = case.prices(seed), np.abs(case.benefit).mean() / 2
    owners, columns = case.subproblem.near_best(case.subproblem.projects, prices, cutoff, 1000)
    assert len(case.by_section) < len(owners) < len(case.benefit)
    for section in case.subproblem.projects:
        values = case.values(section, prices)
        reduced_costs = {jobs: max(values.values()) - value for jobs, value in values.items()}
        listed = list(map(tuple, columns.jobs[owners == section]))
        assert sorted(listed) == sorted(j for j, cost in reduced_costs.items() if cost <= cutoff)
        assert (np.diff([reduced_costs[jobs] for jobs in listed]) >= -1e-9 * cutoff).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_phase_one_finds_the_cheapest_allowed_column(seed):
    case = Explicit(seed, ("floor",))
    prices = case.prices(seed)
    cheapest, _ = case.subproblem.phase_one().best(prices)
    for section, jobs in enumerate(cheapest.jobs):
        values = case.values(section, prices, weight=0)
        assert np.isfinite(cheapest.area_gain[section]) == bool(values)
        if values:
            assert values[tuple(jobs)] == pytest.approx(max(values.values()))
