import re
import subprocess
import sys

import numpy as np
import polars as pl
import pytest
from typer.testing import CliRunner

import paveplan
from paveplan.analyses.life import files as outputs
from paveplan.cli import app
from tests.paths import ROOT

MANUAL = (ROOT / "docs" / "life.md").read_text("utf-8")


@pytest.fixture
def run(tmp_path):
    def invoke(*arguments, out=tmp_path / "out"):
        return CliRunner().invoke(app, ["life", *map(str, arguments), "--out", str(out)])

    return invoke


def test_it_needs_no_flags_and_uses_present_prices(run, texas_file, sample, tmp_path):
    done = run(texas_file)
    assert done.exit_code == 0
    assert "consumer price index" in done.output
    assert {path.name for path in (tmp_path / "out").iterdir()} == set(outputs.FILES)
    lives, delays = (pl.read_csv(tmp_path / "out" / name) for name in ("life.csv", "delays.csv"))
    assert lives["id", "remaining_months"].equals(sample.life["id", "remaining_months"])
    np.testing.assert_allclose(delays["savings"], 3.153 * sample.delays["savings"], atol=0.005)


def test_it_runs_in_a_process_that_has_imported_nothing_else(texas_file, tmp_path):
    command = [sys.executable, "-m", "paveplan", "life", texas_file, "--out", tmp_path]
    assert b"1,526,56" in subprocess.run(command, capture_output=True, check=True).stdout


def test_all_faults_come_at_once(run, texas, saved, tmp_path):
    table = texas.drop("dynaflect_mils", "structural_number").with_columns(
        id=pl.Series(["a", "b", "a"]),
        aadt=pl.Series(["many", "-5", None]),
        facility=pl.Series(["multilane", "freway", "two_lane"]),
    )
    (tmp_path / "prices.toml").write_text("[users]\nfuel_per_galon = 3\ntire = [1, 2]\n")
    done = run(saved(table), "--prices", tmp_path / "prices.toml", "--discount-rate", "4")
    assert done.exit_code == 2
    for message in (
        "no column dynaflect_mils, which is needed by surface_treated pavements",
        "no column structural_number, which is needed by asphalt_concrete and overlay pavements",
        "row 4, column id: a is the id of an earlier row",
        "row 2, column aadt: many is not a number",
        "row 3, column aadt: -5 is outside 0 to 1,000,000",
        "row 4, column aadt: this is blank",
        "freway is not known. The nearest is freeway",
        "line 2, users.fuel_per_galon: this key is not known",
        "line 3, users.tire",
        "--discount-rate: 4 means 400% a year",
    ):
        assert message in done.output
    assert not (tmp_path / "out").exists()


def test_columns_that_no_pavement_needs_may_be_absent(texas, saved):
    section = texas.filter(id="burleson").drop("asphalt_in", "overlay_in", "structural_number")
    assert paveplan.life(saved(section)).life["remaining_months"].to_list() == [59]


def test_percentages_may_carry_their_sign(texas, saved, sample):
    signed = texas.with_columns(pl.col("truck_percent", "growth_percent").cast(str) + "%")
    assert paveplan.life(saved(signed), prices="report").life.equals(sample.life)


def test_an_input_is_never_replaced(run, texas, saved, tmp_path):
    done = run(saved(texas, "life.csv"), out=tmp_path)
    assert done.exit_code == 2
    assert pl.read_csv(tmp_path / "life.csv").equals(texas)


def test_the_page_escapes_ids(texas, saved, tmp_path):
    result = paveplan.life(saved(texas.with_columns(id="<b>" + pl.col("id"))))
    page = paveplan.write_outputs(result, tmp_path)["life.html"].read_text("utf-8")
    assert "&lt;b&gt;panhandle" in page
    assert "<b>" not in page


def test_the_manuals_price_file(texas_file, tmp_path):
    (tmp_path / "prices.toml").write_text(re.findall("```toml\n(.*?)```", MANUAL, re.S)[0], "utf-8")
    prices = paveplan.life(texas_file, prices=tmp_path / "prices.toml").prices
    assert prices.users.fuel_per_gallon == 3.1
    assert prices.work.fill_cracks == pytest.approx(1000 * 3.153 * 1.05)
    assert prices.upkeep_factors["us_state"] == 0.316


def test_the_manual_names_every_column(sample):
    columns = {*sample.life.columns, *sample.delays.columns, *sample.vehicle_savings.columns}
    assert not [name for name in columns if f"`{name}`" not in MANUAL]


def test_the_manuals_bugs_give_the_printed_ratio(run, texas_file, tmp_path):
    """66.31 is in Table 27A of the report."""
    page = (ROOT / "docs" / "validation.md").read_text("utf-8")
    (tmp_path / "bugs.toml").write_text(re.findall("```toml\n(.*?)```", page, re.S)[0], "utf-8")
    run(texas_file, "--prices", tmp_path / "bugs.toml")
    ratio = pl.read_csv(tmp_path / "out" / "life.csv")["savings_cost_ratio"][0]
    assert ratio == pytest.approx(66.31, abs=0.005)


def test_a_price_set_is_known_in_any_case_and_a_misspelt_one_is_explained(run, texas_file):
    assert "dollars of about 1982" in run(texas_file, "--prices", "Report").output
    assert "Give present, report or a price file" in run(texas_file, "--prices", "reprot").output


def test_concrete_is_not_offered_the_name_of_asphalt(run, texas, saved):
    printed = run(saved(texas.with_columns(pavement=pl.lit("concrete")))).output
    assert "nearest" not in printed
    assert "or leave the row out" in printed


def test_axles_on_one_truck_are_not_taken_for_those_on_100(run, texas_file, tmp_path):
    axles = tmp_path / "axles.csv"
    axles.write_text("axle,load_kips,axles_per_100_trucks\nsingle,18,1.5\ntandem,34,1\n")
    assert "under one axle a truck" in run(texas_file, "--axle-loads", axles).output


def test_growth_given_as_a_share_and_overdue_work_are_pointed_out(run, texas, saved):
    printed = run(saved(texas.with_columns(growth_percent=0.035))).output
    assert "3 sections, most often for growth_percent under 0.1" in printed
    assert "A year or more past the end of life: 1 section." in printed


def test_an_ordinary_study_does_not_load_the_equations(cases):
    code = (
        "import sys; from paveplan import load_study; load_study(sys.argv[1]); "
        "print([name for name in sys.modules if name.startswith('deterioration.texas')])"
    )
    command = [sys.executable, "-c", code, cases / "hamlet" / "study.toml"]
    assert subprocess.run(command, capture_output=True, check=True).stdout.strip() == b"[]"
