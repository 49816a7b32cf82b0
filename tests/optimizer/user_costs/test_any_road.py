"""Costs beyond the printed sample. Expected values are by hand from the report."""

import numpy as np
import polars.selectors as cs

MONEY = cs.ends_with("savings", "_cost", "_worth", "_upkeep")


def test_all_money_is_in_proportion_to_length(sample, changed):
    longer = changed(length_mi=2.5).delays
    np.testing.assert_allclose(longer.select(MONEY), 2.5 * sample.delays.select(MONEY).to_numpy())


def test_speeds_between_the_tables_are_interpolated(changed):
    low, middle, high = (changed(speed_mph=speed).delays for speed in (40, 42.5, 45))
    np.testing.assert_allclose(
        middle["tires_savings"], (low["tires_savings"] + high["tires_savings"]) / 2
    )


def test_speeds_beyond_the_tables_work_and_are_flagged(sample, changed):
    fast, slow = changed(speed_mph=75), changed(speed_mph=3)
    np.testing.assert_allclose(fast.delays["time_savings"], sample.delays["time_savings"] * 55 / 75)
    assert slow.delays["time_savings"].max() == 0
    assert set(fast.life["flags"]) == set(slow.life["flags"]) == {"speed_mph outside 5 to 55"}
