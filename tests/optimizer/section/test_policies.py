"""Policies and their values, against quantecon's DiscreteDP on the yearly process."""

import dataclasses

import numpy as np
import pytest
from quantecon.markov import backward_induction

import paveplan
from optimizer.model import Treatment
from optimizer.section import process
from optimizer.section.alone import alone
from optimizer.section.policy import optimal_policies
from paveplan.analyses.section.text import inspections
from scenarios.study import Study
from tests.optimizer.section.plain_model import YearlyProcess, beta
from tests.optimizer.section.random_studies import random_study

pytestmark = pytest.mark.filterwarnings("ignore:infinite horizon solution methods are disabled")


def assert_close(found, expected):
    np.testing.assert_allclose(found, expected, rtol=1e-8, atol=1e-5)


def worth_of_choices(model, states, actions, later):
    """What these actions are worth, so that either of two tied actions passes."""
    pairs = zip(model.s_indices, model.a_indices, strict=True)
    worth = dict(zip(pairs, model.R + model.beta * (model.Q @ later), strict=True))
    return [worth[pair] for pair in zip(states, actions, strict=True)]


@pytest.fixture(scope="module", params=range(12))
def case(request):
    study, cap = random_study(request.param)
    with pytest.MonkeyPatch.context() as patch:
        if request.param >= 6:  # As for a process too large for dense matrices.
            patch.setattr(process, "_MOST_DENSE_STATES", 0)
        return paveplan.section(study, "A", cap=cap), YearlyProcess(study.problem, cap)


def test_the_policy_of_each_year(case):
    result, yearly = case
    problem = yearly.problem
    best = idle = yearly.salvage
    for year in reversed(range(problem.years)):
        model, later = yearly.model(year, beta(problem)), best
        best = model.bellman_operator(later)
        idle = model.T_sigma(np.zeros(len(best), int))(idle)
        rows = result.policy.filter(year=problem.start_year + year)
        states, actions = yearly.choices(rows)
        assert_close(rows["benefit"], beta(problem) ** year * (best - idle)[states])
        assert_close(worth_of_choices(model, states, actions, later), best[states])

    # The costs and conditions come from following the policy forward, not from its values.
    followed = result.strategies.row(2, named=True)
    assert_close(followed["benefit"], yearly.start @ (best - idle))
    if problem.objective == "cost":
        assert_close(result.expected_cost_with_inspections, -yearly.start @ best)
        assert_close(
            result.expected_cost_without_inspections, -yearly.start @ idle - result.benefit
        )
    else:
        assert_close(followed["mean_condition"], problem.scale.direction * yearly.start @ best)


def test_the_long_run_policy(case):
    result, yearly = case
    problem = yearly.problem
    discount = min(beta(problem), 1 / (1 + 1e-6))
    model = yearly.model(0, discount)
    value = model.solve("policy_iteration").v
    states, actions = yearly.choices(result.long_run_policy)
    np.testing.assert_allclose(
        worth_of_choices(model, states, actions, value), value[states], rtol=1e-10
    )
    a_year = (1 - discount) * yearly.start @ value
    if problem.objective == "cost":
        assert_close(result.long_run_yearly_cost, -a_year)
    else:
        assert_close(result.long_run_mean_condition, abs(a_year) * problem.years)


def test_the_policy_lists_every_state_that_can_be_found(case):
    result, yearly = case
    chances = yearly.start
    for year in range(yearly.problem.years):
        rows = result.policy.filter(year=yearly.problem.start_year + year)
        states, actions = yearly.choices(rows)
        assert_close(rows["probability"], chances[states])
        assert_close(rows["probability"].sum(), chances @ [not r.wait for r, _ in yearly.states])
        policy = np.zeros(len(chances), int)
        policy[states] = actions
        chances = chances @ yearly.model(year, 0.5).RQ_sigma(policy)[1]


def test_the_same_actions_as_backward_induction(hamlet):
    problem = dataclasses.replace(alone(hamlet.problem, 1), traffic_growth=0.0)
    result, yearly = paveplan.section(Study(problem), "S000001"), YearlyProcess(problem)
    _, policy = backward_induction(yearly.model(0, 1 / 1.04), problem.years, yearly.salvage)
    states, actions = yearly.choices(result.policy)
    assert actions.tolist() == policy[result.policy["year"] - 2027, states].tolist()
    assert len(set(actions)) > 4


def test_with_no_discounting_the_long_run_cost_is_the_yearly_average(hamlet):
    """Against the growth in a year of quantecon's value over a very long horizon."""
    problem = dataclasses.replace(alone(hamlet.problem, 1), discount_rate=0.0)
    yearly = YearlyProcess(problem)
    values, _ = backward_induction(yearly.model(0, 1.0), 1000)
    cost = paveplan.section(Study(problem), "S000001").long_run_yearly_cost
    assert cost == pytest.approx(yearly.start @ (values[1] - values[0]), rel=1e-4)


def test_sections_solved_together_get_the_policies_they_get_alone(hamlet):
    together = optimal_policies(hamlet.problem, cap=40_000)
    assert sorted(row for one in together for row in one.rows) == list(range(12))
    for policies in together:
        for column, row in enumerate(policies.rows):
            (single,) = optimal_policies(alone(hamlet.problem, row), cap=40_000)
            assert (policies.treatment[..., column] == single.treatment[..., 0]).all()
            assert_close(policies.benefit[..., column], single.benefit[..., 0])


@pytest.mark.parametrize("seed", range(4))
def test_inspections_never_lose_where_no_range_binds(seed):
    study, cap = random_study(seed)
    anywhere = [dataclasses.replace(job, condition=(0, 1000)) for job in study.problem.treatments]
    study = Study(dataclasses.replace(study.problem, treatments=tuple(anywhere)))
    _, fixed, inspected = paveplan.section(study, "A", cap=cap).strategies["benefit"]
    assert inspected >= fixed - 1e-6


def test_a_loss_from_inspections_is_explained(hamlet):
    """Condition 55 is half 50 and half 60, and the only treatment is allowed at neither."""
    narrow = Treatment("overlay", 5.0, (52, 58), resets_to=90)
    study = Study(dataclasses.replace(hamlet.problem, treatments=(narrow,)))
    result = paveplan.section(study, "S000001")
    assert result.sequence["year", "chance_in_range"].rows() == [(2027, 0.0)]
    loss = result.expected_cost_with_inspections - result.expected_cost_without_inspections
    assert loss == pytest.approx(result.benefit)
    assert "overlay of 2027 has a 0% chance" in " ".join(inspections(result))


def test_too_many_states_are_refused():
    study, _ = random_study(0, max_repairs=50_000)
    with pytest.raises(paveplan.InputError, match=r"max_repairs: 50000 .* limit is 100,000"):
        paveplan.section(study, "A")
