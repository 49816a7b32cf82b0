"""Expected values are exact: from the replay, and from the enumeration's own distributions."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import paveplan
from optimizer.control import Control
from optimizer.replay import replay
from optimizer.rules import Floor
from scenarios.risk import simulate
from scenarios.study import Study
from scenarios.tables import network_condition
from tests.optimizer import enumeration
from tests.optimizer.random_studies import random_problem

RUNS = 4000


@pytest.mark.parametrize("seed", range(10))
def test_the_mean_is_the_replays_within_sampling_error(seed):
    """These studies have ageing chains, repairs, resets to other families and older surveys."""
    problem = random_problem(seed, sections=30, years=8)
    schedule = np.random.default_rng(seed).choice([-1] * 6 + [0, 1, 2], (30, 8)).astype(np.int8)
    replayed = replay(problem, schedule)
    exact = network_condition(problem, replayed.case, replayed.planned)
    measures = [Floor("", 0, range(0)), Floor("", problem.scale.fair, range(0), reliability=0)]
    condition, not_poor = simulate(problem, schedule, measures, RUNS, seed, Control(jobs=1))
    for runs, name in ((condition, "mean_condition"), (1 - not_poor, "share_poor")):
        error = np.abs(runs.mean(axis=1) - exact[name].to_numpy())
        assert (error <= 4.5 * runs.std(axis=1) / RUNS**0.5 + 1e-9).all()


@pytest.mark.parametrize("seed", [0, 1])
def test_the_chance_of_a_miss_is_that_of_every_combination_of_states(seed):
    problem = random_problem(seed)
    result = paveplan.risk(Study(problem), hold=True, from_year=2033, runs=20_000)
    area = problem.sections.area / problem.sections.area.sum()
    ends = [enumeration.simulate(problem, i, result.plan.schedule[i])[1][-1] for i in range(3)]
    chance = 0.0
    for outcome in product(*(zip(*end, strict=True) for end in ends)):
        states, chances = np.transpose(outcome)
        lack = problem.scale.direction * (result.plan.mean_condition_now - area @ states)
        chance += chances.prod() * (lack > 0)
    assert 0.001 < chance < 0.999
    error = (chance * (1 - chance) / 20_000) ** 0.5
    assert result.chance_of_missing == pytest.approx(chance, abs=4.5 * error)


def test_the_seed_alone_decides_the_runs():
    study = Study(random_problem(0))
    jobs = paveplan.plan(study).work_plan
    one, same, other = (
        paveplan.risk(study, jobs, seed=seed, jobs=cores).years
        for seed, cores in ((7, 1), (7, 2), (8, 1))
    )
    assert one.equals(same)
    assert not one.equals(other)


def test_the_studys_floors_on_means_are_the_usual_targets():
    problem = random_problem(2, ("mean floor",))
    result = paveplan.risk(Study(replace(problem, budget=problem.budget * 0 + 1e6)))
    (target,) = result.targets.to_dicts()
    assert target["target"].endswith("(mean)")
    assert target["met_in_expectation"]
