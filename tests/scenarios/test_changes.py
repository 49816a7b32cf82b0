"""What became of an adopted plan. Benefits are checked against enumeration.py."""

from dataclasses import replace

import numpy as np
import pytest

import paveplan
from optimizer.breaches import find_breaches
from optimizer.control import Control
from optimizer.graph.network import network_for
from optimizer.job_costs import plan_costs
from optimizer.model import NO_JOB
from optimizer.replay import replay
from optimizer.rules import CHANGE_COST, Adopted, Floor
from scenarios.baselines import BASELINES
from scenarios.needs import find_need
from scenarios.planning import evaluate, plan
from scenarios.study import Study
from tests.optimizer.enumeration import best_benefit, simulate
from tests.optimizer.random_costs import COSTS, with_costs
from tests.optimizer.random_studies import changed, random_problem


@pytest.fixture(scope="module")
def hamlet(cases):
    return paveplan.load_study(cases / "hamlet" / "study.toml")


def schedule(study, *jobs):
    names = [treatment.name for treatment in study.problem.treatments]
    table = study.problem.no_jobs(len(study.problem.sections))
    for section, year, name in jobs:
        table[section, year - 2027] = names.index(name)
    return table


def test_each_kind_of_change_is_told_apart(hamlet):
    kept = 7, 2027, "thin_overlay"
    old = [kept, (1, 2027, "thin_overlay"), (5, 2028, "mill_overlay"), (8, 2027, "patch")]
    old += [(3, 2027, "reconstruct"), (4, 2029, "patch")]
    new = [kept, (1, 2028, "thin_overlay"), (5, 2028, "patch"), (10, 2029, "patch")]
    new += [(4, 2030, "patch"), (0, 2033, "thin_overlay")]
    study = changed(hamlet, adopted=Adopted(schedule(hamlet, *old), 0.5, 3))
    result = evaluate(study, schedule(hamlet, *new), allow_breaches=True)
    rows = result.changes.select("section_id", "change", "adopted_year", "year", "reason").rows()
    assert rows == [
        ("S000001", "moved", 2027, 2028, "as given"),
        ("S000003", "dropped", 2027, None, "not allowed"),
        ("S000008", "dropped", 2027, None, "as given"),
        ("S000005", "changed", 2028, 2028, "as given"),
        ("S000004", "moved", 2029, 2030, "as given"),
        ("S000010", "added", None, 2029, "as given"),
    ]
    assert "reconstruct needs a condition of 0–40, and 87 is expected" in result.changes["why"][1]
    assert result.changes["charge"][0] == pytest.approx(0.5 * 2390 * 17)
    assert result.changes["charge"].sum() == pytest.approx(result.change_charge)


@pytest.mark.parametrize("seed", range(8))
def test_the_changes_turn_the_adopted_plan_into_the_new_one(seed):
    problem = with_costs(random_problem(seed, ["blocked"]), seed, COSTS)
    result = plan(Study(problem), gap=0, rule_costs=False)
    jobs, names = problem.rules.adopted.jobs.copy(), [t.name for t in problem.treatments]
    rows = result.changes.to_dicts()
    for row in (row for row in rows if row["adopted_year"]):
        section, year = int(row["section_id"][1:]), row["adopted_year"] - 2030
        jobs[section, year] = NO_JOB
        if row["reason"] != "not allowed":
            old = problem.rules.adopted.jobs[section]
            trial = np.where((old == result.schedule[section]) | (np.arange(4) == year), old, -1)
            assert simulate(problem, section, trial[: year + 1]) is not None
            assert not problem.rules.blocked[section, year]
    for row in (row for row in rows if row["year"]):
        jobs[int(row["section_id"][1:]), row["year"] - 2030] = names.index(row["treatment"])
    assert np.array_equal(jobs[:, :3], result.schedule[:, :3])


@pytest.mark.parametrize("seed", range(4))
def test_with_no_money_every_job_is_dropped_and_there_is_no_gap(seed):
    problem = replace(with_costs(random_problem(seed), seed, ["adopted"]), budget=np.zeros(4))
    result = plan(Study(problem), rule_costs=False)
    assert (result.benefit, result.bound, result.gap) == (0, 0, 0)
    assert (
        result.changes["change"].to_list() == ["dropped"] * (problem.rules.adopted.jobs >= 0).sum()
    )


def test_what_stability_costs_is_the_benefit_given_up():
    costs = []
    for seed in range(6):
        free = random_problem(seed)
        result = plan(Study(with_costs(free, seed, ["adopted"])), gap=0)
        costs.append(best_benefit(free) - result.benefit)
        (row,) = result.rule_costs.rows()
        assert row == pytest.approx(("adopted", *[costs[-1]] * 3), abs=1e-6 * best_benefit(free))
    assert max(costs) > 0


def test_a_town_keeps_nearly_all_that_it_can_afford_when_prices_rise(cases):
    town = paveplan.load_study(cases / "town" / "study.toml")
    jobs = plan(town).schedule.copy()
    jobs[:, 3:] = NO_JOB
    dearer = tuple(replace(each, cost=1.08 * each.cost) for each in town.problem.treatments)
    study = changed(town, treatments=dearer, adopted=Adopted(jobs, CHANGE_COST, 3))
    result, cost = plan(study), plan_costs(study.problem, jobs)
    assert 0.915 <= cost[result.schedule == jobs].sum() / cost.sum() <= 0.9261
    assert result.rule_costs["cost_at_most"][0] <= 0.005 * result.benefit
    assert result.gap <= 0.001
    assert "over budget" in result.changes["reason"]


@pytest.mark.parametrize("seed", range(4))
def test_rules_of_thumb_pay_the_real_costs(seed):
    problem = with_costs(random_problem(seed, ["funds", "projects"], 12), seed, COSTS)
    network, jobs = network_for(problem, Control()), 0
    for rule in BASELINES.values():
        planned = rule(problem, network)
        jobs += (planned != NO_JOB).sum()
        assert not find_breaches(problem, planned, replay(problem, planned))
    assert jobs


def test_a_need_is_met_at_the_real_costs():
    problem = with_costs(random_problem(2), 2, COSTS)
    untreated = replay(problem, problem.no_jobs(3))
    mean = np.average(
        untreated.planned.condition[untreated.case, -1], weights=problem.sections.area
    )
    target = Floor("target", mean + 15, range(3, 4), each=False)
    need = find_need(Study(problem), (target,), gap=0)

    def optimum(budget):
        rules = replace(problem.rules, floors=(target,))
        return best_benefit(replace(problem, rules=rules, budget=np.full(4, budget)))

    assert need.plan.benefit - need.plan.change_charge == pytest.approx(optimum(need.budget))
    assert optimum(need.budget / 1.011) is None
