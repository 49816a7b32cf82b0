"""The estimators against lifelines and scipy, on generated lives."""

import numpy as np
import pandas as pd
import pytest
from lifelines import WeibullAFTFitter, WeibullFitter
from scipy import stats

from deterioration.errors import InputError
from deterioration.survival import road_test
from deterioration.survival.distributions import InverseWeibull
from deterioration.survival.duration import fit_duration
from deterioration.survival.lives import Lives
from deterioration.survival.survivor_fit import fit_survivor


def censored(life, kind):
    low, high = life.copy(), life.copy()
    if kind in ("interval", "all"):
        low[::2], high[::2] = np.floor(life[::2] / 2) * 2, np.floor(life[::2] / 2) * 2 + 2
    if kind in ("right", "all"):
        low[life > 16], high[life > 16] = 16, np.inf
    if kind in ("left", "all"):
        low[life < 6], high[life < 6] = 0, 6
    return Lives(low, high)


@pytest.mark.parametrize("kind", ["right", "left", "interval", "all"])
def test_the_duration_model_matches_lifelines(kind):
    random = np.random.default_rng(1)
    x = {"thick": random.normal(size=250), "wet": random.integers(2, size=250).astype(float)}
    lives = censored(np.exp(2.6 + 0.3 * x["thick"] - 0.4 * x["wet"]) * random.weibull(2, 250), kind)
    ours, theirs = fit_duration(lives, x), WeibullAFTFitter()
    theirs._scipy_fit_options = {"ftol": 1e-13, "maxiter": 500}
    if kind == "right":
        theirs.fit(pd.DataFrame(x | {"t": lives.low, "e": lives.exact}), "t", "e")
    elif kind == "left":
        theirs.fit_left_censoring(pd.DataFrame(x | {"t": lives.high, "e": lives.exact}), "t", "e")
    else:
        bounds = {"low": np.maximum(lives.low, 1e-12), "high": lives.high}
        theirs.fit_interval_censoring(pd.DataFrame(x | bounds), "low", "high")
    names, sigma = ["Intercept", *x], np.exp(-theirs.params_["rho_"].item())
    errors = theirs.standard_errors_
    assert ours.log_likelihood == pytest.approx(theirs.log_likelihood_, abs=1e-6)
    assert ours.model.coefficients == pytest.approx(
        theirs.params_["lambda_"][names].values, abs=1e-5
    )
    assert ours.model.sigma == pytest.approx(sigma, abs=1e-5)
    expected = [*errors["lambda_"][names], sigma * errors["rho_"].item()]
    assert ours.standard_errors == pytest.approx(expected, rel=1e-4)


def test_a_survivor_curve_matches_lifelines():
    lives = censored(14 * np.random.default_rng(2).weibull(2.5, 80), "right")
    ours, theirs = fit_survivor(lives), WeibullFitter().fit(lives.low, lives.exact)
    assert (ours.life.scale, ours.life.shape) == pytest.approx((theirs.lambda_, theirs.rho_), 1e-4)
    assert ours.log_likelihood == pytest.approx(theirs.log_likelihood_)
    assert ours.shape_variance**0.5 == pytest.approx(theirs.summary["se(coef)"]["rho_"], 1e-3)


def test_a_censored_inverse_weibull_matches_scipy():
    lives = censored(9 / np.random.default_rng(3).weibull(2.5, 80), "right")
    ours = fit_survivor(lives, InverseWeibull)
    data = stats.CensoredData.right_censored(lives.low, lives.right)
    shape, _, scale = stats.invweibull.fit(data, floc=0)
    assert (ours.life.scale, ours.life.shape) == pytest.approx((scale, shape), rel=1e-4)
    theirs = stats.invweibull(shape, scale=scale)
    terms = np.where(lives.exact, theirs.logpdf(lives.low), theirs.logsf(lives.low))
    assert ours.log_likelihood == pytest.approx(terms.sum())


def test_the_variance_of_beta_is_that_of_appendix_d_of_325_1f():
    t = np.random.default_rng(4).weibull(1.4, 20) / 0.33
    fit = fit_survivor(Lives.observed(1 / t), InverseWeibull)
    beta, k = fit.life.shape, fit.life.scale**fit.life.shape
    a = len(t) / beta**2 + k * np.sum(t**beta * np.log(t) ** 2)
    b = -len(t) * k**2 + 2 * k**3 * np.sum(t**beta)
    c = -(k**2) * np.sum(t**beta * np.log(t))
    assert fit.shape_variance == pytest.approx(np.linalg.inv([[a, c], [c, b]])[0, 0])


def test_the_interval_of_a_percentile_covers_the_truth_19_times_in_20():
    random, true, covered = np.random.default_rng(5), InverseWeibull(9, 2.5), 0
    for _ in range(200):
        fit = fit_survivor(censored(9 / random.weibull(2.5, 100), "all"), InverseWeibull)
        low, high = fit.quantile_interval(0.9)
        covered += low[0] < true.quantile(0.9) < high[0]
    assert 182 <= covered <= 197


def test_the_road_test_model_is_recovered_from_a_generated_road_test():
    random, true = np.random.default_rng(6), road_test.ROAD_TEST
    lanes = [(2, 1), (6, 1), (12, 1), (18, 1), (22.4, 1), (30, 1), (24, 2), (32, 2), (48, 2)]
    load, axles = random.choice(lanes, 2840).T
    x = np.log([random.uniform(1, 5, 2840) + 1, axles, load + axles])
    passes = true.scale(x.T) * random.weibull(1 / true.sigma, 2840)
    lives = Lives.observed(np.minimum(passes, 1_114_000), passes < 1_114_000)
    fit = fit_duration(lives, dict(zip(true.names, x, strict=True)))
    misses = np.append(fit.model.coefficients - true.coefficients, fit.model.sigma - true.sigma)
    assert (np.abs(misses) < 3 * fit.standard_errors).all()


SIX = np.arange(1.0, 7)
HALVES = np.repeat([0.0, 1], 6)


@pytest.mark.parametrize(
    ("lives", "covariates", "message"),
    [
        (Lives.observed([3, 4]), {}, "too few observations"),
        (Lives.observed(SIX, SIX < 2), {}, "too few failures"),
        (Lives.observed(SIX, False), {}, "all 6 are censored"),
        (Lives(0 * SIX, SIX), {}, "all 6 are censored"),
        (Lives.observed([5] * 6), {}, "did not converge"),
        (Lives(SIX, SIX + 10), {}, "did not converge"),
        (Lives.observed(np.exp(SIX)), {"x": SIX}, "did not converge"),
        (Lives.observed([*SIX, *SIX], HALVES == 0), {"thick": HALVES}, "did not converge"),
        (Lives.observed(SIX), {"x": SIX * 0 + 0.1}, "the same for every pavement"),
        (Lives.observed(SIX), {"x": SIX, "y": 2 * SIX}, "follows from the covariates"),
    ],
)
def test_lives_that_give_no_estimates_say_why(lives, covariates, message):
    with pytest.raises(InputError, match=message):
        fit_duration(lives, covariates)
