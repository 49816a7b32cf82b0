"""A stored work plan outlives 1 January. Its expected figures are those of the run that made it."""

import shutil
from pathlib import Path

import polars as pl
import pytest

import paveplan
from paveplan.read.study.start_year import next_year
from tests.files import read_summary

LAST_YEAR = next_year() - 1
STUDY = 'budget = "30k"\nyears = 4\n[inventory]\nfile = "roads.csv"\n'


@pytest.fixture
def stored(run):
    """The summary of a plan made a year ago. Its ratings are dated, so the first year matters."""
    pl.read_csv("roads.csv").with_columns(survey_year=LAST_YEAR - 2).write_csv("roads.csv")
    Path("study.toml").write_text(STUDY)

    def make(arguments="study.toml"):
        run(f"plan {arguments} --start-year {LAST_YEAR} --out stored --gap 5%")
        return read_summary("stored")

    return make


def is_same(summary, stored):
    return summary["years"][0]["year"] == LAST_YEAR and summary["benefit"] == pytest.approx(
        stored["benefit"]
    )


@pytest.mark.parametrize("study", ["study.toml", "roads.csv --budget 30k --years 4"])
def test_evaluate_keeps_the_figures(run, stored, study):
    made = stored(study)
    shutil.copyfile("stored/plan.xlsx", "moved.xlsx")
    for plan in ("stored/work_plan.csv", "moved.xlsx"):
        assert f"starts in {LAST_YEAR}" in run(f"evaluate {study} {plan}").stdout
        assert is_same(read_summary(), made)


def test_a_plan_with_no_job_in_its_first_year(run, stored):
    made = stored("study.toml --budget 0,30k,30k,30k")
    run("evaluate study.toml stored/work_plan.csv")
    assert is_same(read_summary(), made)


def test_python_takes_a_loaded_study_back_to_the_plan(stored):
    made, study = stored(), paveplan.load_study("study.toml")
    table = pl.read_csv("stored/work_plan.csv")
    assert paveplan.evaluate(study, table).benefit == pytest.approx(made["benefit"])
    years = paveplan.risk(study, table, runs=20, condition=50, by=LAST_YEAR, jobs=1).years
    assert years["mean_condition"].to_list() == pytest.approx(
        [year["mean_condition"] for year in made["years"]]
    )


def test_rules_that_name_the_year_gone_by_still_load(run, stored):
    Path("study.toml").write_text(f'{STUDY}[spending.cap]\nmost = "25k"\nto_year = {LAST_YEAR}\n')
    made = stored()
    run("evaluate study.toml stored/work_plan.csv")
    assert is_same(read_summary(), made)
    run(f"risk study.toml stored/work_plan.csv --runs 20 --condition 50 --by {LAST_YEAR} --out r")


def test_a_committed_plan_keeps_its_first_year_and_its_jobs(stored):
    made = stored()
    Path("study.toml").write_text(f'{STUDY}[committed.all]\nfile = "stored/work_plan.csv"\n')
    problem = paveplan.load_study("study.toml").problem
    assert problem.start_year == LAST_YEAR
    assert (problem.rules.committed >= 0).sum() == made["jobs"]


def test_a_stated_year_is_never_moved(run, stored):
    stored()
    said = run(f"evaluate study.toml stored/work_plan.csv --start-year {LAST_YEAR + 1}", 2).output
    assert "is not a year of the study" in said


def test_a_mistyped_year_is_refused_and_moves_nothing(run, stored):
    rows = [f"R{n},{year},chip_seal" for n, year in enumerate([2007, *[LAST_YEAR + 1] * 2], 6)]
    Path("typed.csv").write_text("\n".join(["section_id,year,treatment", *rows]))
    assert "2007 is not a year of the study" in run("evaluate study.toml typed.csv", 2).output
