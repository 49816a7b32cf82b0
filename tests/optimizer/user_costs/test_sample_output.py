"""Expected values are printed in Garcia-Diaz and Allison (1984): Appendix J, unless said."""

import numpy as np
import polars as pl
import pytest

import paveplan
from deterioration.texas.equations import PAVEMENTS

AMOUNTS = [
    "present_worth",
    "rehabilitation_cost",
    *(
        f"{name}_savings"
        for name in ["fuel", "oil", "tires", "repairs", "depreciation", "time", "upkeep"]
    ),
]
# By year of delay: ratings, PSI, then AMOUNTS.
SAMPLE_OUTPUT = {
    "panhandle": [
        ("1121", 2.43, 4934, 4000, 1280, 5113, 13695, 157751, 24300, 21778, 41328),
        ("1121", 2.37, 6468, 4000, 1295, 5254, 13695, 157751, 24300, 22484, 47447),
        ("1122", 2.31, 10088, 4000, 1312, 5425, 13695, 157751, 24300, 23365, 51873),
        ("2233", 2.26, 65746, 97560, 1325, 5551, 13695, 157751, 24300, 24033, 54526),
        ("2233", 2.22, 58824, 97560, 1333, 5646, 19894, 252606, 32469, 24548, 55885),
        ("2233", 2.20, 52829, 97560, 1340, 5719, 19894, 252606, 32469, 24950, 56515),
    ],
    "southeast": [
        ("222", 3.02, 109769, 109560, 3966, 11479, 23141, 274023, 47244, 58223, 5674),
        ("333", 2.96, 279534, 379739, 4059, 11964, 23141, 274023, 47244, 60579, 11988),
        ("333", 2.91, 183483, 379739, 4125, 12315, 23141, 274023, 47244, 62319, 22497),
        ("333", 2.88, 92042, 379739, 4171, 12571, 23141, 274023, 47244, 63606, 36822),
        ("333", 2.86, 5884, 379739, 4206, 12766, 23141, 274023, 47244, 64594, 52809),
    ],
    "burleson": [
        ("10110", 3.78, 7374, 7200, 70, 174, 115, 1607, 325, 956, 8399),
        ("10110", 3.74, 6211, 7200, 73, 186, 284, 3886, 650, 1000, 11396),
        ("21110", 3.59, 8685, 12240, 82, 223, 284, 3886, 650, 1140, 14313),
        ("21110", 3.44, 7648, 12240, 90, 260, 284, 3886, 650, 1284, 16820),
        ("32221", 3.30, 12447, 28800, 97, 295, 284, 3886, 650, 1430, 18641),
        ("32221", 3.17, 10237, 28800, 104, 329, 489, 7262, 1271, 1575, 19734),
    ],
}
# Tables 27A to 29A, which keep the decimal that the scan of the sample output has lost.
RATIOS = {
    "panhandle": [66.31, 68.06, 69.43, 2.88, 4.02],
    "southeast": [3.87, 1.14],
    "burleson": [1.62, 2.43, 1.68, 1.90, 0.88],
}
GALLONS_PER_1000_MI = np.array([47.9, 139, 153, 168, 202])


@pytest.fixture
def as_printed(texas, saved, tmp_path):
    """A section's delays, with the program's bugs passed in as prices."""

    def run(name, **options):
        section = texas.filter(id=name)
        trucks, lane = section["truck_percent"][0] / 100, section["lane_percent"][0] / 100
        mix = np.array([1 - trucks, *(trucks * np.array([0.14, 0.04, 0.01, 0.81]))])
        by_mean_mpg = 1 / (mix @ (1 / GALLONS_PER_1000_MI)) / (mix @ GALLONS_PER_1000_MI)
        (tmp_path / "bugs.toml").write_text(
            f"""
            based_on = "report"
            users.fuel_per_gallon = {1.2 * lane * by_mean_mpg}
            users.time_per_vehicle_hour = {6 * lane}
            users.depreciable_value = [7501, 8673, {45350 * 0.09 / 0.29}, 48687, 51630]
            upkeep_factors = {{ us_state = 0.382, farm_to_market = 0.316 }}
            """
        )
        return paveplan.life(saved(section), prices=tmp_path / "bugs.toml", **options).delays

    return run


def printed(values, last_digit):
    return pytest.approx(values, abs=last_digit / 2, rel=0.001)


@pytest.mark.parametrize("name", SAMPLE_OUTPUT)
def test_all_17_rows(name, as_printed, texas):
    delays = as_printed(name)
    distresses = PAVEMENTS[texas.filter(id=name)["pavement"][0]].distresses
    for row, (ratings, psi, *amounts) in zip(delays.to_dicts(), SAMPLE_OUTPUT[name], strict=True):
        assert "".join(str(row[distress]) for distress in distresses) == ratings
        assert row["psi"] == pytest.approx(psi, abs=0.005)
        assert [row[column] for column in AMOUNTS] == printed(amounts, 1)
        assert row["savings_cost_ratio"] == pytest.approx(sum(amounts[2:]) / amounts[1], rel=0.001)
    ratios = delays["savings_cost_ratio"].to_list()
    assert ratios[: len(RATIOS[name])] == printed(RATIOS[name], 0.01)


def test_twelve_percent_as_in_table_27b(as_printed):
    delays = as_printed("panhandle", discount_rate="12%")
    first = [4592, 4000, 973, 3888, 10413, 119949, 18477, 16559, 29992]
    assert list(delays[AMOUNTS].row(0)) == printed(first, 1)
    assert delays["savings_cost_ratio"][:5].to_list() == printed(
        [50.06, 51.51, 52.67, 2.19, 3.06], 0.01
    )


def test_the_best_years_are_those_of_chapter_6(sample):
    assert sample.life["best_delay_by_present_worth"].to_list() == [0, 0, 1]
    assert sample.life["best_delay_by_ratio"].to_list() == [2, 0, 1]


def test_the_bugs_are_corrected_by_default(sample):
    row = sample.delays.row(0, named=True)
    assert row["time_savings"] == printed(21778 / 0.4, 1)
    assert row["fuel_savings"] > 1280 / 0.4
    assert row["depreciation_savings"] == printed(25033, 1)
    assert row["upkeep_savings"] == printed(41328 * 0.316 / 0.382, 1)


def test_savings_add_up_by_component_and_by_vehicle(sample):
    now, detail = sample.delays.filter(delay_years=0), sample.vehicle_savings
    parts = [column for column in detail.columns if column.endswith("_savings")]
    by_component = detail.group_by("id", maintain_order=True).agg(pl.col(parts).sum())
    np.testing.assert_allclose(by_component[parts], now[parts])
    vehicles = [f"{name}_savings" for name in detail["vehicle"][:5]]
    np.testing.assert_allclose(detail[parts].sum_horizontal(), now[vehicles].to_numpy().ravel())
    np.testing.assert_allclose(now[[*vehicles, "upkeep_savings"]].sum_horizontal(), now["savings"])
