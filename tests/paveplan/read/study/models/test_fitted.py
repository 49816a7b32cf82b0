"""Each model as a study's family, against its equation written out here or drawn from scipy."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import paveplan
from deterioration.scale import PSI

AGES = np.arange(41)
# The traffic carried by each age, in first years, at 3% growth.
GROWN = (1.03**AGES - 1) / 0.03
SHARES = (np.arange(4000)[:, None] + 0.5) / 4000
TEXAS = (
    'name = "s_curve_texas", pavement = "black_base", thornthwaite_index = 2, '
    "freeze_thaw_cycles = 30, mean_temperature_f = 67, plasticity_index = 20, binder_percent = 5, "
    "asphalt_in = 8, equivalent_thickness_in = 102, subgrade_modulus_psi = 20000, "
    "esal_per_year = 150000"
)
S_CURVE = 'name = "s_curve", unit = "years", initial = 100, final = 20, rho = 12, beta = 1.5'


def load(model):
    Path("study.toml").write_text(
        'years = 3\nbudget = "150k"\ntraffic_growth = 0.03\n[inventory]\nfile = "roads.csv"\n'
        f"[families.own]\nmodel = {{ {model} }}\n"
    )
    return paveplan.load_study("study.toml")


def forecast(study, section, on_psi):
    """The mean and standard deviation by age, and the shares in each state."""
    chain = study.problem.families[study.problem.sections.family[section]].chain
    states = PSI.from_pci(chain.states) if on_psi else chain.states
    shares = chain.forecast(np.eye(len(states))[0], AGES[-1])
    mean = shares @ states
    return mean, np.sqrt(np.maximum(shares @ states**2 - mean**2, 0)), shares, states


def damage(exposure, rho, beta):
    return np.exp(-((rho / np.maximum(exposure, 1e-9)) ** beta))


def aasho(esal, number, rho=None):
    rho = 10**5.93 * (number + 1) ** 9.36 / 19**4.79 if rho is None else rho
    return (4.2 - 2.7 * (esal / rho) ** (0.4 + 1094 / (number + 1) ** 5.19)).clip(0)


def steady(initial, critical, exposure, life):
    return (initial - (initial - critical) * exposure / life.ppf(SHARES)).clip(0)


def road_test_lives(number):
    scale = np.exp(12.15) * (number + 1) ** 6.68 / 19**3.03
    return stats.weibull_min(1 / 0.75, scale=scale).ppf(SHARES)


# A model, a section, and its condition by age: one row for each pavement where it has a spread.
CASES = {
    "s_curve": (S_CURVE, 0, 100 - 80 * damage(AGES, 12, 1.5)),
    "s_curve by each section's traffic": (
        'name = "s_curve", scale = "psi", unit = "million_esal", initial = 4.2, final = 1.5, '
        "rho = 1.2, beta = 2, esal_per_vehicle = 0.1",
        1,
        4.2 - 2.7 * damage(0.146 * GROWN, 1.2, 2),
    ),
    "s_curve_texas": (TEXAS, 0, 4.15 - 2.3107 * damage(0.15 * GROWN, 2.468, 1.7126)),
    "power_curve": (
        'name = "power_curve", unit = "months", initial = 100, final = 40, rho = 240, beta = 2',
        0,
        (100 - 60 * (AGES / 20) ** 2).clip(0),
    ),
    "power_curve by each section's structure": (
        'name = "power_curve", structural_number = "sn", esal_per_year = "esal"',
        1,
        aasho(90_000 * GROWN, 4),
    ),
    "survivor": (
        'name = "survivor", unit = "years", characteristic_life = 18, shape = 2.5, critical = 50',
        0,
        steady(100, 50, AGES, stats.weibull_min(2.5, scale=18)),
    ),
    "survivor of Table 9": (
        'name = "survivor", published = "black_base", critical = 2, esal_per_year = 150000',
        0,
        steady(4.15, 2, 0.15 * GROWN, stats.weibull_min(1.515, scale=1 / 0.371)),
    ),
    "survivor of 325-1F": (
        'name = "survivor", published = "asphalt_us_state", critical = 2.5, esal_per_year = "esal"',
        0,
        steady(4.2, 2.5, 0.02 * GROWN, stats.invweibull(1.3678, scale=0.3259)),
    ),
    "duration of the Road Test": (
        'name = "duration", structural_number = "sn", esal_per_year = "esal"',
        0,
        aasho(20_000 * GROWN, 3, road_test_lives(3)),
    ),
    "duration with covariates": (
        'name = "duration", unit = "years", critical = 50, constant = 3.6, sigma = 0.3, '
        'coefficients = { thickness_in = 0.1, "ln(aadt)" = -0.18, "surfacing=mix" = 0.2 }, '
        "typical = { thickness_in = 5 }",
        2,
        steady(100, 50, AGES, stats.weibull_min(1 / 0.3, scale=np.exp(4.3) * 4000**-0.18)),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_family_follows_its_model_and_plans(here, case):
    model, section, conditions = CASES[case]
    study, span = load(model), 5 if conditions.max() <= 5 else 100
    mean, spread, _, _ = forecast(study, section, on_psi=span == 5)
    # A new pavement is at the model's initial condition from its first year on.
    assert mean[1:] == pytest.approx(np.atleast_2d(conditions).mean(axis=0)[1:], abs=0.02 * span)
    if conditions.ndim == 2:
        assert spread[1:] == pytest.approx(conditions.std(axis=0)[1:], abs=0.02 * span)
    result = paveplan.plan(study, jobs=1)
    assert result.work_plan.height > 0


def with_layers(layers):
    return TEXAS.replace("equivalent_thickness_in = 102", f"layers = [{layers}]")


def test_layers_wear_as_their_equivalent_thickness(here):
    """The second section has 4 in, and 4 × 25^0.5 + 41 × 4^0.5 = 102."""
    layers = '{ thickness_in = "sn", modulus_psi = 5e5 }, { thickness_in = 41, modulus_psi = 8e4 }'
    study = load(f"{with_layers(layers)}, odemark_exponent = 0.5")
    expected = forecast(load(TEXAS), 1, on_psi=True)[0]
    assert forecast(study, 1, on_psi=True)[0] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (with_layers("{ thickness_in = 8 }"), "modulus_psi, item 1: this is missing"),
        (with_layers("{ thickness_in = 8, modulus_psi = 400 }"), "400 is outside"),
        (f"{TEXAS}, layers = [{{ thickness_in = 8, modulus_psi = 4e5 }}]", "the layers give it"),
        (f"{TEXAS}, odemark_exponent = 0.5", "there are no layers"),
    ],
)
def test_faulty_layers_are_refused(here, model, message):
    with pytest.raises(paveplan.InputError, match=message):
        load(model)


def test_a_curves_spread_grows_with_its_damage(here):
    _, spread, _, _ = forecast(load(f"{S_CURVE}, spread = 12"), 0, on_psi=False)
    assert spread == pytest.approx(12 * damage(AGES, 12, 1.5) ** 0.5, abs=1.5)


def test_the_share_above_the_critical_condition_is_the_survivor_curve(here):
    _, _, shares, states = forecast(load(CASES["survivor"][0]), 0, on_psi=False)
    above = shares @ np.heaviside(states - 50, 0.5)
    assert above == pytest.approx(np.exp(-((AGES / 18) ** 2.5)), abs=0.01)


def test_a_study_is_told_of_figures_outside_a_models_range(here):
    assert "95 is outside 10 to 82" in str(load(TEXAS.replace("= 30", "= 95")).notes)
    ranged = CASES["duration with covariates"][0] + ", ranges = { thickness_in = [4, 8] }"
    assert "outside the fitted 4 to 8 for 1 section" in str(load(ranged).notes)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (S_CURVE.replace("100, final = 20", "4.2, final = 1.5"), 'such as scale = "psi"'),
        (S_CURVE.replace("years", "esal"), "one measure of traffic"),
        (S_CURVE + ", esal_per_year = 5", "no effect, as the unit is years"),
        (S_CURVE.replace("rho = 12", 'rho = "surfacing"'), "row 2, column surfacing"),
        (S_CURVE.replace("rho = 12", "rho = 0"), "rho"),
        (TEXAS.replace("= 67", "= 19"), "19 is outside 32 to 100"),
        ('name = "survivor", published = "hot_mix", critical = 2.5', "Give 1, 2 or 3"),
        ('name = "survivor", published = "hotmix", critical = 2', 'Write "hot_mix"'),
        ('name = "duration", structural_number = 3, sigma = 1, esal_per_year = 9', "no effect"),
        ('name = "duration"', "model.sigma: this is missing"),
    ],
)
def test_a_faulty_model_is_refused(here, model, message):
    with pytest.raises(paveplan.InputError, match=message):
        load(model)
