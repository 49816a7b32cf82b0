"""Each project's best sequences at given prices, with the branches spread over the cores."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from scipy import sparse

from deterioration.arrays import Bools, Floats, Ints
from optimizer.control import Control
from optimizer.graph.network import Network
from optimizer.graph.paths import best_paths, follow_paths, near_best_paths, priced_gains
from optimizer.graph.valued import ValuedGraph, mean_floor_years
from optimizer.grouping import group_rows, members
from optimizer.model import NO_JOB, Schedule
from optimizer.solver.limits import Limits

# Below this many edge visits, handing work to threads costs more than it saves.
_EDGES_A_TASK = 5_000_000
# Tasks smaller than this are mostly Python, and would only queue for the interpreter lock.
_EDGES_WORTH_A_THREAD = 200_000
_LEAST_QUERIES = 1000
_PROBES = 32

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Paths:
    """Sequences, with their benefit per unit area and per unit of travel.

    `measure` is what each adds, per unit area, to the means that have a floor. The area gain is
    -inf for a sequence that is not allowed.
    """

    jobs: Schedule
    area_gain: Floats
    travel_gain: Floats
    measure: Floats

    def benefit(self, area: Floats, travel: Floats) -> Floats:
        return area * self.area_gain + travel * self.travel_gain

    def __getitem__(self, lines: Ints | Bools) -> "Paths":
        return Paths(*(values[lines] for values in vars(self).values()))

    def replaced(self, lines: Ints, others: "Paths") -> "Paths":
        index = np.arange(len(self.jobs))
        index[lines] = len(index) + np.arange(len(lines))
        return Paths.join([self, others])[index]

    @classmethod
    def join(cls, parts: Sequence["Paths"]) -> "Paths":
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


@dataclass(frozen=True)
class _Terms:
    """The graphs with the floors' prices in their gains, and the jobs' prices."""

    graphs: list[ValuedGraph]
    job_prices: Floats
    weight: float


class SequenceSearch:
    """Searches for the most `weight` × benefit less the price of the usage.

    A weight of 0 asks only what can fit the limits.
    """

    def __init__(self, network: Network, limits: Limits, control: Control) -> None:
        self.network = network
        self.limits = limits
        self.control = control
        self.years = network.problem.years
        self.measures = len(mean_floor_years(network.problem))
        self.everyone = np.arange(len(network.area))

    def benefit(self, projects: Ints, paths: Paths) -> Floats:
        return paths.benefit(self.network.area[projects], self.network.travel[projects])

    def usage(self, projects: Ints, paths: Paths) -> sparse.csr_array:
        kind, area = self.limits.kind[projects], self.network.area[projects]
        return self.limits.usage(kind, area, paths.jobs, paths.measure)

    def used(self, paths: Paths) -> Floats:
        """What a plan of the whole network takes of each row."""
        return np.asarray(self.usage(self.everyone, paths).sum(axis=0))

    def follow(self, projects: Ints, jobs: Schedule) -> Paths:
        """These sequences with their gains."""
        out, measure = np.zeros((len(jobs), 2)), np.zeros((len(jobs), self.measures))
        for lines in members(self.network.graph[projects]):
            rows = projects[lines]
            part = out[lines], measure[lines]
            graph = self.network.graphs[self.network.graph[rows[0]]]
            follow_paths(graph, self.network.start[rows], jobs[lines], *part)
            out[lines], measure[lines] = part
        return Paths(jobs, out[:, 0], out[:, 1], measure)

    def best_at(self, projects: Ints, tau: Floats, prices: Floats, weight: float) -> Paths:
        """The best sequences of these projects if each had that travel per unit area."""
        return self._best_at(projects, tau, self._terms(prices, weight))[0]

    def best(self, prices: Floats, weight: float = 1.0) -> tuple[Paths, Floats]:
        """Every project's exactly best sequence, and roughly its lead per unit area.

        A sequence's value is linear in τ, so one that is best at two values of τ is best between
        them. Projects are bracketed by probes, ever closer, until both ends agree.
        """
        network, terms = self.network, self._terms(prices, weight)
        left = self.everyone
        parts = []
        while len(left):
            ends = self._brackets(left) if weight else np.zeros(2 * len(left))
            twice = np.tile(left, 2)
            probe, examples = group_rows(
                network.graph[twice], self.limits.kind[twice], ends, network.start[twice]
            )
            paths, leads = self._best_at(twice[examples], ends[examples], terms)
            low, high = probe.reshape(2, -1)
            agreed = (paths.jobs[low] == paths.jobs[high]).all(axis=1)
            low, high = low[agreed], high[agreed]
            parts.append((left[agreed], paths[low], np.minimum(leads[low], leads[high])))
            left = left[~agreed]
        done, found, lead = zip(*parts, strict=True)
        back = np.argsort(np.concatenate(done), kind="stable")
        return Paths.join(found)[back], np.concatenate(lead)[back]

    def best_unpriced(self) -> tuple[Paths, Floats]:
        """As `best` with no prices, where the limits matter only by the jobs that they bar."""
        limits, known = self.limits, self.network.unpriced
        key = limits.kind.tobytes() + limits.barred.tobytes()
        found: tuple[Paths, Floats] = known.get(key) or self.best(np.zeros(len(limits.rows)))
        known.clear()
        known[key] = found
        return found

    def near_best(
        self,
        projects: Ints,
        prices: Floats,
        max_regret: float,
        max_paths: int,
        max_total: int | None = None,
    ) -> tuple[Ints, Paths]:
        """Up to `max_paths` sequences a project that give up at most `max_regret` against its best.

        Returns the project of each. The lists are cut short only if `max_total` or more come back.
        """
        network, terms = self.network, self._terms(prices, 1.0)

        def run(lines: Ints) -> tuple[Ints, Schedule, Floats]:
            rows = projects[lines]
            room = max_total or len(rows) * max_paths
            jobs = np.full((room, self.years), NO_JOB, np.int8)
            out = np.zeros((room, 3))
            counts = np.zeros(len(rows), np.int64)
            near_best_paths(
                terms.graphs[network.graph[rows[0]]],
                network.start[rows],
                network.tau[rows],
                self.limits.kind[rows],
                terms.job_prices,
                max_regret / network.area[rows],
                max_paths,
                jobs,
                out,
                counts,
            )
            return np.repeat(rows, counts), jobs[: counts.sum()].copy(), out[: counts.sum()].copy()

        answers = self._map(run, *self._tasks(projects, network.tau[projects]))
        rows, jobs, out = map(np.concatenate, zip(*answers, strict=True))
        return rows, self._paths(rows, jobs, out, terms)

    def _terms(self, prices: Floats, weight: float) -> _Terms:
        floor_prices = prices[len(prices) - self.measures :].copy()

        def priced(graph: ValuedGraph) -> ValuedGraph:
            if weight == 1 and not floor_prices[graph.measure_row].any():
                return graph
            return graph._replace(area_gain=priced_gains(graph, weight, floor_prices, self.years))

        graphs = self.network.graphs
        if weight != 1 or floor_prices.any():
            graphs = self.control.map(priced, graphs)
        return _Terms(graphs, self.limits.job_prices(prices), weight)

    def _paths(self, projects: Ints, jobs: Schedule, out: Floats, terms: _Terms) -> Paths:
        if terms.weight == 1 and not self.measures:
            return Paths(jobs, out[:, 0], out[:, 1], np.empty((len(jobs), 0)))
        paths = self.follow(projects, jobs)
        paths.area_gain[np.isneginf(out[:, 0])] = -np.inf
        return paths

    def _best_at(self, projects: Ints, tau: Floats, terms: _Terms) -> tuple[Paths, Floats]:
        tau = tau * terms.weight

        def run(lines: Ints) -> tuple[Schedule, Floats]:
            rows = projects[lines]
            jobs = np.full((len(lines), self.years), NO_JOB, np.int8)
            out = np.zeros((len(lines), 3))
            graph, start = terms.graphs[self.network.graph[rows[0]]], self.network.start[rows]
            best_paths(
                graph, start, tau[lines], self.limits.kind[rows], terms.job_prices, jobs, out
            )
            return jobs, out

        tasks, edges = self._tasks(projects, tau)
        jobs, out = map(np.concatenate, zip(*self._map(run, tasks, edges), strict=True))
        back = np.argsort(np.concatenate(tasks))
        return self._paths(projects, jobs[back], out[back], terms), out[back, 2]

    def _map(self, run: Callable[[Ints], Answer], tasks: list[Ints], edges: float) -> list[Answer]:
        if edges < _EDGES_A_TASK or edges < _EDGES_WORTH_A_THREAD * len(tasks):
            return [run(task) for task in tasks]
        return self.control.map(run, tasks)

    def _tasks(self, projects: Ints, tau: Floats) -> tuple[list[Ints], float]:
        """The queries in runs of one graph, ordered to share passes, and the edges they visit."""
        network, graph = self.network, self.network.graph[projects]
        order = np.lexsort((network.start[projects], tau, self.limits.kind[projects], graph))
        graph, tau = graph[order], tau[order]
        is_first = np.append(True, graph[1:] != graph[:-1])
        is_new_pass = is_first | np.append(True, tau[1:] != tau[:-1])
        shared, own = network.edges_a_pass[graph].T
        firsts = np.flatnonzero(is_first)
        edges = np.add.reduceat(is_new_pass * shared + own, firsts)
        tasks = []
        for begin, end, visits in zip(firsts, [*firsts[1:], len(order)], edges, strict=True):
            lines = order[begin:end]
            pieces = 1 + min(len(lines) // _LEAST_QUERIES, int(visits // _EDGES_A_TASK))
            tasks += np.array_split(lines, pieces) if pieces > 1 else [lines]
        return tasks, float(edges.sum())

    def _brackets(self, projects: Ints) -> Floats:
        """The probes just below each project's τ, followed by those just above."""
        ends = np.empty((2, len(projects)))
        alike, _ = group_rows(self.network.graph[projects], self.limits.kind[projects])
        for part in members(alike):
            tau = self.network.tau[projects[part]]
            probes = np.unique(tau)
            if len(probes) > 4 * _PROBES:
                probes = probes[np.linspace(0, len(probes) - 1, _PROBES).round().astype(int)]
            ends[0, part] = probes[np.searchsorted(probes, tau, side="right") - 1]
            ends[1, part] = probes[np.searchsorted(probes, tau)]
        return ends.ravel()
