"""Expected values are the curves that the chains were made from."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from deterioration.curve_chain import chain_from_distributions, chain_from_moments
from deterioration.errors import InputError
from deterioration.pace import paced_curve, worn_ages
from deterioration.yearly_loss import chain_from_yearly_loss, mean_yearly_loss
from tests.deterioration.forecasts import moments

AGES = np.arange(41.0)
PCI = np.linspace(100, 0, 21)
S_CURVE = 90 - 50 * np.exp(-((10 / (AGES + 1e-9)) ** 2))


@pytest.mark.parametrize(
    "mean", [100 - 2 * AGES, (100 - 0.15 * AGES**2).clip(0), S_CURVE, 100 + 0 * AGES]
)
@pytest.mark.parametrize("sd", [None, 0.3 * AGES])
def test_the_mean_is_followed(mean, sd):
    assert moments(chain_from_moments(PCI, mean, sd))[0][1:] == pytest.approx(mean[1:], abs=0.3)


def test_the_spread_is_followed():
    sd = 3 * np.sqrt(AGES)
    chain = chain_from_moments(PCI, 100 - 2 * AGES, sd)
    assert moments(chain)[1][2:] == pytest.approx(sd[2:], rel=0.05)


def test_lower_can_be_better_and_states_uneven():
    states = [30, 45, 60, 80, 100, 130, 170, 220, 300, 400]
    mean, sd = moments(chain_from_moments(states, 30 + 5 * AGES, 1.5 * AGES))
    assert mean == pytest.approx(30 + 5 * AGES, abs=1)
    assert sd[10:] == pytest.approx(1.5 * AGES[10:], rel=0.1)


def test_two_states_give_the_survivor_curve():
    survival = stats.weibull_min(2.5, scale=15).sf(AGES)
    chain = chain_from_distributions([1, 0], np.column_stack([survival, 1 - survival]))
    assert moments(chain)[0] == pytest.approx(survival, abs=0.02)


def test_a_surveyed_pavement_follows_the_curve_from_its_condition():
    chain = chain_from_moments(PCI, S_CURVE)
    age = int(chain.equivalent_age_years(S_CURVE[12]))
    assert age == 12
    assert moments(chain, 20, S_CURVE[12], age)[0] == pytest.approx(S_CURVE[12:33], abs=0.3)


def test_a_repair_wears_off_after_the_curve_has_levelled():
    # The curve takes 5 years from 80 to 63, at ages 8 to 13.
    mean, _ = moments(chain_from_moments(PCI, S_CURVE), 5, start=80, age_years=35)
    assert mean[-1] == pytest.approx(63, abs=3)


def test_a_lesser_reset_wears_while_the_curve_is_still_flat():
    mean, _ = moments(chain_from_moments(PCI, (100 - 3 * (AGES - 8).clip(0))), 5, start=80)
    assert mean[-1] == pytest.approx(65, abs=1)


def test_wear_goes_on_after_the_last_age():
    mean, _ = moments(chain_from_moments(PCI, 100 - 2 * AGES[:11]), 20)
    assert mean[-1] == pytest.approx(60, abs=1)


@given(st.lists(st.tuples(st.floats(-10, 110), st.floats(0, 60)), min_size=2, max_size=15))
def test_nothing_improves_whatever_the_curve(points):
    mean, sd = np.array([(100, 0), *points]).T
    chain = chain_from_moments(PCI, mean, sd)
    assert not np.tril(chain.transitions, -1).any()
    level = np.minimum.accumulate(mean.clip(0, 100))
    assert moments(chain, len(points))[0] == pytest.approx(level, abs=2)


@pytest.mark.parametrize("factor", [0.3, 1.2, 4])
def test_another_pace_keeps_a_start_below_the_best(factor):
    chain = paced_curve(chain_from_moments(PCI, 85 - 1.5 * AGES), worn_ages(factor))
    expected = (85 - 1.5 * factor * AGES).clip(0)
    assert moments(chain, 10)[0][1:] == pytest.approx(expected[1:11], abs=0.5)


@pytest.mark.parametrize(
    ("make", "arguments"),
    [
        (chain_from_moments, ([100, np.nan],)),
        (chain_from_moments, ([100, 90], [0, -1])),
        (chain_from_moments, ([100, 90], [0, 1, 2])),
        (chain_from_moments, ([100],)),
        (chain_from_distributions, (np.ones((3, 21)),)),
        (chain_from_yearly_loss, (-1,)),
    ],
)
def test_bad_curves_are_refused(make, arguments):
    with pytest.raises(InputError):
        make(PCI, *arguments)


@pytest.mark.parametrize("loss", [0, 2.5, 14])
def test_a_yearly_loss_is_the_mean_loss(loss):
    losses = mean_yearly_loss(PCI, chain_from_yearly_loss(PCI, loss).step())
    assert losses == pytest.approx(np.minimum(loss, PCI))


def steep(ages):
    return 100 - 35 * ages**0.25


@pytest.mark.parametrize("factor", [1, 0.3, 1.01, 2.5])
@pytest.mark.parametrize(
    ("start", "sd"),
    [(100, None), (90, None), (75, None), (100, 8 * AGES**0.25), (90, 8 * AGES**0.25)],
)
def test_a_curve_that_is_steep_at_first_is_followed_from_any_point(start, sd, factor):
    chain = chain_from_moments(PCI, steep(AGES), sd)
    chain = chain if factor == 1 else paced_curve(chain, worn_ages(factor))
    age = int(chain.equivalent_age_years(start))
    expected = steep(((100 - start) / 35) ** 4 + factor * AGES[:9])
    assert moments(chain, 8, start, age)[0] == pytest.approx(expected, abs=2)


def test_a_repair_wears_off_along_a_curve_that_is_steep_at_first():
    mean, _ = moments(chain_from_moments(PCI, steep(AGES)), 4, start=80, age_years=30)
    assert mean == pytest.approx(steep((20 / 35) ** 4 + AGES[:5]), abs=2)
