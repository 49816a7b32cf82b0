"""The equations, the Taylor series and the simulation. "The report" is WES S-78-8."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx  # noqa: PT013
from scipy import stats

from deterioration.errors import InputError
from deterioration.rutting import differential
from deterioration.rutting.equations import EQUATIONS, TRAFFIC_INPUTS
from deterioration.rutting.road import LEAST_MEAN, MOST_MEAN, Road, Uncertain
from deterioration.rutting.simulation import simulate
from deterioration.rutting.taylor import NormalRut, taylor_series
from paveplan.read.cases.rut.case import read_case


@pytest.fixture
def road(cases):
    return lambda name: read_case(cases / f"rut_{name}.toml").road


def with_inputs(road, change):
    """The road with `change(label, input)` in place of each input."""
    return Road(
        road.equation,
        {name: change((None, name), one) for name, one in road.layers.items()},
        {
            vehicle: {name: change((vehicle, name), one) for name, one in inputs.items()}
            for vehicle, inputs in road.vehicles.items()
        },
    )


def test_appendix_iv_printed_run(road):
    series = taylor_series(road("three_layer"))
    assert road("three_layer").rut_in() == approx(0.865862, abs=5e-7)
    assert series.expected_in == approx(0.900146, abs=5e-7)
    assert series.variance == approx(0.019569, abs=5e-7)
    assert series.statistic(1.0) == approx(0.7138, abs=5e-5)


def test_table_5_gravel_road(road):
    assert road("gravel").rut_in() == approx(1.934, abs=5e-4)
    assert taylor_series(road("gravel")).reliability(2.0) == approx(0.5, abs=0.02)


def test_the_reports_reliability_example():
    assert NormalRut(2, 1).reliability(3) == approx(0.8413, abs=5e-5)


def test_unsurfaced_takes_pounds(road):
    """Appendix IV's formula, written out. Appendix III measured 1.04 in; kips would give 0.04."""
    formula = 0.11009 * 1780**0.4925 * 30**0.8548 * 12**0.5018 * math.log10(24) ** 0.4293
    assert road("unsurfaced").rut_in() == approx(formula / 2.5**1.9773 / 25**1.2015)
    assert road("unsurfaced").rut_in() == approx(1.04, rel=0.1)


def test_two_layer_takes_kips(road):
    """Appendix IV's formula, written out. Appendix III measured 1.60 in."""
    formula = 1.9431 * 37**1.3127 * 45**0.0499 * 1590**0.324 / math.log10(10.75) ** 3.4204
    assert road("two_layer").rut_in() == approx(formula / 60**1.6877 / 34**0.1156)
    assert road("two_layer").rut_in() == approx(1.60, rel=0.1)


@pytest.mark.parametrize("name", ["unsurfaced", "haul_road", "two_layer", "three_layer"])
def test_series_against_finite_differences(road, name):
    varied = with_inputs(road(name), lambda _, one: Uncertain(one.mean, (0.1 * one.mean) ** 2))
    rut = expected = float(varied.rut_in())
    variance = 0
    for label, one in varied.inputs.items():
        step, means = 1e-4 * one.mean, {key: varied.mean(key) for key in varied.inputs}
        up, down = (varied.rut_in((means | {label: one.mean + h}).get) for h in (step, -step))
        bend = (up - 2 * rut + down) / step**2 * one.variance
        expected += bend / 2
        variance += ((up - down) / (2 * step)) ** 2 * one.variance - bend**2 / 4
    series = taylor_series(varied)
    assert (series.expected_in, series.variance) == approx((expected, variance), rel=1e-6)


@pytest.mark.parametrize("lack_of_fit", [False, True])
def test_simulation_against_scipys_lognormal(road, lack_of_fit):
    """With exact thicknesses, the rut is a product of lognormals."""
    exact = road("gravel")
    exact = replace(exact, layers={**exact.layers, "gravel_in": Uncertain(9)})
    powers = {**exact.equation.traffic_exponents, **exact.equation.cbr_exponents, "gravel_in": 0}
    logs = [(powers[n], math.log1p(x.variance / x.mean**2)) for (_, n), x in exact.inputs.items()]
    spread = math.sqrt(sum(p**2 * v for p, v in logs) + lack_of_fit * 0.294**2)
    truth = stats.lognorm(spread, scale=exact.rut_in() * math.exp(-sum(p * v for p, v in logs) / 2))
    rut = simulate(exact, 0, lack_of_fit=lack_of_fit)
    assert rut.expected_in == approx(truth.mean(), rel=1e-3)
    assert rut.variance == approx(truth.var(), rel=0.02)
    assert rut.reliability([1.7, 2, 2.4]) == approx(truth.cdf([1.7, 2, 2.4]), abs=0.006)
    assert rut.depth_in(0.9) == approx(truth.ppf(0.9), rel=0.003)


def test_the_seed_fixes_the_draws(road):
    first, again, other = (simulate(road("gravel"), s, lack_of_fit=False) for s in (1, 1, 2))
    assert np.array_equal(first.ruts_in, again.ruts_in)
    assert not np.array_equal(first.ruts_in, other.ruts_in)


def test_mixed_traffic_against_carrying_the_rut_forward(road):
    """Each type in turn starts from the passes in which it would have made the rut so far."""
    mixed = road("haul_road")

    def rut_after(names):
        rut = 0.0
        for name in names:
            one_pass = {**mixed.vehicles[name], "passes": Uncertain(1)}
            first = float(replace(mixed, vehicles={name: one_pass}).rut_in())
            rut = first * ((rut / first) ** (1 / 0.2476) + mixed.mean((name, "passes"))) ** 0.2476
        return rut

    names = list(mixed.vehicles)
    assert [rut_after(names), rut_after(names[::-1])] == approx([float(mixed.rut_in())] * 2)
    for one in differential.vehicle_damages(mixed):
        assert one.rut_alone_in == approx(rut_after([one.vehicle]))
        assert one.rut_without_in == approx(rut_after(set(names) - {one.vehicle}))
    shares = mixed.damage_shares()
    assert sum(shares.values()) == approx(1)
    assert shares["log_truck"] / shares["empty_truck"] == approx(2.5 ** (0.4707 / 0.2476))


FORECASTS = {
    "program": lambda road: differential.by_program(road, 0),
    "lack of fit": lambda road: simulate(road, 0, lack_of_fit=True),
}


@pytest.mark.parametrize("forecast", FORECASTS.values(), ids=FORECASTS)
@pytest.mark.parametrize("name", ["three_layer", "haul_road"])
def test_design_answers_give_back_the_reliability(road, name, forecast):
    """Each answer is put into a new road, which is worked out afresh."""
    given_road = road(name)
    ratio = differential.passes_until(given_road, forecast(given_road), 1.5, 0.95)
    ratio /= given_road.passes

    def more_passes(label, one):
        return Uncertain(one.mean * ratio, one.variance * ratio**2) if "passes" in label else one

    assert forecast(with_inputs(given_road, more_passes)).reliability(1.5) == approx(0.95)
    layer = given_road.equation.thicknesses[-1]
    least = differential.least_thickness_in(given_road, layer, forecast, 1.5, 0.95)
    thin, thick = (forecast(given_road.with_thickness(layer, t)) for t in (least - 0.01, least))
    assert thin.reliability(1.5) < 0.95 <= thick.reliability(1.5)


def test_no_thickness_may_be_enough(road):
    forecast = FORECASTS["program"]
    assert differential.least_thickness_in(road("gravel"), "gravel_in", forecast, 0.1, 0.9) is None


def test_a_road_refuses_impossible_inputs(road):
    with pytest.raises(InputError, match="gravel_in is 1 in, so its logarithm"):
        road("gravel").with_thickness("gravel_in", 1)
    with pytest.raises(InputError, match="gravel_cbr: a variance of -1"):
        with_inputs(road("gravel"), lambda _, one: Uncertain(one.mean, -1))


@settings(max_examples=80)
@given(st.sampled_from(list(EQUATIONS.values())), st.data())
def test_every_accepted_road_has_finite_answers(equation, data):
    def draw(names, least):
        means, variances = st.floats(least, MOST_MEAN), st.floats(0, MOST_MEAN**2)
        return {name: Uncertain(data.draw(means), data.draw(variances)) for name in names}

    layers = draw(equation.thicknesses, 1 + 1e-15) | draw(equation.cbr_exponents, LEAST_MEAN)
    wild = Road(equation, layers, {"truck": draw(TRAFFIC_INPUTS, LEAST_MEAN)})
    for forecast in FORECASTS.values():
        rut = forecast(wild)
        assert 0 <= rut.reliability(1.0) <= 1
        figures = [rut.expected_in, rut.variance, differential.passes_until(wild, rut, 1.0, 0.9)]
        assert all(0 <= figure < math.inf for figure in figures)
