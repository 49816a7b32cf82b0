"""What a user sees of the rules: who pays, which rule a plan breaks, and why none can be found."""

import numpy as np
import polars as pl
import pytest

from optimizer.errors import InfeasibleError
from optimizer.rules import Floor, Fund, Spending
from scenarios.planning import evaluate, plan
from tests.optimizer.random_studies import changed

NO_LIMIT = np.full(8, np.inf)


def jobs(study, *entries):
    """A schedule from (section, year, treatment name)."""
    names = [treatment.name for treatment in study.problem.treatments]
    schedule = np.full((len(study.problem.sections), study.problem.years), -1, np.int8)
    for section, year, name in entries:
        schedule[section, year] = names.index(name)
    return schedule


def test_every_rule_at_once_on_the_town(town):
    """The sums are taken again from the work plan."""
    problem = town.problem
    budget, rows = problem.budget[:10], np.arange(1000)
    north, busy = rows % 3 == 0, problem.sections.aadt > np.median(problem.sections.aadt)
    blocked = np.outer(rows % 10 == 0, np.arange(10) < 2)
    _, street = np.unique(problem.sections.condition * 9 + problem.sections.family, False, True)
    study = changed(
        town,
        budget=budget,
        funds=(
            Fund("state", 0.4 * budget, busy, ("mill_overlay",), carry_forward=True),
            Fund("city", 0.6 * budget),
        ),
        spending=(Spending("north", np.full(10, 0.4), np.full(10, 0.6), north, as_share=True),),
        floors=(Floor("quiet", 55, range(5, 10), ~busy, each=False),),
        blocked=blocked,
        projects=street * 10 + rows // 250,
    )
    result = plan(study, gap=0.01, rule_costs=False)
    where = pl.DataFrame(
        {"section_id": result.sections["section_id"], "north": north, "busy": busy}
    )
    work = result.work_plan.select("section_id", "year", "treatment", "cost", "fund", "^paid_by.*$")
    work = work.join(where, "section_id")
    years = work.group_by("year").agg(pl.sum("^paid.*$"), pl.col("cost").filter("north").sum())
    years = years.sort("year")
    assert result.gap <= 0.01
    assert np.allclose(work["paid_by_state"] + work["paid_by_city"], work["cost"])
    assert (years["paid_by_city"] <= 0.6 * budget + 0.01).all()
    assert (years["paid_by_state"].cum_sum() <= np.cumsum(0.4 * budget) + 0.01).all()
    assert ((years["cost"] / budget).is_between(0.4 - 1e-9, 0.6 + 1e-9)).all()
    by_state = work.filter(pl.col("fund").str.contains("state"))
    assert by_state["busy"].all()
    assert set(by_state["treatment"]) == {"mill_overlay"}
    assert work["fund"].str.contains(" + ", literal=True).sum() <= 10
    late = result.conditions.to_numpy()[~busy, 6:].astype(float)
    assert np.average(late, 0, problem.sections.area[~busy]).min() >= 55 - 1e-6


def test_money_carried_forward_buys_a_job_dearer_than_a_year(hamlet):
    saver = plan(changed(hamlet, budget=np.full(8, 4000.0), carry_forward=True), gap=0).years
    assert saver["spend"].max() > 4000
    left = (saver["budget"] - saver["spend"]).cum_sum()
    assert saver["carried_in"][1:].to_numpy() == pytest.approx(left[:-1].to_numpy(), abs=1e-6)


def test_funds_are_cut_in_proportion_or_leave_an_unrestricted_rest(hamlet):
    funds = Fund("a", np.full(2, 30.0)), Fund("b", np.full(2, 10.0))
    problem = changed(hamlet, budget=np.array([20.0, 50]), funds=funds).problem
    amounts = {fund.name: fund.amount.tolist() for fund in problem.funds}
    assert amounts == {"a": [15, 30], "b": [5, 10], "unrestricted": [0, 10]}


def test_committed_jobs_beyond_the_budget(hamlet):
    area = hamlet.problem.sections.area[0]
    cost = next(t.cost for t in hamlet.problem.treatments if t.name == "mill_overlay")
    study = changed(
        hamlet,
        area=hamlet.problem.sections.area * 4.1e6 / (area * cost),
        budget=np.full(8, 3e6),
        inflation_rate=0.0,
        start_year=2027,
        committed=jobs(hamlet, (0, 1, "mill_overlay")),
    )
    message = r"committed jobs need \$4.10M in 2028, and the budget is \$3.00M. Find \$1.10M more"
    with pytest.raises(InfeasibleError, match=message):
        plan(study)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        (
            {"floors": (Floor("all", 80, range(1, 2), each=False),)},
            "the floor all.* needs .* in 20",
        ),
        ({"floors": (Floor("all", 99.9, range(8), each=False),)}, "with any budget"),
        ({"floors": (Floor("all", 99.9, range(3, 8)),)}, r"section .*, 20\d\d: .* the floor all"),
        ({"spending": (Spending("big", np.full(8, 1e9), NO_LIMIT),)}, "1.00B must be spent in 20"),
    ],
)
def test_the_rule_and_year_that_cannot_be_met_are_named(hamlet, rules, message):
    with pytest.raises(InfeasibleError, match=message):
        plan(changed(hamlet, **rules))


def test_the_evaluator_names_every_rule_that_a_plan_breaks(hamlet):
    blocked = np.zeros((12, 8), bool)
    blocked[0, 0] = True
    study = changed(
        hamlet,
        budget=np.full(8, 10.0),
        spending=(Spending("cap", np.full(8, 1.0), np.full(8, 2.0)),),
        floors=(Floor("each", 99, range(1)), Floor("mean", 70, range(1), None, 0.99, each=False)),
        committed=jobs(hamlet, (5, 2, "mill_overlay")),
        blocked=blocked,
        projects=np.arange(12) // 2,
        max_repairs=1,
    )
    repair = next(t.name for t in hamlet.problem.treatments if not t.is_reset and t.wait_years > 1)
    given = jobs(
        hamlet, (0, 0, "mill_overlay"), (0, 1, "mill_overlay"), (2, 0, repair), (2, 5, repair)
    )
    result = evaluate(study, given, allow_breaches=True)
    found = "\n".join(map(str, result.breaches))
    assert result.gap is None
    for words in (
        "and the budget is $10.00",
        "the least is $1.00",
        "the most is $2.00",
        "the floor each asks for a condition of 99",
        "on average, the floor mean asks for 99.0% at 70",
        "is committed",
        "blocked year",
        "in the same project",
        "needs a condition of",
        "wait_years",
        "max_repairs",
    ):
        assert words in found
