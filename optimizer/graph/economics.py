"""What each edge of a maintenance graph adds to the benefit.

An edge is worth the future that its job leaves, less the future that the job before left, both
with no further work. The edges of a path then add up to its gain over doing nothing.
"""

from collections.abc import Callable
from functools import cache
from typing import TypeAlias

import numpy as np

from deterioration.arrays import Floats
from optimizer.graph.build import MaintenanceGraph
from optimizer.graph.cohort import Cohort
from optimizer.model import Family, Problem

# For a family: the worth of each state in each year, and in a last row after the final wear.
StateWorth: TypeAlias = Callable[[Family], Floats]


def benefit_gains(problem: Problem, graph: MaintenanceGraph) -> tuple[Floats, Floats]:
    """Each edge's benefit per unit area, and per unit of first-year travel."""
    years = np.arange(problem.years + 1)
    in_horizon = years < problem.years
    if problem.objective == "condition":
        weight = in_horizon * problem.scale.direction / problem.years / problem.sections.area.sum()
        gains = edge_gains(graph, problem.years, lambda f: np.outer(weight, f.chain.states))
        return gains, np.zeros_like(gains)

    discount = (1 + problem.discount_rate) ** -years.astype(float)
    travel = in_horizon * discount * (1 + problem.traffic_growth) ** years

    def agency_worth(family: Family) -> Floats:
        worth = np.where(in_horizon[:, None], -family.upkeep_cost, family.salvage)
        return np.asarray(discount[:, None] * worth)

    costs = np.array([treatment.cost for treatment in problem.treatments] + [0.0])
    job_cost = costs[graph.treatment] * discount[graph.year]
    return (
        edge_gains(graph, problem.years, agency_worth) - job_cost[graph.target],
        edge_gains(graph, problem.years, lambda family: np.outer(travel, -family.user_cost)),
    )


def edge_gains(graph: MaintenanceGraph, years: int, worth: StateWorth) -> Floats:
    """What each edge adds to the expected sum of `worth`."""
    future = node_worth(graph, years, worth, summed=True)
    after = future[np.arange(len(graph.year)), graph.year][graph.target]
    gains: Floats = after - future.ravel()[graph.source * (years + 1) + graph.year[graph.target]]
    # Rounding must not make a job that changes nothing look worth doing.
    gains[np.abs(gains) <= 1e-13 * np.abs(after)] = 0.0
    return gains


def node_worth(graph: MaintenanceGraph, years: int, worth: StateWorth, *, summed: bool) -> Floats:
    """[node, t]: with no further work, the expected worth in year t, or `summed` from t on."""

    @cache
    def futures(cohort: Cohort) -> Floats:
        """[s, state, t]: the same, of being in that state in year s ≤ t."""
        yearly = worth(cohort.family)
        table = np.zeros((years + 1, len(cohort.states), years + 1))
        table[years, :, years] = yearly[years]
        for year in reversed(range(years)):
            table[year] = cohort.wear(year) @ table[year + 1]
            table[year, :, year] = yearly[year] + summed * table[year, :, year + 1]
        return table

    future = np.empty((len(graph.year), years + 1))
    for block in graph.blocks:
        future[block.nodes] = block.distributions @ futures(block.cohort)[block.year]
    return future
