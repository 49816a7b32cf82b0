"""Expected values are Brademeyer's (1975) unless a test names another source."""

from dataclasses import replace

import numpy as np
import pytest

from deterioration.layered.creep import Material, Series
from deterioration.layered.damage import Fatigue
from deterioration.layered.elastic import Geometry, Point, elastic_response
from deterioration.layered.loads import Climate, Peak, growing, peak, rutting_share
from deterioration.layered.response import Response, static_responses
from deterioration.layered.rutting import Deflection
from deterioration.layered.serviceability import expected_life_years
from deterioration.layered.transitions import transition_matrices
from paveplan.read.cases.structure.read import example_path, read_case


def test_all_20_years_of_appendix_l(thesis, appendix_l):
    years = thesis.years.filter(design="printed")[1:]
    for name in appendix_l.columns[:10]:
        # The thesis rounded each year's traffic to four figures.
        expected = pytest.approx(appendix_l[name].to_numpy(), rel=5e-4, abs=5e-4 * (name == "psi"))
        assert years[name].to_numpy() == expected, name
    assert years["reliability"].to_numpy() == pytest.approx(appendix_l["reliability"], abs=5e-5)
    states = thesis.states.filter(design="printed")["probability"].to_numpy().reshape(21, 10)
    assert states[1:] == pytest.approx(appendix_l[:, 11:].to_numpy(), abs=5e-5)
    assert states[0, :5] == pytest.approx([0.79872, 0.16326, 0.03467, 0.00322, 0.00013], abs=2e-5)


def test_the_printed_strain_and_life(thesis):
    design = thesis.designs.row(0, named=True)
    assert design["microstrain"] == pytest.approx(375.57, abs=0.01)
    assert design["expected_life_years"] == pytest.approx(3.499, abs=5e-4)
    assert thesis.seasons["microstrain_sd"][0] ** 2 == pytest.approx(22491, rel=1e-4)


def life(case, design, traffic):
    scale = case.serviceability
    return expected_life_years(scale.reliability(*scale.moments(design.distress(traffic))))


@pytest.mark.parametrize(
    ("length_in", "lives"),
    [
        (100, (3.87, 3.50, 6.94, 5.53)),
        (250, (9.09, 7.20, 14.38, 10.52)),
        (400, (11.56, 8.86, 16.91, 12.52)),
    ],
)
def test_table_5_3_from_the_printed_series(thesis_case, length_in, lives):
    wear = thesis_case.designs["printed"].wear
    wear = replace(wear, rutting=replace(wear.rutting, correlation_length_in=length_in))
    traffic = [growing(first, growth, 20) for first in (1000, 500) for growth in (0, 0.1)]
    assert [life(thesis_case, wear, one) for one in traffic] == pytest.approx(lives, abs=0.006)


def test_secant_moduli_come_within_5_percent_of_the_printed_deflections():
    compliances = [
        [1.709e-6, 2.34e-5, 2.06e-4],
        [1.22e-5, 2.34e-5, 2.67e-4],
        [4e-5, 2.34e-5, 4.5e-4],
    ]
    found = elastic_response(Geometry((3, 4), (0.5,) * 3, 6), compliances, [Point(0, 0)])
    assert found[:, 0, 0] == pytest.approx([0.6453102e-3, 0.917298e-3, 1.533971e-3], rel=0.05)


def test_the_documented_differences_of_the_whole_chain(thesis, thesis_case):
    """These are paveplan's own figures, as docs/validation.md gives them."""
    row, first = thesis.designs.row(1, named=True), thesis.years.filter(design="layers")[1]
    assert row["deflection_in"] == pytest.approx(0.0453, abs=5e-5)
    assert row["microstrain"] == pytest.approx(338, abs=0.5)
    assert row["expected_life_years"] == pytest.approx(3.59, abs=0.005)
    assert first["damage"][0] == pytest.approx(0.383, abs=5e-4)
    rates = np.array([5, 0.5, 0.05, 5e-3, 5e-4, 5e-5, 0])
    surface = np.array([-7.168695, -9.443669, -6.708797, -10.17516, -4.795147, -0.7115304, 40])
    subgrade = np.array([-49.12046, -37.58748, -44.75471, -37.07409, -52.5564, -27.27285, 450])
    printed_fits = [
        Material(Series(rates, surface * 1e-6), creep_cv=0.5),
        thesis_case.designs["layers"].materials["base"],
        Material(Series(rates, subgrade * 1e-6), creep_cv=0.6),
    ]
    solved = static_responses(Geometry((3, 4), (0.5,) * 3, 6), printed_fits, [Point(0, 3)])
    strain = peak(solved[0]["radial_strain"], thesis_case.load, Climate())
    assert strain.mean * 1e6 == pytest.approx(344, abs=0.5)
    # The thesis passes the held strain through a series with no rate above 5 a second.
    times = [0.03, 0.1, 0.2, 0.5, 1, 2, 5, 10, 100, 1e3, 1e4, 1e5]
    held = solved[0]["radial_strain"].held(times)[1]
    refit = Series(rates, np.linalg.lstsq(np.exp(-np.outer(times, rates)), held)[0])
    coarse = peak(Response.from_series(refit, 0), thesis_case.load, Climate())
    assert coarse.mean * 1e6 == pytest.approx(390, abs=0.5)


def test_thicker_stiffer_and_more_uniform_pavements_last_longer():
    even = {"like": "thin"} | {
        layer: {"creep_cv": 0.3} for layer in ("surface", "base", "subgrade")
    }
    case = read_case(example_path("designs"), {"designs": {"even": even}})
    lives = {name: life(case, one.wear, case.loads_per_day) for name, one in case.designs.items()}
    assert lives["thin"] < lives["thicker"] < lives["thickest"]
    assert lives["thin"] < min(lives["stiffer"], lives["uniform"], lives["even"])
    found = [lives[name] for name in ("thin", "thicker", "thickest", "uniform")]
    assert found == pytest.approx([3.87, 6.70, 14.68, 9.09], rel=0.06)


def test_like_seasons_are_one_season_and_heat_deepens_ruts(thesis_case):
    design, traffic = thesis_case.designs["printed"], thesis_case.loads_per_day

    def distress(*temperatures):
        load, climate = thesis_case.load, Climate(temperatures)
        held, strain = design.responses.values()
        deflection = Deflection(held, peak(held, load, climate), load, climate)
        wear = replace(design.wear, deflection=deflection, strain=peak(strain, load, climate))
        return wear.distress(traffic)

    assert np.array(distress(70, 70, 70, 70)) == pytest.approx(np.array(distress(70)))
    assert distress(50).rut_in[-1] < distress(50, 90).rut_in[-1] < distress(90).rut_in[-1]


def test_wandering_wheels_rut_as_equation_3_2_says():
    assert rutting_share(0.7, 3) == pytest.approx(0.8)


def test_an_uncertain_fatigue_law_agrees_with_simulation():
    a, b, c = np.random.default_rng(2).normal(size=(3, 400_000))
    exponent = 3.6 * (1 + 0.01 * (0.6 * a + 0.8 * b))
    damage = (3e-4 * (1 + 0.02 * c)) ** exponent / (5e-7 * (1 + 0.1 * a))
    fatigue = Fatigue(*np.array([[5e-7], [3.6], [0.1], [0.01]]), correlation=0.6)
    mean, sd = fatigue.damage_per_load(Peak(*np.array([[3e-4], [6e-6], [6e-6]])))
    assert mean == pytest.approx(damage.mean(), rel=0.01)
    assert sd == pytest.approx(damage.std(), rel=0.15)


def test_transitions_carry_each_years_states_to_the_next(thesis):
    states = thesis.states.filter(design="printed")["probability"].to_numpy().reshape(21, 10)
    matrices = np.zeros((20, 10, 10))
    for _, year, start, end, chance in thesis.transitions.filter(design="printed").rows():
        matrices[year - 1, start - 1, end - 1] = chance
    assert matrices.sum(axis=2) == pytest.approx(1)
    assert np.einsum("yi,yij->yj", states[:-1], matrices) == pytest.approx(states[1:], abs=1e-12)


def test_a_narrow_state_is_shared_out_by_length_as_in_appendix_j():
    edges = np.array([3.02, 3.01, 3.0, 2.99, 2.98])
    # The state from 3.00 to 3.01 is stretched to run from 2.995 to 3.015.
    matrix = transition_matrices(edges, np.array([3.0, 2.995]), np.array([1.0, 4.0]))[0]
    assert matrix[2] == pytest.approx([0, 0.25, 0.5, 0.25, 0, 0], abs=1e-4)
