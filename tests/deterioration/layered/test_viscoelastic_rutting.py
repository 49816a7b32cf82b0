"""Expected values are from direct superposition: equation (2-60), integrated load by load."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from deterioration.layered.creep import Series
from deterioration.layered.loads import Climate, Load, peak
from deterioration.layered.response import Response
from deterioration.layered.rutting import Deflection, PowerLaw, Viscoelastic

# Seasons of 10 s, so that creep, hardening and the pulse's own length all matter at once.
SEASON_S = 10.0
LOADS = np.array([[8.0, 8.0], [14.0, 20.0]])
HELD = Series(np.array([3.0, 0.2, 0.02, 0.0]), np.array([-2e-4, -3e-4, -2e-4, 1e-3]))
CLIMATE = Climate((66.0, 73.0), shift_per_f=0.1)
LAW = Viscoelastic((0.2, 0.03), (0.15, 0.0), shift_per_f=0.05)
LOAD = Load(80, 0.4)


def deflection(load=LOAD, held=HELD, climate=CLIMATE):
    response = Response.from_series(held, 0.0)
    return Deflection(response, peak(response, load, climate), load, climate)


def left_by(ends_s, at_s, duration_s=LOAD.duration_s):
    """What is left at `at_s` of each load of 80 psi that ended at one of `ends_s`."""
    warmth, edges = np.array([-4, 3, -4, 3]), SEASON_S * np.arange(5)
    reduced = np.append(0, np.cumsum(10 ** (0.1 * warmth) * SEASON_S))
    counted = np.append(0, np.cumsum(10 ** (0.05 * warmth) * LOADS.ravel()))
    unrecovered = 0.2 * np.exp(-0.15 * np.interp(ends_s, edges, counted)) + 0.03
    since = np.interp(at_s, edges, reduced) - np.interp(ends_s, edges, reduced)
    shift = 10 ** (0.1 * warmth[(ends_s // SEASON_S).astype(int)])
    steps = np.diff(80 * np.sin(np.linspace(0, np.pi, 101)) ** 2)
    before_end = duration_s * (1 - (np.arange(100) + 0.5) / 100)
    held = HELD.at(since[:, None] + np.outer(shift, before_end)).reshape(-1, 100)
    return held @ steps.clip(min=0) + (1 - unrecovered) * (held @ steps.clip(max=0))


def campbell(at_s, duration_s=LOAD.duration_s, step_s=0.01):
    """The mean and variance of a sum over Poisson arrivals (2-74)."""
    ends_s = np.arange(step_s / 2, at_s, step_s)
    expected = LOADS.ravel()[(ends_s // SEASON_S).astype(int)] * step_s / SEASON_S
    left = left_by(ends_s, at_s, duration_s)
    return expected @ left, expected @ left**2


def test_mean_and_variance_are_those_of_the_loads_summed_one_by_one():
    found = LAW.moments(deflection(), LOADS, 2 * SEASON_S)
    assert np.transpose(found) == pytest.approx(np.array([campbell(20), campbell(40)]), rel=5e-4)


def test_simulated_traffic_leaves_that_mean_and_variance():
    random, roads = np.random.default_rng(0), 20_000
    grid = np.arange(0.005, 40, 0.01)
    counts = random.poisson(LOADS.ravel(), (roads, 4)).ravel()
    road, season = np.divmod(np.repeat(np.arange(counts.size), counts), 4)
    ends_s = SEASON_S * (season + random.random(len(road)))
    left = np.interp(ends_s, grid, left_by(grid, 40)) * random.normal(1, 0.3, len(road))
    ruts = np.bincount(road, left)
    mean, variance = LAW.moments(deflection(replace(LOAD, pressure_cv=0.3)), LOADS, 2 * SEASON_S)
    assert mean[-1] == pytest.approx(ruts.mean(), rel=0.005)
    assert variance[-1] == pytest.approx(ruts.var(), rel=0.03)


def test_durations_vary_as_a_lognormal():
    durations = stats.lognorm(np.log(1.09) ** 0.5, scale=0.4 / 1.09**0.5)
    each = [campbell(20, one, 0.04) for one in durations.ppf((np.arange(100) + 0.5) / 100)]
    found = LAW.moments(deflection(replace(LOAD, duration_cv=0.3)), LOADS[:1], 2 * SEASON_S)
    assert np.ravel(found) == pytest.approx(np.mean(each, axis=0), rel=0.003)


def test_on_elastic_layers_a_constant_share_is_the_linear_power_law():
    elastic = deflection(held=Series(np.zeros(1), np.array([5e-4])))
    mean, _ = Viscoelastic((1e-6,), (0.0,)).moments(elastic, 1e4 * LOADS)
    assert mean == pytest.approx(PowerLaw(1e-6, 1).moments(elastic, 1e4 * LOADS)[0])


def test_over_real_years_and_hot_summers_the_rut_is_of_the_long_term_deflection():
    """All creep is over by then, though sinh in (2-71) would overflow."""
    hot = deflection(climate=Climate((60.0, 120.0)))
    mean, variance = Viscoelastic((1e-4,), (1e-5,)).moments(hot, np.full((3, 2), 5e4))
    assert mean == pytest.approx(80 * 1e-3 * 10 * -np.expm1(-np.arange(1, 4)), rel=1e-3)
    assert (variance < 1e-4 * mean**2).all()
