"""Whole jobs for a budget that only just meets its targets.

There the pull of the benefit keeps the planner's annealing outside the limits. So a plan is first
sought with the benefit left out, and then improved from within.
"""

from dataclasses import replace

import numpy as np

from deterioration.arrays import Ints
from optimizer.control import Control, Progress
from optimizer.graph.network import Network
from optimizer.model import Schedule
from optimizer.solution import RowPrices
from optimizer.solver.allocation import allocate_roughly
from optimizer.solver.choices import Choices, choices_with
from optimizer.solver.exchange import exchange
from optimizer.solver.feasibility import FEW_PROJECTS
from optimizer.solver.limits import build_limits
from optimizer.solver.prices import find_prices
from optimizer.solver.search import Paths, SequenceSearch

_LINES = 15_000
_MOST_PROJECTS = 2500
_MOST_EACH = 100
_SWEEPS = 400
_HEATS = (0.01, 0.03, 0.003)
_DIVES = 100
# A dive ends close to a fit, which more heat would undo.
_HEATS_AFTER_DIVE = (0.003, 0.01, 0.001) * 4


def any_fit(
    network: Network, prices: RowPrices, near: Schedule, control: Control
) -> Schedule | None:
    """A plan within the limits, if one is found from the prices and plan of `nearest_fit`."""
    graphs = [graph._replace(area_gain=np.zeros_like(graph.area_gain)) for graph in network.graphs]
    aimless = replace(network, graphs=graphs, travel=np.zeros_like(network.travel))
    annealing = _Annealing(aimless, prices, control)
    found = annealing.first_found(near, _HEATS)
    # Very few projects are left to the integer programme, which can prove that nothing fits.
    if found is not None or control.must_stop or len(network.area) <= FEW_PROJECTS:
        return found
    packed = annealing.dive(near)
    return None if packed is None else annealing.first_found(packed, _HEATS_AFTER_DIVE)


def draft(network: Network, prices: RowPrices, control: Control) -> Schedule:
    """The sequences of most benefit that about fit the limits."""
    search = SequenceSearch(network, build_limits(network.problem, network), control)
    first = search.limits.prices_like(prices)
    return find_prices(search, first, bands=64, tolerance=1e-4).paths.jobs[network.project]


def better_fit(network: Network, prices: RowPrices, plan: Schedule, control: Control) -> Schedule:
    """A plan within the limits that is no worse than this one."""
    annealing = _Annealing(network, prices, control)
    for seed, heat in enumerate(_HEATS):
        if not control.must_stop and (found := annealing.run(plan, heat, seed)) is not None:
            plan = found
    return plan


def brief_control(control: Control) -> Control:
    """For a search that gives up after two attempts, where failing would take it minutes.

    It counts steps and not seconds, so that runs repeat exactly.
    """
    attempts = 0

    def count(progress: Progress) -> None:
        nonlocal attempts
        control.report(progress.stage)
        attempts += progress.stage == "Choosing whole jobs"
        if attempts > 2 or progress.stage == "Proving the gap" or control.must_stop:
            brief.interrupted = True

    brief = Control(None, control.jobs, count)
    return brief


class _Annealing:
    """Exchanges among each project's best sequences at these prices, and its own."""

    def __init__(self, network: Network, prices: RowPrices, control: Control) -> None:
        limits = build_limits(network.problem, network)
        self.search = search = SequenceSearch(network, limits, control)
        self.prices = limits.prices_like(prices)
        # On a large network a seeded draw is enough, if it favours the large projects.
        turn = np.random.default_rng(0).exponential(size=len(network.area)) / network.area
        self.core = np.sort(np.argsort(turn, kind="stable")[:_MOST_PROJECTS])
        each = min(_MOST_EACH, _LINES // len(self.core))
        self.rows, self.paths = search.near_best(self.core, self.prices, np.inf, each)

    def run(self, start: Schedule, heat: float, seed: int) -> Schedule | None:
        own, choices = self._around(start)
        held = exchange(choices, choices.lines_of(own), self.prices, heat, _SWEEPS, seed)
        return self._schedule(own, choices, held)

    def first_found(self, start: Schedule, heats: tuple[float, ...]) -> Schedule | None:
        for seed, heat in enumerate(heats):
            if self.search.control.must_stop:
                break
            if (found := self.run(start, heat, seed)) is not None:
                return found
        return None

    def dive(self, start: Schedule) -> Schedule | None:
        """Nearly a fit, with the large projects placed first: exchanges can seldom move those."""
        own, choices = self._around(start)
        thrifty = replace(choices, benefit=-(choices.usage @ self.prices))
        held = allocate_roughly(thrifty, _DIVES, None, self.search.control)
        return self._schedule(own, choices, held)

    def _around(self, start: Schedule) -> tuple[Paths, Choices]:
        search = self.search
        jobs = np.empty((len(search.everyone), search.years), np.int8)
        jobs[search.network.project] = start
        own = search.follow(search.everyone, jobs)
        return own, choices_with(search, self.core, self.rows, self.paths, own)

    def _schedule(self, own: Paths, choices: Choices, held: Ints | None) -> Schedule | None:
        if held is None:
            return None
        return own.replaced(self.core, choices.paths[held]).jobs[self.search.network.project]
