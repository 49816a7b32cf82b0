"""A curve at another pace. Expected: its own equation, on the faster or slower clock."""

import numpy as np
import pytest

from deterioration.chain import Chain
from deterioration.curve_chain import chain_from_moments
from deterioration.pace import paced_curve, worn_ages

AGES, STATES = np.arange(61.0), np.linspace(100, 0, 41)


@pytest.mark.parametrize("factor", [0.1, 0.7])
@pytest.mark.parametrize(
    ("ages", "conditions", "spread"),
    [
        pytest.param([0, 60], [80, 20], 12, id="a spread when new"),
        pytest.param([0, 10, 12, 60], [100, 95, 40, 30], 0, id="a sudden fall"),
        pytest.param([0, 1, 60], [100, 80, 40], 0, id="a bend after a year"),
    ],
)
def test_the_mean_and_the_spread_are_kept(ages, conditions, spread, factor):
    chain = chain_from_moments(STATES, np.interp(AGES, ages, conditions), spread)
    shares = paced_curve(chain, worn_ages(factor)).forecast(np.eye(41)[0], 30)[1:]
    mean = shares @ STATES
    assert mean == pytest.approx(np.interp(factor * AGES[1:31], ages, conditions), abs=0.5)
    assert np.sqrt((shares @ STATES**2 - mean**2).clip(0)) == pytest.approx(spread, abs=2)


@pytest.mark.parametrize("states", [[100, 70, 60], [60, 70, 100]])
def test_a_mixture_shares_each_condition_between_its_two_states(states):
    """Expected: worked by hand. 110 and 50 are beyond the ends."""
    shares = Chain(states, np.eye(3)).mixture(np.array([110, 85, 62, 50]), 0.25)
    expected = {100: 0.375, 70: 0.175, 60: 0.45}
    assert shares == pytest.approx([expected[state] for state in states])
