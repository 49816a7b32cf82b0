"""The replay of set-up costs and contracts. Expected values are worked by hand from the model."""

from dataclasses import replace

import numpy as np
import pytest

from optimizer.breaches import find_breaches
from optimizer.chains import Chains
from optimizer.own_costs import Estimates, OwnCosts
from optimizer.replay import replay
from optimizer.section.alone import alone
from tests.optimizer.random_studies import random_problem

# Sections 3, 0, 1, 2 form a street, 4 is a street alone, and 5 is on none.
SCHEDULE = np.array([[0, 1, 0], [0, -1, 0], [1, 1, -1], [0, 1, -1], [0, -1, -1], [0, -1, -1]], "i1")


@pytest.fixture
def problem():
    plain = random_problem(2, sections=6, years=3)
    seal, overlay, rebuild = plain.treatments
    return replace(
        plain,
        sections=replace(plain.sections, area=[100, 300, 200, 400, 50, 500]),
        treatments=(
            replace(seal, cost=1, setup_cost=80),
            replace(overlay, cost=10, setup_cost=1000, least_contract=5000),
            rebuild,
        ),
        inflation_rate=0.1,
        program_years=2,
        chains=Chains.of([[3, 0, 1, 2], [4]]),
        typical_area=1000,
    )


def test_each_zone_shares_one_setup_by_area_and_other_jobs_pay_by_typical_area(problem):
    replayed = replay(problem, SCHEDULE)
    assert replayed.zone.T.tolist() == [[0, 0, 1, 0, 2, 3], [4, -1, 5, 4, -1, -1]]
    setup = [[10, 30, 1000, 40, 80, 40], [220, 0, 1100, 880, 0, 0], [9.68, 29.04, 0, 0, 0, 0]]
    assert pytest.approx(np.array(setup)) == replayed.setup.T
    assert replayed.cost[0] == pytest.approx([110, 1320, 130.68])


def test_a_job_with_an_estimate_pays_none_and_splits_its_zone(problem):
    jobs = problem.no_jobs(6)
    jobs[0, 0] = 0
    estimates = Estimates(jobs, 777.0 * (jobs == 0))
    replayed = replay(replace(problem, own_costs=OwnCosts(estimates=estimates)), SCHEDULE)
    assert replayed.cost[[3, 0, 1], 0] == pytest.approx([480, 777, 380])
    assert len(set(replayed.zone[[3, 0, 1], 0])) == 3


def test_a_small_contract_is_a_breach(problem):
    breaches = find_breaches(problem, SCHEDULE, replay(problem, SCHEDULE))
    (small,) = [breach for breach in breaches if "least_contract" in breach.problem]
    assert small.place == "treatments.overlay, 2030"
    assert "3,000" in small.problem


def test_a_section_alone_pays_by_area(problem):
    assert alone(problem, 1).treatments[0].cost == pytest.approx(1.08)


def test_a_section_is_in_one_chain():
    with pytest.raises(ValueError, match="only one chain"):
        Chains.of([[0, 1], [1]])
