"""Beyond the printed sample. Expected values are by enumeration, or by hand from the report."""

import numpy as np
import polars as pl
import polars.selectors as cs
import pytest

import paveplan
from deterioration.texas.axle_loads import esal_per_axle
from deterioration.texas.traffic import Loading
from paveplan.read.cases.life.reading import LIMITS


@pytest.mark.parametrize("growth", [0.01, 0.003, 0.0, -0.001, -0.02])
def test_months_agree_with_adding_up_month_by_month(growth):
    totals = np.cumsum(np.maximum(0, 500 * (1 + growth * np.arange(1200))))
    loads = np.array([1, 499, 501, 9_999, 12_345, 200_001, 1e9])
    loading = Loading(np.full(7, 500.0), np.full(7, growth))
    expected = np.minimum(np.searchsorted(totals, loads) + 1, 1200)
    assert loading.months_to_carry(loads).tolist() == expected.tolist()
    assert loading.esal_in_months(90)[0] == pytest.approx(totals[89], rel=1e-3)


def test_a_composite_pavement_takes_its_own_rescaling(sample, changed, texas, saved):
    """Its life ends as longitudinal area reaches a rating of 2, with ρ and β at their limits."""
    section = texas.filter(id="southeast").with_columns(pavement=pl.lit("Composite"))
    life_esal = paveplan.life(saved(section)).life["life_esal"][0]
    assert life_esal == pytest.approx(
        1e6 * (0.130989 + 0.372461 * 1.8) / (-np.log(0.33)) ** (1 / 2.21)
    )


def test_range_flags_are_by_section(texas, saved):
    cold = texas.with_columns(mean_temperature_f=pl.Series([58.2, 20, 67.4]))
    lives = paveplan.life(saved(cold)).life
    flags = "mean_temperature_f outside 54 to 76; life under a year"
    assert lives["flags"].to_list() == [None, flags, None]
    assert "alligator_area rho" in lives["held_at_limits"][1]


def test_without_trucks_only_the_cracks_of_time_end_a_life(changed):
    lives = changed(truck_percent=0).life
    assert lives["life_months"][:2].to_list() == [1200, 1200]
    assert "too few loads" in lives["flags"][0]
    assert 60 < lives["life_months"][2] < 300


@pytest.mark.parametrize("rate", [0.0, -0.1, 0.5])
def test_every_allowed_input_gives_finite_figures(saved, rate):
    random, count = np.random.default_rng(1), 2000
    columns = {
        name: np.where(
            random.random(count) < 0.4, random.choice(ends, count), random.uniform(*ends, count)
        )
        for name, ends in LIMITS.items()
    }
    table = pl.DataFrame(columns).with_columns(
        id=pl.int_range(count),
        pavement=random.choice(
            ["asphalt_concrete", "overlay", "composite", "surface_treated"], count
        ),
        highway=pl.lit("FM"),
        facility=pl.lit("Two-lane"),
    )
    table = table.filter(pl.col("growth_percent") * pl.col("age_months") > -1000)
    result = paveplan.life(saved(table), discount_rate=rate)
    assert result.life["id"].to_list() == table["id"].cast(str).to_list()
    for figures in (result.life.select(cs.float()), result.delays.select(cs.float())):
        assert np.isfinite(figures.to_numpy()).all()
        assert figures.to_numpy().min() >= -1e-6
    assert result.delays.select(pl.col("psi").diff().over("id").max()).item() <= 0


def test_axle_factors_are_those_of_table_e4():
    assert esal_per_axle("single", [18, 19, 2, 80]) == pytest.approx(
        [1, 1.285, 0.002 / 16, 42.79 * 16]
    )
    assert esal_per_axle("tandem", [32, 45]) == pytest.approx([0.76, 3.86])


def test_own_axle_loads_and_truck_factors(texas, saved):
    axles = pl.DataFrame(
        {"axle": ["Single", "tandem"], "load_kips": [18, 32], "axles_per_100_trucks": [100, 50]}
    )
    sections = saved(texas.with_columns(esal_per_truck=pl.Series([None, 2.0, None])))
    lives = paveplan.life(sections, axle_loads=saved(axles, "axles.csv")).life
    trucks = texas["aadt"] * texas["truck_percent"] * texas["lane_percent"] / 1e4 * 365 / 12
    np.testing.assert_allclose(lives["esal_per_month"] / trucks, [1.38, 2, 1.38])


def test_traffic_that_wears_a_road_out_within_a_year_is_flagged(texas, saved):
    life = paveplan.life(saved(texas.with_columns(aadt=300_000))).life
    assert life["flags"].to_list() == ["life under a year"] * 3
