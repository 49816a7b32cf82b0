"""Rounding for a budget that only just meets the rules.

There the benefit keeps annealing outside the limits. So a plan is first sought with the benefit
left out, and then improved from within them.
"""

from dataclasses import replace

import numpy as np

from optimizer.model import Schedule
from optimizer.solution import RowPrices
from optimizer.solver.master import generate_columns
from optimizer.solver.pricing import Subproblem
from optimizer.solver.rounding.allocation import round_lp
from optimizer.solver.rounding.annealing import anneal
from optimizer.solver.rounding.shortlist import Shortlist
from optimizer.solver.streets.pricing import StreetSubproblem
from optimizer.solver.zones.annealing import anneal_zones
from optimizer.solver.zones.moves import Neighborhood, rank_patterns


def find_feasible(subproblem: Subproblem, prices: RowPrices, draft: Schedule) -> Schedule | None:
    """A plan within the limits, if one is found from this draft and the prices of Phase I."""
    network, parameters, control = subproblem.network, subproblem.parameters, subproblem.control
    if isinstance(subproblem, StreetSubproblem):
        zones = _ZoneNeighborhood(subproblem.phase_one(), prices)
        return _first_feasible(zones, draft, parameters.tight_temperatures)
    graphs = [graph._replace(area_gain=np.zeros_like(graph.area_gain)) for graph in network.graphs]
    no_benefit = replace(network, graphs=graphs, travel=np.zeros_like(network.travel))
    limits = subproblem.limits.without_surcharges()
    search = _Neighborhood(replace(subproblem, network=no_benefit, limits=limits), prices)
    found = _first_feasible(search, draft, parameters.tight_temperatures)
    # Very few projects are left to the integer program, which can prove that nothing fits.
    if found is not None or control.must_stop or len(network.area) <= parameters.few_projects:
        return found
    dived = search.dive(draft)
    return None if dived is None else _first_feasible(search, dived, parameters.dive_temperatures)


def draft_plan(subproblem: Subproblem, prices: RowPrices) -> Schedule:
    """The plan of most benefit that nearly fits the limits."""
    start, parameters = subproblem.limits.price_vector(prices), subproblem.parameters
    master = generate_columns(subproblem, start, parameters.draft_bands, parameters.draft_tolerance)
    return master.draft.jobs[subproblem.network.project]


def improve(subproblem: Subproblem, prices: RowPrices, plan: Schedule) -> Schedule:
    """A plan within the limits that is no worse than this one."""
    search = (
        _ZoneNeighborhood(subproblem, prices)
        if isinstance(subproblem, StreetSubproblem)
        else _Neighborhood(subproblem, prices)
    )
    for seed, temperature in enumerate(subproblem.parameters.tight_temperatures):
        if (found := search.anneal(plan, temperature, seed)) is not None:
            plan = found
    return plan


class _Neighborhood:
    """The plans in which each project of a core keeps its column or takes one of its best."""

    def __init__(self, subproblem: Subproblem, prices: RowPrices) -> None:
        self.subproblem, self.network = subproblem, subproblem.network
        self.prices = subproblem.limits.price_vector(prices)
        area, parameters = self.network.area, subproblem.parameters
        # On a large network a seeded sample is enough, if it favors the large projects.
        key = np.random.default_rng(0).exponential(size=len(area)) / area
        self.core = np.sort(np.argsort(key, kind="stable")[: parameters.tight_projects])
        each = min(parameters.tight_columns_per_project, parameters.tight_columns // len(self.core))
        self.candidates = subproblem.near_best(self.core, self.prices, np.inf, each)

    def anneal(self, start: Schedule, temperature: float, seed: int) -> Schedule | None:
        if self.subproblem.control.must_stop:
            return None
        shortlist, parameters = self._around(start), self.subproblem.parameters
        cooling = temperature, parameters.tight_sweeps
        found = anneal(shortlist, shortlist.base, self.prices, *cooling, seed, parameters)
        return None if found is None else found.jobs[self.network.project]

    def dive(self, start: Schedule) -> Schedule | None:
        """A near fit with the large projects placed first, since annealing seldom moves those."""
        shortlist, subproblem = self._around(start), self.subproblem
        cheapest = replace(shortlist, benefit=-(shortlist.usage @ self.prices))
        chosen = round_lp(cheapest, subproblem.parameters.tight_dives, None, subproblem.control)
        return None if chosen is None else shortlist.applied(chosen).jobs[self.network.project]

    def _around(self, start: Schedule) -> Shortlist:
        base = self.subproblem.evaluate(self.network.by_project(start))
        return Shortlist.around(base, self.subproblem, self.core, *self.candidates)


class _ZoneNeighborhood:
    """The same with zones and contracts, where runs of projects change together."""

    def __init__(self, subproblem: StreetSubproblem, prices: RowPrices) -> None:
        self.subproblem, self.prices = subproblem, subproblem.limits.price_vector(prices)
        size = subproblem.parameters.tight_projects, subproblem.parameters.tight_columns
        self.moves = Neighborhood(rank_patterns(subproblem, self.prices), *size, seed=0)

    def anneal(self, start: Schedule, temperature: float, seed: int) -> Schedule | None:
        subproblem, network = self.subproblem, self.subproblem.network
        if subproblem.control.must_stop:
            return None
        base = subproblem.evaluate(network.by_project(start))
        cooling = temperature, subproblem.parameters.tight_sweeps
        found = anneal_zones(subproblem, self.moves.around(base, base), self.prices, *cooling, seed)
        return None if found is None else found.jobs[network.project]


def _first_feasible(
    search: _Neighborhood | _ZoneNeighborhood, start: Schedule, temperatures: tuple[float, ...]
) -> Schedule | None:
    plans = (search.anneal(start, each, seed) for seed, each in enumerate(temperatures))
    return next((plan for plan in plans if plan is not None), None)
