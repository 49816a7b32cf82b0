"""Expected values are from the table or equation that each test names."""

import numpy as np
import pytest
from scipy import stats

from deterioration.survival import road_test
from deterioration.survival.distributions import InverseWeibull, Weibull
from deterioration.survival.from_histories import lives_from_curves, lives_from_readings
from deterioration.survival.survivor_fit import fit_survivor, shape_interval
from deterioration.survival.texas_tables import (
    PRINTED_PSI_SURVIVORS,
    PSI_SURVIVORS,
    SERVICE_LIVES,
)
from paveplan.read.cases.fitting import texas


def as_the_report_fits(curves, critical):
    lives = lives_from_curves(curves, critical, 7)
    life = fit_survivor(lives[lives.exact]).life
    return 1 / life.scale, life.shape


def service_life(name):
    return InverseWeibull(SERVICE_LIVES[name].rho_million_esal, SERVICE_LIVES[name].beta)


@pytest.mark.parametrize(
    ("pavement", "critical", "expected"),
    [
        ("black_base", 1, (0.276, 2.111)),
        ("black_base", 2, (0.371, 1.515)),
        ("black_base", 3, (0.529, 1.410)),
        ("hot_mix", 1, (0.423, 1.363)),
        ("hot_mix", 2, (0.529, 1.486)),
        ("hot_mix", 3, (0.599, 1.078)),
        ("overlay", 2, (0.339, 1.231)),
        ("overlay", 3, (0.512, 1.210)),
    ],
)
def test_table_9_of_284_5_with_each_section_counted_once(pavement, critical, expected):
    curves = texas.printed_curves(pavement).values()
    assert as_the_report_fits(curves, critical) == pytest.approx(expected, abs=0.001)
    assert PSI_SURVIVORS[pavement][critical] == expected


def test_overwriting_the_input_as_program_2_does_gives_table_9_as_printed():
    curves = list(texas.printed_curves("black_base").values())
    for critical, printed in PRINTED_PSI_SURVIVORS["black_base"].items():
        assert as_the_report_fits(curves, critical) == pytest.approx(printed, abs=0.001)
        kept = [curve for curve in curves if 0 < curve.life(critical) < 7]
        curves[: len(kept)] = kept


@pytest.mark.parametrize(
    ("name", "mean", "median", "mode", "p10", "p90"),
    [
        ("asphalt_us_state", 1.0940, 0.4260, 0.23, 0.1771, 1.6889),
        ("asphalt_interstate", 1.4922, 1.2143, 0.95, 0.7896, 2.3862),
        ("overlay_interstate", 1.7617, 1.3989, 1.08, 0.8848, 2.8706),
        ("overlay_on_flexible_us_state", 1.2715, 0.1842, 0.07, 0.0625, 1.0054),
        # Printed with a median of 0.2742, and percentiles of 1.1265 and 0.0848.
        ("overlay_on_concrete_us_state", 0.6690, 0.292, 0.16, 0.1265, 1.0848),
        ("single_treatment_us_state", np.inf, 0.0448, 0.02, 0.0134, 0.2984),
        ("multiple_treatment_us_state", 0.7783, 0.0571, 0.03, 0.0183, 0.3415),
        ("single_treatment_farm_to_market", 0.04591, 0.0077, 0.005, 0.0027, 0.0410),
        # The mode and the 10th percentile are printed in each other's place.
        ("multiple_treatment_farm_to_market", np.inf, 0.0074, 0.006, 0.0021, 0.0542),
    ],
)
def test_table_3_of_325_1f(name, mean, median, mode, p10, p90):
    life = service_life(name)
    assert life.quantile([0.5, 0.1, 0.9]) == pytest.approx((median, p10, p90), abs=1e-4)
    # Near a beta of 1, its fifth decimal moves the mean by 0.1%.
    assert life.mean == pytest.approx(mean, rel=1e-3)
    # The printed modes are coarse. scipy's density checks them closely below.
    assert life.mode == pytest.approx(mode, abs=0.012)


def test_table_4_of_325_1f():
    gammas = {1.0531: 19.3117, 1.11: 9.6036, 1.1303: 8.1991, 1.3678: 3.3570, 1.4354: 2.9574}
    for beta, printed in (gammas | {2.6206: 1.4484, 2.7889: 1.4014}).items():
        # Beta is printed to four decimals, and the gamma function too.
        low, high = (InverseWeibull(1, beta + rounding).mean for rounding in (5e-5, -5e-5))
        assert low - 1e-3 < printed < high + 1e-3


@pytest.mark.parametrize(
    ("name", "kurtosis", "interval"),
    [
        ("multiple_treatment_farm_to_market", 0.1459, (0.7563, 1.1325)),
        ("single_treatment_us_state", 0.1514, (0.8302, 1.1574)),
        ("multiple_treatment_us_state", 0.1578, (0.8647, 1.2415)),
        ("overlay_on_flexible_us_state", 0.1612, (0.7711, 1.4489)),
        ("single_treatment_farm_to_market", 0.1658, (0.9487, 1.3119)),
        ("asphalt_us_state", 0.1831, (0.9250, 1.8106)),
        ("overlay_on_concrete_us_state", 0.1871, (0.9918, 1.8790)),
        ("overlay_interstate", 0.2223, (1.1195, 4.1217)),
        ("asphalt_interstate", 0.2247, (1.3839, 4.1939)),
    ],
)
def test_tables_5_and_6_of_325_1f(name, kurtosis, interval):
    row = SERVICE_LIVES[name]
    assert service_life(name).percentile_kurtosis == pytest.approx(kurtosis, abs=0.003)
    assert shape_interval(row.beta, row.beta_variance) == pytest.approx(interval, abs=5e-4)


@pytest.mark.parametrize(
    ("kind", "theirs"), [(Weibull, stats.weibull_min), (InverseWeibull, stats.invweibull)]
)
def test_distributions_agree_with_scipy(kind, theirs):
    ours, theirs, at = kind(3.0, 1.7), theirs(1.7, scale=3.0), np.linspace(0.5, 9, 8501)
    assert ours.survival(at) == pytest.approx(theirs.sf(at))
    assert ours.hazard(at) == pytest.approx(theirs.pdf(at) / theirs.sf(at))
    assert (ours.mean, ours.median) == pytest.approx((theirs.mean(), theirs.median()))
    assert ours.mode == pytest.approx(at[theirs.pdf(at).argmax()], abs=1e-3)


def test_prozzi_and_madanat_at_structural_number_3_under_the_standard_axle():
    life = road_test.duration_life(3)
    figures = (life.scale, life.mean, road_test.aasho_life(3))
    assert figures == pytest.approx((265_348, 243_871, 275_456), abs=1)
    equation_22 = 10**5.28 * 4**6.68 * 2**2.62 / 34**3.03
    assert road_test.duration_life(3, 32, 2).scale == pytest.approx(equation_22, rel=0.01)


def test_load_equivalence_follows_the_exponents_of_equations_20_and_22():
    assert road_test.load_equivalence(18, 1) == (1, 1)
    assert road_test.load_equivalence(48, 2) == pytest.approx(
        ((50 / 19) ** 4.79 / 2**4.33, (50 / 19) ** 3.03 / 2**2.62)
    )


def test_the_aasho_curve_is_the_aashto_design_equation_on_the_road_tests_subgrade():
    log_esal = 9.36 * np.log10(5) - 0.20 + np.log10(1.7 / 2.7) / (0.4 + 1094 / 5**5.19)
    assert np.log10(road_test.aasho_curve(4).life(2.5)) == pytest.approx(log_esal, abs=0.005)


def test_readings_bound_a_life_and_a_dip_that_recovers_is_not_a_failure():
    traffic = np.array([1.0, 2, 3])
    histories = [(traffic, np.array(psi)) for psi in ([4, 3, 2], [4, 2, 3], [2, 2, 1])]
    lives = lives_from_readings(histories, 2.5)
    assert (lives.low.tolist(), lives.high.tolist()) == ([2, 3, 0], [3, np.inf, 1])
