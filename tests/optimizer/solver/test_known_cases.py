"""The hamlet's optimum is from enumeration, and the town's bracket from another solver."""

import json

import numpy as np
import polars as pl
import pytest

from optimizer.solution import DEFAULT_GAP
from paveplan.read.study.load import load_study
from scenarios.planning import plan
from tests.optimizer.random_studies import changed


def expected(cases, name):
    return json.loads((cases / name / "expected.json").read_text(encoding="utf-8"))


def test_hamlet_for_the_most_savings(hamlet, cases):
    result = plan(hamlet, gap=0)
    assert result.benefit == pytest.approx(expected(cases, "hamlet")["benefit"], abs=0.01)
    assert (result.gap, result.stopped) == (0, "gap reached")
    best = pl.read_csv(cases / "hamlet" / "best_work_plan.csv")
    names = "section_id", "year", "treatment"
    assert sorted(result.work_plan[names].rows()) == sorted(best[names].rows())
    assert result.work_plan["savings"].sum() == pytest.approx(result.savings)
    assert result.sections["savings"].sum() == pytest.approx(result.savings)


def test_hamlet_for_the_best_condition(hamlet, cases):
    result = plan(changed(hamlet, objective="condition"), gap=0)
    assert result.benefit == pytest.approx(
        expected(cases, "hamlet")["benefit_with_objective_condition"], abs=1e-4
    )
    assert result.gap == 0


def test_town_reaches_the_gap_with_any_number_of_cores(town, cases):
    one, two = plan(town, jobs=1), plan(town, jobs=2)
    known = expected(cases, "town")
    assert one.gap <= DEFAULT_GAP
    assert one.bound >= known["a_feasible_plan_reaches"]
    assert one.benefit <= known["no_plan_exceeds"]
    assert (one.years["spend"] <= one.years["budget"]).all()
    assert one.work_plan.equals(two.work_plan)
    assert one.bound == two.bound


def test_one_more_dollar_buys_what_the_price_says(town):
    """Against the change in the bound when every year's budget is a little larger or smaller."""
    budget = town.problem.budget[:8]
    less, same, more = (plan(changed(town, budget=budget * k), gap=0.01) for k in (0.98, 1, 1.02))
    slope = (more.bound - less.bound) / 0.04
    assert np.dot(same.years["marginal_benefit"], budget) == pytest.approx(slope, rel=0.05)


def test_san_diego_where_thousands_of_sections_tie(real_data):
    result = plan(load_study(real_data / "oci_2015_datasd.csv", budget="80M", years=20))
    assert result.sections.height == 30_712
    assert result.gap <= DEFAULT_GAP
    assert result.work_plan.group_by("year").agg(pl.sum("cost"))["cost"].max() <= 80e6 + 0.01
