"""Past work. Expected values come from enumeration.py, or from the same plan, years before."""

from dataclasses import replace

import numpy as np
import pytest

import paveplan
from optimizer.breaches import find_section_breaches
from optimizer.control import Control
from optimizer.graph.network import network_for
from optimizer.graph.starts import start_of
from optimizer.model import NO_JOB
from optimizer.replay import replay
from optimizer.rules import Floor
from scenarios import risk
from scenarios.baselines import BASELINES
from scenarios.planning import plan
from scenarios.study import Study
from scenarios.today import Today
from tests.optimizer import enumeration
from tests.optimizer.random_streets import best_with_zones, with_zones
from tests.optimizer.random_studies import RULES, changed, random_problem, with_history
from tests.optimizer.solver.test_against_enumeration import has_a_plan_that_agrees, small_problem


def years_on(problem, built):
    """The problem once these first years are built. Its traffic has grown meanwhile."""
    sections, years = problem.sections, built.shape[1]
    so_far = replay(replace(problem, budget=problem.budget[:years]), built)
    sections = replace(
        sections,
        family=so_far.planned.family[so_far.case, -1],
        aadt=sections.aadt * (1 + problem.traffic_growth) ** years,
        survey_age_years=sections.survey_age_years + years,
        history=np.hstack([sections.history, built]),
        rated_after_job=sections.rated_after_job & (sections.survey_age_years > 0),
    )
    first = problem.start_year + years
    return replace(problem, sections=sections, budget=problem.budget[years:], start_year=first)


def breaches(problem, schedule):
    found = find_section_breaches(problem, schedule, replay(problem, schedule))
    return sorted((row, problem.start_year + year, fault.remedy) for row, year, fault in found)


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_agrees_with_enumeration(seed):
    assert has_a_plan_that_agrees(with_history(random_problem(seed, years=5), seed))


@pytest.mark.parametrize("rule", [*RULES, "several"])
def test_with_the_other_rules(rule):
    rng, planned = np.random.default_rng(0), 0
    for seed in range(300, 340):
        rules = [each for each in RULES if rng.random() < 0.4] if rule == "several" else [rule]
        planned += has_a_plan_that_agrees(with_history(small_problem(seed, rules), seed))
        if planned == 3:
            break
    assert planned == 3


@pytest.mark.parametrize("seed", range(4))
def test_with_work_zones(seed):
    problem = with_zones(with_history(random_problem(seed, sections=4), seed), seed)
    best = best_with_zones(problem)
    assert plan(Study(problem), gap=0).benefit == pytest.approx(best, rel=1e-7, abs=1e-7)


@pytest.mark.parametrize("seed", range(12))
def test_building_as_planned_leaves_the_forecast_of_the_rest(seed):
    problem = random_problem(seed, sections=12, years=8)
    problem = with_history(problem, seed) if seed % 4 < 2 else problem
    schedule, years = plan(Study(problem), gap=0.05).schedule, 1 + seed % 3
    assert (schedule[:, :years] != NO_JOB).any()
    later = years_on(problem, schedule[:, :years])
    before, after = replay(problem, schedule), replay(later, schedule[:, years:])
    chances = before.planned.distribution[before.case, years:]
    assert after.planned.distribution[after.case] == pytest.approx(chances, abs=1e-12)
    savings = before.savings[:, years:] * (1 + problem.discount_rate) ** years
    assert after.savings == pytest.approx(savings, abs=1e-6)
    assert not breaches(later, schedule[:, years:])
    # Whatever is planned next keeps every wait and count of repairs, seen from the first year.
    joined = np.hstack([schedule[:, :years], plan(Study(later), gap=0.05).schedule])
    assert not breaches(problem, joined)


@pytest.mark.parametrize("seed", range(6))
def test_a_breach_across_the_join_is_found_from_either_side(seed):
    problem = random_problem(seed, sections=40, years=6)
    schedule = np.random.default_rng(seed).choice([-1, -1, 0, 0, 1, 2], (40, 6)).astype(np.int8)
    expected = [one for one in breaches(problem, schedule) if one[1] >= problem.start_year + 3]
    assert any("max_repairs" in remedy for *_, remedy in expected)
    assert breaches(years_on(problem, schedule[:, :3]), schedule[:, 3:]) == expected


@pytest.mark.parametrize("seed", range(4))
def test_rules_of_thumb_targets_and_risk_see_past_work(seed):
    problem = with_history(random_problem(seed, sections=30, years=5), seed)
    network, sections = network_for(problem, Control(jobs=1)), problem.sections
    for baseline in BASELINES.values():
        for row, jobs in enumerate(baseline(problem, network)):
            assert enumeration.simulate(problem, row, jobs) is not None
    starts = [enumeration.start_of(problem, row) for row in range(30)]
    now = np.average([p @ family.chain.states for family, p, _ in starts], weights=sections.area)
    assert np.average(Today(problem).condition, weights=sections.area) == pytest.approx(now)
    mean = Floor("", 0, range(0))
    runs = risk.simulate(problem, problem.no_jobs(30), [mean], 2000, 0, Control(jobs=1))
    assert runs[0, 0].mean() == pytest.approx(now, abs=4 * runs[0, 0].std() / 2000**0.5)


@pytest.mark.parametrize("seed", [1, 2, 4, 5])
def test_one_section_sees_past_work(seed):
    problem = with_history(random_problem(seed, years=5), seed)
    for row, name in enumerate(problem.sections.ids):
        result = paveplan.section(Study(problem), name)
        best = max(one.benefit for one in enumeration.sequences(problem, row))
        assert result.benefit == pytest.approx(best, abs=1e-6)
        # The policy's benefit is found backward, and its costs forward.
        no_work, _, policy = result.strategies.iter_rows(named=True)
        saved = no_work["expected_cost"] - policy["expected_cost"]
        assert policy["benefit"] == pytest.approx(saved, abs=1e-6)
        first = result.policy.filter(result.policy["probability"] > 0)["year"].min()
        assert first == problem.start_year + start_of(problem, row).free_year


def test_sections_that_start_alike_share_a_start():
    seal, overlay, no = 0, 1, NO_JOB
    histories = {
        # A reset hides the rating, and all work before it.
        (40, 5, (seal, no, no, overlay, no)): "overlaid",
        (55, 3, (overlay, no, seal, overlay, no)): "overlaid",
        # Work that the survey saw counts only by its wait and its repairs.
        (70, 1, (no, no, no, no, no)): "as rated",
        (70, 1, (seal, overlay, no, no, no)): "as rated",
        (70, 1, (seal, no, no, no, no)): "one repair",
        (70, 1, (overlay, seal, no, no, no)): "one repair",
        (70, 1, (no, no, no, no, seal)): "sealed since",
    }
    condition, ages, history = map(list, zip(*histories, strict=True))
    study = changed(
        Study(random_problem(2, sections=7)),
        family=[0] * 7,
        condition=condition,
        survey_age_years=ages,
        history=history,
    )
    start = network_for(study.problem, Control(jobs=1)).start
    assert len(set(start)) == len(set(zip(start, histories.values(), strict=True))) == 4
