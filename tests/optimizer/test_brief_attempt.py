"""A large network's brief first attempt, against the same search without it."""

from dataclasses import replace

import pytest

from optimizer.control import Control
from optimizer.graph.network import network_for
from optimizer.solver import solve as solving
from tests.optimizer.random_studies import random_problem


@pytest.mark.parametrize("seed", range(4))
def test_it_costs_a_tight_budget_nothing(seed, monkeypatch):
    monkeypatch.setattr(solving, "_CORE_PROJECTS", 80)
    # A network that is really large is beyond the integer programme.
    monkeypatch.setattr(solving._Solver, "_prove", lambda *_, **__: None)
    problem, control = random_problem(seed, sections=400, years=6), Control(jobs=1)
    problem = replace(problem, budget=problem.budget / 100)
    network = network_for(problem, control)
    with_it = solving.solve(problem, network, 1e-6, control)
    monkeypatch.setattr(solving._Solver, "allocate", solving._Solver._attempt_in_turn)
    without = solving.solve(problem, network, 1e-6, control)
    assert with_it.benefit >= without.benefit > 0
