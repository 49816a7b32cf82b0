"""How many steps each effort takes, and a large network's quick first attempt."""

from dataclasses import replace

import pytest

from optimizer.control import Control
from optimizer.graph.network import network_for
from optimizer.solution import StopReason
from optimizer.solver.parameters import Attempt, Effort, Parameters
from optimizer.solver.solve import solve
from scenarios.result import STOPPED
from tests.optimizer.random_studies import random_problem

# A network that is really large is beyond the integer program.
NO_PROOFS = Parameters(core_projects=80, core_largest=8, min_columns_per_project=10**6)


def tight(seed):
    problem = random_problem(seed, sections=400, years=6)
    problem = replace(problem, budget=problem.budget / 100)
    return problem, network_for(problem, Control(jobs=1))


@pytest.mark.parametrize("seed", range(4))
def test_the_quick_attempt_costs_a_tight_budget_nothing(seed):
    quick = replace(NO_PROOFS, large_network=400, quick_attempt=Attempt(240, 0.03, 400, True))
    with_it = solve(*tight(seed), 1e-6, Control(jobs=1), parameters=quick)
    without = solve(*tight(seed), 1e-6, Control(jobs=1), parameters=NO_PROOFS)
    assert with_it.benefit >= without.benefit > 0


@pytest.mark.parametrize(
    ("effort", "time_limit", "attempts"),
    [(Effort.BRIEF, None, 3), (None, None, 4), (Effort.NORMAL, 3600, 4), (None, 3600, 15)],
)
def test_effort_sets_the_number_of_attempts(effort, time_limit, attempts):
    stages = []
    control = Control(time_limit, 1, lambda progress: stages.append(progress.stage))
    solution = solve(*tight(1), 1e-6, control, effort=effort, parameters=NO_PROOFS)
    assert stages.count("Choosing whole jobs") == attempts
    assert solution.stopped is StopReason.SEARCH_LIMIT
    assert not control.interrupted


def test_every_stop_reason_has_its_words():
    assert set(STOPPED) == set(StopReason)
