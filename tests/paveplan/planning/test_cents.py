"""Expected values are hand arithmetic."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from paveplan.planning.cents import Limit, to_cents


def round_within(costs, budget):
    return to_cents(costs, [Limit(np.ones(len(costs), bool), slice(0, len(costs)), most=budget)])


def test_rounding_takes_a_cent_from_the_cost_that_gained_most():
    costs = np.array([33.336, 33.337, 33.327])
    assert round_within(costs, 100).tolist() == [33.33, 33.34, 33.33]
    assert round_within(costs, 101).tolist() == [33.34, 33.34, 33.33]


def test_rounding_does_not_hide_a_breach():
    assert round_within(np.array([60.0, 60.0]), 100).tolist() == [60, 60]


@given(st.lists(st.floats(0, 1e7), min_size=1, max_size=40))
def test_rounded_costs_fit_a_budget_that_is_spent_in_full(amounts):
    costs = np.array(amounts)
    rounded = round_within(costs, costs.sum())
    assert rounded.sum() <= costs.sum() + 2e-6
    assert rounded == pytest.approx(costs, abs=0.01 + 1e-6)


def test_rounding_spares_a_least_that_shares_jobs_with_a_full_budget():
    costs, span = np.array([10.006, 10.007, 10.007]), slice(0, 3)
    limits = [
        Limit(np.array([True, True, True]), span, most=30.02),
        Limit(np.array([True, False, False]), span, least=10.005),
    ]
    assert to_cents(costs, limits).tolist() == [10.01, 10.0, 10.01]


def test_rounding_reaches_a_least():
    limit = Limit(np.ones(3, bool), slice(0, 3), least=30.01)
    assert to_cents(np.array([10.003, 10.004, 10.003]), [limit]).tolist() == [10, 10.01, 10]
