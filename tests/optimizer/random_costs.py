"""Seeded prices, extras, estimates and adopted plans for the small random studies."""

from dataclasses import replace

import numpy as np

from optimizer.own_costs import Estimates, OwnCosts
from optimizer.rules import Adopted

COSTS = ("prices", "extras", "adopted", "estimates")


def with_costs(problem, seed, names):
    """Adopted jobs are drawn at random, so the road or the money rules some of them out."""
    rng = np.random.default_rng([seed, 13])
    count, years, area = len(problem.sections), problem.years, problem.sections.area
    listed = np.array([treatment.cost for treatment in problem.treatments])
    shape = count, len(listed)
    jobs = rng.choice([-1, -1, -1, 0, 0, 1, 1, 2], (count, years)).astype(np.int8)
    jobs[:, 3:] = -1
    own, rules = {}, problem.rules
    if "prices" in names:
        own["unit_prices"] = listed * rng.choice([0, 0.6, 1, 1, 1, 1.7, 1.7], shape)
    if "extras" in names:
        own["extras"] = rng.integers(0, 4, count)[:, None] * np.array([0, 2500.0, 4000.0])
    if "adopted" in names:
        rules = replace(rules, adopted=Adopted(jobs, rng.uniform(0.1, 1.5), min(3, years)))
    if "estimates" in names:
        stated = np.where(rng.random(jobs.shape) < 0.6, jobs, -1)
        if rules.committed is not None:
            stated = np.where(rules.committed >= 0, rules.committed, stated)
        amount = (stated >= 0) * area[:, None] * listed[stated] * rng.uniform(0.4, 1.6, jobs.shape)
        own["estimates"] = Estimates(stated.astype(np.int8), amount)
    return replace(problem, rules=rules, own_costs=OwnCosts(**own))
