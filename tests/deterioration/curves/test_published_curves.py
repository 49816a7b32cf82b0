"""Expected values are from Garcia-Diaz, Riggins and Liu (1984), by the table or appendix named."""

from collections import Counter
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

import paveplan
from deterioration.curves import texas_tables as tables
from deterioration.curves.least_squares import Ends, fit_curve, shows_wear
from deterioration.curves.shapes import PowerCurve, SCurve
from deterioration.curves.texas_regression import Site, climate_warnings, predict
from deterioration.errors import InputError
from paveplan.read.cases.fitting import texas

READINGS = pl.read_csv(texas.HISTORIES, schema_overrides={"id": pl.String}).drop_nulls("psi")
DISTRICTS = [(44, 35, 63), (-20, 82, 58), (2, 30, 67), (-35, 10, 70)]


def site(pavement, climate=DISTRICTS[2]):
    """Section 7.2's example. Its thicknesses of asphalt are in a lost figure."""
    asphalt_in = {"black_base": 8, "hot_mix": 4, "overlay": 2}[pavement]
    return Site(pavement, *climate, 20, 5, asphalt_in, 102, 20_000, 150_000)


def test_the_histories_have_the_sections_of_table_1():
    sections = dict(READINGS.group_by("family").agg(pl.col("id").n_unique()).rows())
    assert sections == {"black_base": 51, "hot_mix": 36, "overlay": 77}
    assert len(texas.printed_curves("overlay")) == 67
    most = dict(READINGS.group_by("family").agg(pl.col("million_esal").max()).rows())
    assert most == tables.MOST_MILLION_ESAL


@pytest.mark.parametrize(
    ("pavement", "means"),
    [("black_base", (4.15, 1.962, 2.321, 1.337)), ("hot_mix", (3.87, 1.661, 1.960, 1.952))],
)
def test_the_means_of_table_1_follow_from_appendix_3(pavement, means):
    curves = [(c.initial, c.final, c.rho, c.beta) for c in texas.printed_curves(pavement).values()]
    assert np.mean(curves, axis=0) == pytest.approx(means, abs=0.002)


def test_life_inverts_each_curve_which_needs_the_sign_that_equation_28_lacks():
    for curve in (SCurve(4.2, 1.0, 2.0, 1.3), PowerCurve(4.2, 1.5, 2.0, 1.3)):
        assert curve.condition(curve.life(2.5)) == pytest.approx(2.5)
        assert curve.condition(0) == 4.2
    assert SCurve(4.2, 1.0, 2.0, 1.3).life(0.5) == np.inf


@pytest.mark.parametrize("residuals", ["condition", "log"])
def test_from_the_printed_start_fits_match_or_beat_the_squared_error_of_appendix_3(residuals):
    compared = 0
    for pavement in tables.PAVEMENTS:
        for section, printed in texas.printed_curves(pavement).items():
            # Equation 12 can only take the readings below the initial PSI.
            rows = READINGS.filter(pl.col("psi") < printed.initial, id=section)
            traffic, psi = rows["million_esal"].to_numpy(), rows["psi"].to_numpy()
            ends = Ends(5, 0, printed.initial)
            if len(set(traffic)) < 4 or not shows_wear(traffic, psi, ends):
                continue
            ours = fit_curve(SCurve, traffic, psi, ends, residuals).curve
            losses = [
                ends.initial - p for p in (psi, *(c.condition(traffic) for c in (ours, printed)))
            ]
            seen, mine, theirs = np.log(losses) if residuals == "log" else losses
            assert np.sum((mine - seen) ** 2) <= np.sum((theirs - seen) ** 2) + 1e-6, section
            compared += 1
    assert compared > 90


def test_default_fits_are_worse_than_appendix_3_only_where_it_passes_over_the_best_reading():
    """The counts and averages are paveplan's own, as the manual gives them."""
    sections = paveplan.curve(texas=True).tables["sections"]
    ours = {row["id"]: row for row in sections.to_dicts()}
    outcomes, black_base = Counter(), []
    for pavement in tables.PAVEMENTS:
        for section, printed in texas.printed_curves(pavement).items():
            fit = ours[section]
            if fit["rho"] is None:
                outcomes[fit["status"]] += 1
                continue
            traffic, psi = READINGS.filter(id=section).select("million_esal", "psi").to_numpy().T
            theirs = np.sqrt(np.mean((printed.condition(traffic) - psi) ** 2))
            worse = fit["rms_error"] > theirs + 1e-6
            assert not worse or printed.initial < psi.max(), section
            outcomes["worse" if worse else "no worse"] += 1
            if pavement == "black_base":
                black_base.append((fit["rho"], fit["beta"], printed.rho, printed.beta))
    assert outcomes == {"no worse": 105, "worse": 11, "no wear": 20, "too few readings": 18}
    assert np.median(black_base, axis=0) == pytest.approx([1.06, 2.04, 1.58, 0.98], abs=0.02)


@pytest.mark.parametrize(
    ("true", "ends", "residuals"),
    [
        (SCurve(4.3, 1.8, 1.2, 1.6), Ends(5, 0, 4.3), "condition"),
        (SCurve(4.3, 1.8, 1.2, 1.6), Ends(5, 0, 4.3), "log"),
        (SCurve(4.3, 1.8, 1.2, 1.6), Ends(5, 0), "condition"),
        (SCurve(1, 0, 1.19, 2.54), Ends(1, 0, 1, 0), "log"),
        (SCurve(60, 250, 1.5, 2.0), Ends(0, 1000), "condition"),
        (PowerCurve(4.2, 1.5, 3.5, 1.7), Ends(5, 0, None, 1.5), "condition"),
    ],
)
def test_a_known_curve_is_recovered(true, ends, residuals):
    traffic = np.linspace(0.4, 3, 9)
    fit = fit_curve(type(true), traffic, true.condition(traffic), ends, residuals)
    assert vars(fit.curve) == pytest.approx(vars(true), rel=1e-3)
    assert not fit.is_loose


@pytest.mark.parametrize(
    ("psi", "message"), [([4, 3.5, 3], "too few readings"), ([3, 3.2, 3.1, 3.4], "no wear")]
)
def test_readings_that_give_no_curve_say_why(psi, message):
    with pytest.raises(InputError, match=message):
        fit_curve(SCurve, np.arange(1.0, len(psi) + 1), np.array(psi), Ends(5, 0, 4.2))


def test_a_fit_that_runs_out_of_steps_says_so(monkeypatch):
    monkeypatch.setattr("deterioration.curves.least_squares._MAX_EVALUATIONS", 1)
    with pytest.raises(InputError, match="did not converge"):
        fit_curve(SCurve, np.arange(1.0, 6), np.array([4.1, 4, 3.5, 3.1, 3]), Ends(5, 0, 4.2))


def test_table_4_worked_by_hand():
    # TI 52, F/T 30, T 17, PI 20, binder 5 and HPR2 20.4.
    curve = predict(site("black_base")).curve
    assert curve.rho == pytest.approx(-0.6546 - 0.1662 + 0.22495 + 3.063876)
    assert curve.beta == pytest.approx(0.62452 + 0.9498 + 2.34175 + 0.0228 - 1.56655 - 0.659736)
    assert curve.final == pytest.approx(-0.1911 - 0.2635 - 0.1316 + 1.3857 + 1.039788)


@pytest.mark.parametrize("pavement", tables.PAVEMENTS)
def test_both_forms_stay_within_table_1_in_the_reports_districts(pavement, monkeypatch):
    for form in ("arithmetic", "logarithmic"):
        for climate in DISTRICTS:
            prediction = predict(site(pavement, climate))
            assert (prediction.form, prediction.warnings) == (form, ())
        monkeypatch.setitem(tables.ARITHMETIC, pavement, ({"B": -1},) * 3)


@pytest.mark.parametrize(
    ("pavement", "measure", "mean_rho"),
    [("black_base", "alligator_severity", 1.19), ("overlay", "transverse_severity", 85.57)],
)
def test_distress_in_the_reports_districts_is_near_the_mean_of_table_2(pavement, measure, mean_rho):
    rhos = [predict(site(pavement, climate), measure).curve.rho for climate in DISTRICTS]
    assert np.mean(rhos) == pytest.approx(mean_rho, rel=0.1)


def test_a_negative_parameter_falls_back_on_table_5():
    prediction = predict(replace(site("hot_mix"), plasticity_index=70))
    assert prediction.form == "logarithmic"
    assert prediction.curve.beta == pytest.approx(
        30**0.40391 * 17**0.44517 * 12.5**0.04576 * 5**-1.5034
    )


def test_a_site_beyond_the_models_is_warned_of_or_refused():
    hot = replace(site("overlay"), mean_temperature_f=100, freeze_thaw_cycles=80)
    assert "mean_temperature_f 100 is outside 58 to 70" in climate_warnings(hot)[0]
    assert "beta of psi" in predict(hot).warnings[0]
    with pytest.raises(InputError, match="no logarithmic model"):
        predict(site("black_base", DISTRICTS[3]), "longitudinal_severity")
    with pytest.raises(InputError, match="more than 50 °F"):
        predict(replace(site("hot_mix"), mean_temperature_f=45))
