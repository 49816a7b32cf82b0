"""Rolling a study forward. Expected values are worked by hand, or are the old plan's forecast."""

import tomllib
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import paveplan
from tests.files import snapshot

RULED = """\
# The town's study
title = "Town"
start_year = "2027"  # the fiscal year
budget = [
  "90k",  # first
  "80k",  # second
  "70k",  # third
  "60k",
]

[inventory]
file = "roads.csv"

[treatments.seal]
cost = "2.50"  # from the bids
setup_cost = "1k"
gain = 8
condition = [50, 90]

[funds.state]
amount = ["10k", "20k", "30k", "40k"]

[spending.listed]
most = ["50k", "40k", "30k"]
from_year = 2027
to_year = 2029

[spending.late]
most = ["45k", "35k"]
from_year = 2029

[spending.grant]
most = "90k"
in_total = true
to_year = 2029

[spending.first]  # only the first year
most = "85k"
to_year = 2027

# About the floors
[floors.main]
mean_condition = 10
from_year = 2029

[committed.promised]
ids = ["R5"]
year = 2027
treatment = "seal"

[blocked]
over = { ids = ["R1"], to_year = 2027 }
main = { ids = ["R2"], from_year = 2026, to_year = 2028 }

[scenarios.cut]
budget_factor = { "2027-2028" = 0.5, "4" = 0.9 }
treatments.seal.cost = 5

[scenarios.longer]
spending.first.to_year = 2028

[scenarios.sooner]
spending.listed = { most = "50k", to_year = 2027 }
"""


def values_of(path):
    return tomllib.loads(Path(path).read_text("utf-8"))


@pytest.fixture
def rolled(run):
    Path("study.toml").write_text(RULED)
    said = run("roll study.toml --prices 8%").stdout
    return values_of("study_2028.toml"), said


def test_amounts_and_rules_stay_with_their_calendar_years(rolled):
    study, said = rolled
    assert study["start_year"] == 2028
    assert study["budget"] == ["80k", "70k", "60k", "60k"]
    assert study["funds"]["state"]["amount"] == ["20k", "30k", "40k", "40k"]
    assert study["spending"] == {
        "listed": {"most": ["40k", "30k"], "from_year": 2028, "to_year": 2029},
        "late": {"most": ["45k", "35k", "35k"], "from_year": 2029},
        "grant": {"most": 60_000, "in_total": True, "to_year": 2029},
    }
    assert study["floors"]["main"]["from_year"] == 2029
    assert study["blocked"] == {"main": {"ids": ["R2"], "from_year": 2028, "to_year": 2028}}
    assert "committed" not in study
    assert (study["treatments"]["seal"]["cost"], study["treatments"]["seal"]["setup_cost"]) == (
        2.7,
        1080,
    )
    for caution in ("committed.promised ended", "spending.grant.most is a total", "No --history"):
        assert caution in said


def test_scenarios_are_rolled_as_studies(rolled):
    study, said = rolled
    assert study["scenarios"] == {
        "cut": {"budget_factor": {"2028": 0.5, "3-4": 0.9}, "treatments": {"seal": {"cost": 5.4}}},
        "longer": {"spending": {"first": {"most": "85k", "to_year": 2028}}},
    }
    assert "scenarios.sooner is left out" in said


def test_comments_are_kept_and_lapsed_rules_become_comments(rolled):
    text = Path("study_2028.toml").read_text("utf-8")
    for kept in (
        "# The town's study\n",
        "start_year = 2028  # the fiscal year\n",
        '"80k",  # second\n',
        "cost = 2.7  # from the bids\n",
        '# [spending.first]  # only the first year\n# most = "85k"\n',
        "# About the floors\n[floors.main]\n",
    ):
        assert kept in text


def test_it_rolls_until_every_dated_rule_has_lapsed(rolled, run):
    for year in (2028, 2029, 2030):
        run(f"roll study_{year}.toml --prices 8%")
    problem = paveplan.load_study("study_2031.toml").problem
    assert problem.start_year == 2031
    assert problem.treatments[0].cost == pytest.approx(2.5 * 1.08**4)
    assert [rule.name for rule in problem.rules.spending] == ["late"]
    assert set(problem.sections.survey_age_years) == {4}


def build(result, year, name):
    """Save the plan with that year's jobs marked done."""
    done = pl.when(pl.col("year") == year).then(pl.lit("done"))
    result.work_plan.with_columns(status=done).write_csv(name)
    return result.work_plan.filter(pl.col("year") > year)


def test_the_rest_of_a_plan_keeps_its_costs_and_forecast_for_two_years(here):
    """With the default treatments, whose prices are in no file, and every rate at work."""
    rates = "inflation_rate = 0.03\ntraffic_growth = 0.02\nstart_year = 2027\nyears = 8\n"
    Path("s.toml").write_text(f'budget = "40k"\n{rates}[inventory]\nfile = "roads.csv"\n')
    first = result = paveplan.plan(paveplan.load_study("s.toml"), gap=0.05, jobs=1)
    path = "s.toml"
    for year in (2027, 2028):
        rest = build(result, year, f"built_{year}.csv")
        (path,) = paveplan.write_outputs(
            paveplan.roll(path, history=f"built_{year}.csv"), here
        ).values()
        result = paveplan.evaluate(paveplan.load_study(path, years=2034 - year), rest)
        for column in ("cost", "condition_before", "condition_after"):
            assert result.work_plan[column].to_list() == pytest.approx(rest[column].to_list())
    old, new = first.study.problem, result.study.problem
    assert first.work_plan.filter(pl.col("year") < 2029).height > 0 < result.work_plan.height
    assert new.sections.travel == pytest.approx(old.sections.travel * 1.02**2)
    assert new.families[0].user_cost == pytest.approx(old.families[0].user_cost * 1.03**2)
    assert values_of(path)["history"]["file"] == ["built_2027.csv", "built_2028.csv"]


@pytest.mark.parametrize("init", ["init", "init sections.csv"])
def test_a_study_from_init_rolls_twice_and_raises_every_price(run, init):
    Path("roads.csv").rename("sections.csv")
    run(f"{init} --start-year 2027")
    run("roll study.toml --prices 10%")
    run("roll study_2028.toml --prices 0.1 --budget 3M")
    old, new = (paveplan.load_study(name).problem for name in ("study.toml", "study_2029.toml"))
    for price in ("cost", "setup_cost"):
        before, after = ([getattr(t, price) for t in each.treatments] for each in (old, new))
        assert after == pytest.approx(1.21 * np.array(before))
    assert (new.start_year, new.years, new.budget[0]) == (2029, old.years, 3e6)
    comments = [line for line in Path("study.toml").read_text("utf-8").split("\n") if "#" in line]
    text = Path("study_2029.toml").read_text("utf-8")
    assert [line for line in comments if line[line.index("#") :] not in text] == []


def test_an_undated_survey_grows_older_and_a_dated_one_keeps_its_date(run):
    run("init roads.csv --start-year 2027")
    Path("windshield.csv").write_text("id,PCI\nR1,40\n")
    Path("van_2028.csv").write_text("id,PCI\nR2,45\n")
    run("roll study.toml --survey windshield.csv --survey van_2028.csv")
    run("roll study_2028.toml --survey windshield.csv")
    sections = paveplan.load_study("study_2029.toml").problem.sections
    assert sections.survey_age_years[:3].tolist() == [2, 2, 1]
    assert sections.condition[:3].tolist() == [35, 40, 45]


def test_an_inventory_dated_by_its_column_is_not_made_younger(run):
    Path("roads.csv").write_text(Path("roads.csv").read_text().replace("PCI", "PCI_2022"))
    run("init roads.csv --start-year 2027")
    before = paveplan.load_study("study.toml").problem.sections.survey_age_years
    run("roll study.toml")
    after = paveplan.load_study("study_2028.toml").problem.sections.survey_age_years
    assert after.tolist() == (before + 1).tolist()


def test_another_folder_gets_its_own_paths(run):
    Path("done.csv").write_text("section_id,year,treatment\nS000001,2027,Own seal\n")
    name = paveplan.load_study("hamlet/study.toml").problem.treatments[0].name
    run(f"roll hamlet/study.toml --history done.csv --history-name 'Own seal={name}' --out a/b")
    study = values_of("a/b/study_2028.toml")
    assert study["inventory"]["file"] == "../../hamlet/sections.csv"
    assert paveplan.load_study("a/b/study_2028.toml").past_work["treatment"].to_list() == [name]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("study.toml", "study_2028.toml: a study is already there"),
        ("roads.csv", "only a study (.toml) can be rolled"),
        ("study.toml --force --prices 8", "Write 8% or 0.08"),
        ("study.toml --force --prices 1.08", "Write 8% or 0.08"),
        ("study.toml --force --history none.csv", 'there is no file "none.csv"'),
        ("study.toml --force --history bad.csv", "bad.csv, row 2"),
        ("study.toml --force --through-year 2030", "Give --adopted too"),
        ("odd.toml", "odd.toml, line"),
    ],
)
def test_a_refusal_changes_no_file(run, here, arguments, message):
    Path("study.toml").write_text(RULED)
    Path("odd.toml").write_text(RULED + '[scenarios.odd]\nstart_year = "soon"\n')
    Path("study_2028.toml").write_text("# Edited by hand")
    Path("bad.csv").write_text("section_id,year,treatment\nR1,2027,gold leaf\n")
    before = snapshot(here)
    assert message in run(f"roll {arguments}", 2).output
    assert snapshot(here) == before


def test_ratings_that_the_texas_equations_predict_grow_older(run, cases):
    Path("texas.csv").write_bytes((cases / "texas_sections.csv").read_bytes())
    inventory = 'file = "texas.csv"\ntypical_size = "1 mi x 24 ft"'
    Path("s.toml").write_text(f'budget = "1M"\nstart_year = 2027\n[inventory]\n{inventory}\n')
    run("roll s.toml")
    old, new = (paveplan.load_study(name).problem.sections for name in ("s.toml", "s_2028.toml"))
    assert new.survey_age_years.tolist() == (old.survey_age_years + 1).tolist()


def test_the_remedy_for_a_bad_row_is_a_flag_of_this_command(run):
    name = paveplan.load_study("hamlet/study.toml").problem.treatments[0].name
    Path("done.csv").write_text(f"section_id,year,treatment\nS000001,2027,{name}\nX,2027,{name}\n")
    Path("new_2027.csv").write_text("id,condition\nS000002,50\n")
    roll = "roll hamlet/study.toml --history done.csv --survey new_2027.csv"
    assert "--skip-bad-history" in run(roll, 2).output
    assert "Passed over: done.csv, row 3" in run(f"{roll} --skip-bad-history").output
    Path("none.csv").write_text("section_id,year,treatment\n")
    run("evaluate hamlet/study_2028.toml none.csv")
    sheets = pl.read_excel("out/plan.xlsx", sheet_name=["Past work", "New ratings"])
    assert [sheet["section_id"].to_list() for sheet in sheets.values()] == [
        ["S000001"],
        ["S000002"],
    ]


def test_default_prices_that_were_raised_are_still_assumptions(run):
    def assumed(path):
        return [
            one.name for one in paveplan.load_study(path).assumptions if "treatment " in one.name
        ]

    run("init roads.csv --budget 300k --start-year 2027 --out new")
    run("roll new/study.toml --prices 8%")
    rolled = Path("new/study_2028.toml")
    assert assumed(rolled) == assumed("new/study.toml")
    assert "treatment chip_seal" in assumed(rolled)
    rolled.write_text(rolled.read_text("utf-8").replace("cost = 4.32", "cost = 4.4"), "utf-8")
    assert "treatment chip_seal" not in assumed(rolled)
