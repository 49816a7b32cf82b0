"""Copies and work, which are put into generated surveys on purpose and must be found again."""

import numpy as np
import polars as pl
import pytest

import paveplan
from tests.deterioration.surveys.generated import curve, known_chain, surveys


def test_a_copied_survey_changes_nothing(saved, small):
    copy = small.filter(year=2007).with_columns(year=pl.col("year") + 1)
    plain = paveplan.calibrate(saved(small))
    result = paveplan.calibrate(saved(pl.concat([small, copy])))
    assert result.pair_counts["copied"] == 300
    assert result.families.equals(plain.families)
    assert any("300 ratings of 2008" in sentence for sentence in result.left_out)
    assert paveplan.calibrate("surveys.csv", keep_unchanged=True).pair_counts["copied"] == 0


def test_ratings_carried_over_for_half_the_network_are_found(saved):
    chain = known_chain(0.5, np.linspace(100, 0, 21))
    table = surveys(chain, 8000, gaps=(3,), noise=2, rounds=2)
    first, second = table.partition_by("year")
    is_stale = np.arange(8000) % 2 == 0
    second = second.with_columns(condition=np.where(is_stale, first[:, 2], second[:, 2]))
    result = paveplan.calibrate(saved(pl.concat([first, second])))
    assert result.pair_counts["copied"] == pytest.approx(4000, rel=0.05)
    assert curve(result.chains["all_roads"]) == pytest.approx(curve(chain), abs=2)


def test_unchanged_ratings_on_a_coarse_scale_are_real(saved):
    table = surveys(known_chain(0.08), 1000, gaps=(1,))
    odd = pl.DataFrame({"id": "odd", "year": [2005, 2006], "condition": [80.0, 79.5]})
    result = paveplan.calibrate(saved(pl.concat([table, odd])))
    assert result.pair_counts["copied"] == 0
    assert len(result.chains["all_roads"].states) == 11


def test_work_is_detected_from_rises(saved):
    chain = known_chain(0.5, np.linspace(100, 0, 21))
    table = surveys(chain, 5000, noise=2).sort("id", "year")
    is_last = pl.col("id") != pl.col("id").shift(-1)
    rebuilt = (is_last & (pl.col("condition").shift() < 50)).fill_null(False)
    treated = table.with_columns(condition=pl.when(rebuilt).then(98.0).otherwise("condition"))
    result = paveplan.calibrate(saved(treated))
    assert result.pair_counts["detected_work"] == pytest.approx(len(table.filter(rebuilt)), abs=20)
    assert curve(result.chains["all_roads"]) == pytest.approx(curve(chain), abs=2)


def test_a_history_finds_work_that_no_rise_shows(saved, small):
    ratings = {"sealed": (80, 80, 70), "paved": (50, 40, 100), "unclear": (80, 70, 70)}
    rows = [
        (name, year, float(rating))
        for name, three in ratings.items()
        for year, rating in zip((2005, 2007, 2009), three, strict=True)
    ]
    table = pl.concat([small, pl.DataFrame(rows, small.schema, orient="row")])
    jobs = pl.DataFrame({"Section ID": list(ratings), "Work date": ["6/30/2006", "2007", "2007"]})
    result = paveplan.calibrate(saved(table), history=saved(jobs, "jobs.csv"))
    assert result.pairs.filter(use="recorded_work").select("id", "year_before").rows() == [
        ("paved", 2007),
        ("sealed", 2005),
        ("unclear", 2005),
        ("unclear", 2007),
    ]


def test_the_limit_on_rises_can_be_set(saved, small):
    risen = pl.DataFrame({"id": "up", "year": [2005, 2007], "condition": [60.0, 80.0]})
    name = saved(pl.concat([small, risen]))
    assert paveplan.calibrate(name).pair_counts["detected_work"] == 1
    assert paveplan.calibrate(name, largest_rise=20).pair_counts["detected_work"] == 0


def test_a_curve_from_new_says_that_no_section_was_new(saved, small):
    def warns(table):
        return any("curve from new" in text for text in paveplan.calibrate(saved(table)).warnings)

    assert warns(small.filter(pl.col("condition") <= 90))
    assert not warns(small)
