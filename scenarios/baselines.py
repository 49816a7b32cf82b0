"""The rules of thumb that agencies plan by, on the same model and money as the optimum.

Each goes year by year and values a job by its benefit over the rest of the horizon, with no later
work but what is committed. Committed jobs have their money set aside first. Blocks, projects,
funds, carry-forward and most spending are kept; floors and least spending are not looked at.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numba import njit

from deterioration.arrays import Floats, Ints
from optimizer.control import Control
from optimizer.graph.network import Network, network_for
from optimizer.graph.valued import ValuedGraph
from optimizer.grouping import group_rows
from optimizer.model import NO_JOB, Problem, Schedule
from optimizer.replay import run_course
from optimizer.solver.limits import build_limits
from scenarios.purse import Purse


@dataclass(frozen=True)
class _Options:
    """One year's jobs that are allowed and gain something, each with the node that it leads to."""

    project: Ints
    treatment: Ints
    node: Ints
    cost: Floats
    gain: Floats


def do_nothing(problem: Problem, network: Network) -> Schedule:
    """No work but the committed jobs."""
    return network.committed_jobs()[network.project]


def worst_first(problem: Problem, network: Network) -> Schedule:
    """From the worst project up, each gets the job of most benefit that the money still allows."""
    plan = _Plan(problem, network)
    for year in range(problem.years):
        options = plan.options(year)
        # Among equals the busier road goes first.
        ranks = -plan.traffic[options.project], plan.mean_condition(year)[options.project]
        plan.fund(year, options, [np.lexsort((-options.gain, options.project, *ranks))])
    return plan.schedule


def incremental_benefit_cost(problem: Problem, network: Network) -> Schedule:
    """Steps up each project's efficient frontier, by their added benefit per added cost.

    What money is then left goes to any job that improves on a project's choice, on its frontier
    or not.
    """
    plan = _Plan(problem, network)
    for year in range(problem.years):
        options = plan.options(year)
        steps, step_ratio = _frontier_steps(options, len(network.area))
        by_ratio = _best_first(_ratio(options.gain, options.cost))
        plan.fund(year, options, [steps[_best_first(step_ratio)], by_ratio])
    return plan.schedule


BASELINES: dict[str, Callable[[Problem, Network], Schedule]] = {
    "do nothing": do_nothing,
    "worst first": worst_first,
    "incremental benefit/cost": incremental_benefit_cost,
}


def _frontier_steps(options: _Options, projects: int) -> tuple[Ints, Floats]:
    """The options on each project's upper concave envelope, with the ratio of the step to each."""
    cost, gain = np.zeros(projects), np.zeros(projects)
    steps, ratios = [np.empty(0, np.int64)], [np.empty(0)]
    left = np.arange(len(options.project))
    while len(left):
        owner = options.project[left]
        ratio = _ratio(options.gain[left] - gain[owner], options.cost[left] - cost[owner])
        order = np.lexsort((options.cost[left], -ratio, owner))
        steepest = order[np.diff(owner[order], prepend=-1) != 0]
        step = left[steepest]
        steps.append(step)
        ratios.append(ratio[steepest])
        cost[owner[steepest]], gain[owner[steepest]] = options.cost[step], options.gain[step]
        left = left[options.gain[left] > gain[owner]]
    return np.concatenate(steps), np.concatenate(ratios)


def _ratio(gain: Floats, cost: Floats) -> Floats:
    return np.asarray(np.divide(gain, cost, out=np.full(len(cost), np.inf), where=cost > 0))


def _best_first(ratio: Floats) -> Ints:
    # Single precision ties the ratios that differ by rounding alone; they go in inventory order.
    return np.argsort(-ratio.astype(np.float32), kind="stable")


class _Walk:
    """A graph's edges indexed by node and year, with the gain of each node's committed jobs."""

    def __init__(self, graph: ValuedGraph, years: int) -> None:
        self.graph, self.years = graph, years
        source = np.repeat(np.arange(len(graph.year)), np.diff(graph.first_edge))
        self.keys = source * years + graph.year[graph.target]
        self.area_ahead = np.where(graph.lasts == years, 0.0, -np.inf)
        self.travel_ahead = np.zeros(len(graph.year))
        for year in reversed(range(years)):
            nodes = np.flatnonzero(graph.lasts == year)
            line, edge = self.edges(nodes, year)
            after = graph.target[edge]
            self.area_ahead[nodes[line]] = graph.area_gain[edge] + self.area_ahead[after]
            self.travel_ahead[nodes[line]] = graph.travel_gain[edge] + self.travel_ahead[after]

    def edges(self, nodes: Ints, year: int) -> tuple[Ints, Ints]:
        """The jobs that are allowed in this year: a place in `nodes` and an edge for each."""
        keys, which = np.unique(nodes * self.years + year, return_inverse=True)
        first = np.searchsorted(self.keys, keys)[which]
        counts = np.searchsorted(self.keys, keys, side="right")[which] - first
        line = np.repeat(np.arange(len(nodes)), counts)
        return line, np.arange(len(line)) + (first - np.cumsum(counts) + counts)[line]

    def gains(self, nodes: Ints, edge: Ints, area: Floats, travel: Floats) -> Floats:
        """Each job's benefit: -inf if it would rule out a committed job."""
        graph, after = self.graph, self.graph.target[edge]
        by_area = graph.area_gain[edge] + self.area_ahead[after] - self.area_ahead[nodes]
        by_travel = graph.travel_gain[edge] + self.travel_ahead[after] - self.travel_ahead[nodes]
        return np.asarray(area * by_area + travel * by_travel)


class _Plan:
    """A work plan that grows a year at a time."""

    def __init__(self, problem: Problem, network: Network) -> None:
        if any(floor.each for floor in problem.rules.floors):
            # In those graphs a section that has fallen below its floor can never be treated again.
            problem = replace(problem, rules=replace(problem.rules, floors=()))
            network = network_for(problem, Control(jobs=1))
        self.problem, self.network = problem, network.serving(problem)
        self.limits = build_limits(self.network)
        self.jobs = network.committed_jobs()
        self.node = np.empty(len(network.area), np.int64)
        self.walks = []
        for graph, rows in network.by_graph:
            walk = _Walk(graph, problem.years)
            self.node[rows] = graph.first_node[network.start[rows]]
            self.walks.append((walk, rows[np.isfinite(walk.area_ahead[self.node[rows]])]))
        no_measure = np.empty((len(self.jobs), 0))
        used = self.limits.usage(self.limits.kind, network.area, self.jobs, no_measure)
        self.purse = Purse(self.limits, used.sum(axis=0))
        sections = problem.sections
        self.traffic = np.bincount(network.project, sections.aadt * sections.area) / network.area
        self.case = sections.start

    @property
    def schedule(self) -> Schedule:
        return self.jobs[self.network.project]

    def options(self, year: int) -> _Options:
        """The choices of this year, after moving the committed projects on."""
        network, parts = self.network, []
        for walk, rows in self.walks:
            line, edge = walk.edges(self.node[rows], year)
            own, node = rows[line], walk.graph.target[edge]
            gain = walk.gains(self.node[own], edge, network.area[own], network.travel[own])
            parts.append((own, walk.graph.treatment[node], node, gain))
        project, treatment, node, gain = map(np.concatenate, zip(*parts, strict=True))
        committed = self.jobs[project, year] != NO_JOB
        self.node[project[committed]] = node[committed]
        job, tariffs = (self.limits.kind[project], year, treatment), self.limits.tariffs
        gain -= network.area[project] * tariffs.surcharge[job]
        kept = np.flatnonzero((gain > 0) & ~committed & ~self.limits.barred[job])
        kept = kept[np.argsort(project[kept], kind="stable")]
        cost = network.area[project] * tariffs.unit_cost[job]
        return _Options(project[kept], treatment[kept], node[kept], cost[kept], gain[kept])

    def mean_condition(self, year: int) -> Floats:
        """Each project's mean expected condition before this year's work; higher is better."""
        problem, network = self.problem, self.network
        jobs = self.schedule[:, : year + 1]
        if year:
            self.case, _ = group_rows(self.case, jobs[:, year - 1])
        _, example = np.unique(self.case, return_index=True)
        so_far = replace(problem, budget=problem.budget[: year + 1])
        condition = run_course(so_far, example, jobs[example]).condition_before[self.case, year]
        mean = np.bincount(network.project, condition * problem.sections.area) / network.area
        return np.round(problem.scale.direction * mean, 9)

    def fund(self, year: int, options: _Options, passes: list[Ints]) -> None:
        """Take, in order, each option that fits and beats its project's present choice."""
        order, limits = np.concatenate(passes), self.limits
        project, cost, gain = options.project[order], options.cost[order], options.gain[order]
        slot = limits.slots(limits.kind[project], year, options.treatment[order])
        held = np.full(len(self.jobs), -1)
        line, left = -1, self.purse.money_until(year)
        while True:
            line, before, more = _next_within(left, line, project, cost, gain, held)
            if line < 0:
                break
            given_up = None if before < 0 else (cost.item(before), slot.item(before))
            if self.purse.pay((cost.item(line), slot.item(line)), given_up):
                held[project[line]] = line
                left -= more
        taken = order[held[held >= 0]]
        self.jobs[options.project[taken], year] = options.treatment[taken]
        self.node[options.project[taken]] = options.node[taken]


@njit(cache=True)
def _next_within(
    money: float, last: int, project: Ints, cost: Floats, gain: Floats, held: Ints
) -> tuple[int, int, float]:
    """The next option that beats its project's present one and adds at most `money` in cost.

    Returns it, the present option and the added cost. -1 stands for none.
    """
    for line in range(last + 1, len(project)):
        before = held[project[line]]
        more = cost[line] - (cost[before] if before >= 0 else 0.0)
        if more <= money and (before < 0 or gain[line] > gain[before]):
            return line, before, more
    return -1, -1, 0.0
