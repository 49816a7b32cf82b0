"""The hamlet under every kind of rule. Sums are redone in decimals from the written files."""

import json
from dataclasses import replace
from decimal import Decimal

import numpy as np
import openpyxl
import polars as pl
import pytest

import paveplan
from optimizer.model import NO_JOB
from optimizer.rules import Floor, Fund, Rules, Spending
from paveplan.planning import rule_tables
from paveplan.planning.layer import write_layer
from paveplan.planning.result_summary import result_lines
from paveplan.planning.rule_words import rules_in_words
from tests.files import read_rows, read_summary
from tests.paths import ROOT
from tests.paveplan.planning.made_up import made_up, with_problem, with_table

HAMLET = ROOT / "tests" / "cases" / "hamlet" / "study.toml"
YEARS = 4
NORTH = np.arange(12) < 6
RULE_FILES = {"funds.csv", "split.csv", "limits.csv", "rule_costs.csv"}


def level(amount):
    return np.full(YEARS, float(amount))


@pytest.fixture(scope="module")
def result():
    study = paveplan.load_study(HAMLET, years=YEARS, budget=60_000)
    committed, blocked = np.full((12, YEARS), NO_JOB, np.int8), np.zeros((12, YEARS), bool)
    committed[11, 0], blocked[10, :2] = 0, True
    rules = Rules(
        funds=(Fund("state", level(33_333.333), NORTH, carry_forward=True),),
        spending=(
            Spending("south", level(0), level(0.4), ~NORTH, as_share=True),
            Spending("north", level(1000), level(np.inf), NORTH, in_total=True),
        ),
        floors=(Floor("all", 20, range(1, YEARS), reliability=0.5, each=False),),
        committed=committed,
        blocked=blocked,
        projects=np.array([0, *range(11)]),
    )
    study = replace(
        study,
        problem=replace(study.problem, rules=rules),
        groups=pl.DataFrame({"district": np.where(NORTH, "North", "South")}),
        project_names=pl.Series(["Elm", "Elm", *[None] * 10]),
    )
    return paveplan.plan(study)


@pytest.fixture(scope="module")
def out(result, tmp_path_factory):
    return paveplan.write_outputs(result, tmp_path_factory.mktemp("out"))["plan.xlsx"].parent


def total(rows, column, **where):
    return sum(Decimal(row[column]) for row in rows if where.items() <= row.items())


def test_the_files_agree_to_the_cent_and_keep_every_limit(out):
    jobs, funds = read_rows(out / "work_plan.csv"), read_rows(out / "funds.csv")
    for job in jobs:
        assert total([job], "cost") == sum(
            total([job], f"paid_by_{fund}") for fund in ("state", "unrestricted")
        )
    for row in funds:
        assert total(jobs, f"paid_by_{row['fund']}", year=row["year"]) == Decimal(row["spend"])
        assert Decimal(row["spend"]) <= Decimal(row["amount"]) + Decimal(row["carried_in"])
    split = read_rows(out / "split.csv")
    assert total(split, "spend") == total(jobs, "cost") > 0
    south = [row for row in read_rows(out / "limits.csv") if row["rule"] == "spending.south"]
    assert len(south) == YEARS
    for row in south:
        spend = total(split, "spend", group="South", year=row["year"])
        assert spend == Decimal(row["planned"]) <= 24_000


@pytest.mark.parametrize("name", ["work_plan.csv", "plan.xlsx"])
def test_evaluate_reads_the_work_plan_back(result, out, name):
    assert paveplan.evaluate(result.study, out / name).benefit == pytest.approx(result.benefit)


def test_rules_in_words(result):
    assert rules_in_words(result.study) == {
        "funds.state": "$33.3k a year, for any work on the 6 sections of district North. "
        "What is not spent carries forward.",
        "funds.unrestricted": "$26.7k a year, for any work. What is not spent lapses each year.",
        "spending.south": "Spend at most 40% of the budget a year on the 6 sections of district "
        "South.",
        "spending.north": "Spend at least $4.00k in all over 2027–2030 "
        "on the 6 sections of district North.",
        "floors.all": "In 2028–2030, at least 50% of the area of the network's sections is "
        "expected to be 20 or better.",
        "committed": "1 job on 1 section must be done as given.",
        "blocked": "1 section may not be touched in some or all of 2027–2028.",
        "projects": "2 sections form 1 project, whose sections get the same jobs.",
    }


def test_summary_workbook_and_terminal(result, out):
    summary, book = read_summary(out), openpyxl.load_workbook(out / "plan.xlsx")
    assert set(summary["files"]) > RULE_FILES
    assert summary["rule_costs"] == result.rule_costs.to_dicts()
    assert summary["limits"] == result.limits.to_dicts()
    assert book.sheetnames[3:7] == ["Funds", "Split", "Limits", "Rule costs"]
    header, *groups = book["Split"].values
    assert header == ("by", "group", "spend", "share", "area_share", "2027", "2028", "2029", "2030")
    assert sum(group[3] for group in groups) == pytest.approx(1)
    assert "Blocked years" in [row[0] for row in book["Assumptions"].values]
    printed = "\n".join(result_lines(result))
    for words in ("Carried in", "Spend by district", "Floor all", "Grouping into projects"):
        assert words in printed


def test_the_layer_names_fund_and_project(result, tmp_path):
    write_layer(result, tmp_path / "plan.geojson")
    features = json.loads((tmp_path / "plan.geojson").read_bytes())["features"]
    fields = {one["properties"]["section_id"]: one["properties"] for one in features}
    assert [one["project"] for one in fields.values()][:3] == ["Elm", "Elm", None]
    for job in result.work_plan.iter_rows(named=True):
        assert fields[job["section_id"]][f"fund_{job['year']}"] == job["fund"]


def test_the_page(result, open_report):
    page = open_report(result)
    assert page.locator("#money h3").all_text_contents()[-4:] == [
        "What each rule costs", "Limits against the plan", "Who pays", "By district",
    ]  # fmt: skip
    assert result.work_plan["fund"][0] in page.locator("#jobs tbody td").all_text_contents()
    assert "may not be touched" in page.inner_text("#assumptions")
    page.fill("#search", "elm")
    page.click("#jobs td button")
    assert "Project\nElm" in page.inner_text("#section")


def test_rule_files_go_when_the_rules_do(result, tmp_path):
    paveplan.write_outputs(result, tmp_path)
    paveplan.write_outputs(paveplan.plan(paveplan.load_study(HAMLET, years=2)), tmp_path)
    assert RULE_FILES & {path.name for path in tmp_path.iterdir()} == {"split.csv"}
    assert read_summary(tmp_path)["funds"] == read_summary(tmp_path)["rules"] == []


def test_a_job_that_no_fund_may_pay_for_keeps_its_cost(result, out, tmp_path):
    problem = replace(result.study.problem, rules=Rules((Fund("state", level(6e4), NORTH),)))
    study = replace(result.study, problem=problem)
    scored = paveplan.evaluate(study, out / "work_plan.csv", allow_breaches=True)
    jobs = read_rows(paveplan.write_outputs(scored, tmp_path)["work_plan.csv"])
    assert total(jobs, "cost", fund="") > 0
    assert float(total(jobs, "cost")) == pytest.approx(result.work_plan["cost"].sum(), abs=0.1)


def test_money_that_is_carried_on_is_not_called_unspent():
    # Of 40,000 a year, 2,000, 40,000 and 20,000 are spent.
    carried = with_table(made_up(), "years", carried_in=[0.0, 38e3, 38e3])
    carried = with_problem(carried, rules=Rules(carry_forward=True))
    assert rule_tables.lapsed(carried).select("year", "left").rows() == [(2032, 58e3)]


def test_a_cost_that_was_not_found(result):
    unknown = with_table(result, "rule_costs", cost=[None] * result.rule_costs.height)
    assert rule_tables.rule_costs(unknown).rows[0] == ["Fund state", "not found", "–", "–"]
