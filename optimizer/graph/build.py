"""The maintenance graph, as arrays.

A node is a start condition, or a treatment in a year with the distribution that it leaves. An edge
leads to a job that is allowed next. Repairs branch, since each leaves its own distribution; resets
merge. Every path from a start to a node that lasts to the end is an allowed sequence, and every
allowed sequence is such a path.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np

from deterioration.arrays import Bools, Floats, Ints
from deterioration.errors import refuse
from optimizer.graph.cohort import Cohort
from optimizer.graph.starts import Start
from optimizer.measures import floor_measure
from optimizer.model import NO_JOB, RANGE_TOLERANCE, Problem, Treatment
from optimizer.rules import Floor

# A graph's size is its edges, plus a third of the figures (states and years) that its nodes hold.
# Building takes about 50 bytes for each unit, and keeping it 20.
MAX_SIZE = 50_000_000
# Past this size the total is estimated, so that a graph too large is refused early.
_ESTIMATE_PAST_SIZE = 1_000_000
# The nodes that the sample keeps for each count of repairs, and the error that it is allowed.
_SAMPLE_NODES = 1000
_SAMPLE_MARGIN = 1.25
_SHARED = -1


@dataclass(frozen=True)
class SectionRules:
    """The rules that bind a graph's sections one by one.

    `fixed` has the years that are not free: their committed treatment, or NO_JOB if blocked.
    """

    fixed: dict[int, int] = field(default_factory=dict)
    floors: tuple[Floor, ...] = ()


@dataclass(frozen=True)
class Block:
    """Nodes of one cohort and year, with the distribution after each one's treatment."""

    cohort: Cohort
    year: int
    nodes: Ints
    distributions: Floats


@dataclass(frozen=True)
class MaintenanceGraph:
    """Node n has the edges `first_edge[n]` up to `first_edge[n + 1]`, which lead to `target`.

    Nodes below `first_node[0]` follow a reset, and all starts share them. Start s is the node
    `first_node[s]`, and its repairs run up to `first_node[s + 1]`. Within each of these runs,
    edges lead to later nodes, and a node's edges are in order of year and treatment. `lasts` is the
    first year in which a node, with no further work, breaks a rule; the horizon if it never does.
    """

    year: Ints
    treatment: Ints
    first_node: Ints
    first_edge: Ints
    target: Ints
    lasts: Ints
    blocks: tuple[Block, ...]

    @cached_property
    def source(self) -> Ints:
        return np.repeat(np.arange(len(self.year), dtype=np.int32), np.diff(self.first_edge))


def build_graph(
    problem: Problem,
    starts: Sequence[Start],
    rules: SectionRules | None = None,
    max_size: float = MAX_SIZE,
) -> MaintenanceGraph:
    """The graph of every allowed sequence from these starts."""
    builder = _Builder(problem, starts, rules or SectionRules(), max_size)
    builder.grow(range(len(starts)))
    return builder.finish()


@dataclass
class _Open:
    """Nodes that a later job may follow, with their distributions worn to the present year."""

    nodes: Ints
    distributions: Floats
    owner: Ints
    repairs: Ints
    free_year: Ints

    @classmethod
    def join(cls, parts: Sequence["_Open"]) -> "_Open":
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))

    def __getitem__(self, kept: Bools) -> "_Open":
        return _Open(*(values[kept] for values in vars(self).values()))


class _Builder:
    def __init__(
        self,
        problem: Problem,
        starts: Sequence[Start],
        rules: SectionRules,
        max_size: float,
    ) -> None:
        self.size, self.max_size = 0.0, max_size
        self.problem = problem
        self.starts = starts
        self.rules = rules
        self.repair = cache(Treatment.repair_matrix)
        # These have a row for each treatment.
        limits = [
            (*each.condition, np.inf if each.is_reset else problem.max_repairs)
            for each in problem.treatments
        ]
        low, high, self.most_repairs = np.reshape(limits, (-1, 3)).T[:, :, None]
        self.low, self.high = low - RANGE_TOLERANCE, high + RANGE_TOLERANCE
        self.closed: list[tuple[Ints, int]] = []
        self.open: dict[Cohort, _Open] = {}
        self.new: dict[Cohort, list[_Open]] = {}
        self.blocks: list[Block] = []
        self.labels: list[tuple[int, int, Ints]] = []
        self.sources: list[Ints] = [np.empty(0, np.int32)]
        self.targets: list[Ints] = [np.empty(0, np.int32)]
        self.count = 0

    def grow(self, owners: Iterable[int]) -> None:
        for owner, start in zip(owners, self.starts, strict=True):
            node = start.distribution[None], np.array([owner]), np.array([start.repairs])
            self.add_nodes(start.cohort, 0, NO_JOB, *node, first_free_year=start.free_year)
        self.admit_new_nodes(0)
        for year in range(self.problem.years):
            self.branch(year)
            if self.is_committed(year):
                self.close_all(year)
            self.admit_new_nodes(year)
            self.close_below_floors(year)
            self.wear(year)

    def add_nodes(
        self,
        cohort: Cohort,
        year: int,
        treatment: int,
        distributions: Floats,
        owner: Ints,
        repairs: Ints,
        first_free_year: int = 0,
    ) -> Ints:
        nodes = np.arange(self.count, self.count + len(owner), dtype=np.int32)
        self.count += len(owner)
        wait_years = 0 if treatment == NO_JOB else self.problem.treatments[treatment].wait_years
        free_year = np.full(len(owner), max(first_free_year, year + wait_years))
        self.new.setdefault(cohort, []).append(
            _Open(nodes, distributions, owner, repairs, free_year)
        )
        self.labels.append((year, treatment, owner))
        return nodes

    def admit_new_nodes(self, year: int) -> None:
        for cohort, parts in self.new.items():
            new = _Open.join(parts)
            self.blocks.append(Block(cohort, year, new.nodes, new.distributions))
            self.open[cohort] = _Open.join(
                [self.open[cohort], new] if cohort in self.open else [new]
            )
        self.new = {}

    def is_committed(self, year: int) -> bool:
        return self.rules.fixed.get(year, NO_JOB) != NO_JOB

    def close_all(self, year: int) -> None:
        self.closed += [(group.nodes, year) for group in self.open.values()]
        self.open = {}

    def close_below_floors(self, year: int) -> None:
        for floor in (floor for floor in self.rules.floors if year in floor.years):
            for cohort, group in self.open.items():
                by_state, least = floor_measure(self.problem, floor, cohort.family)
                kept = group.distributions @ by_state >= least - RANGE_TOLERANCE
                self.closed.append((group.nodes[~kept], year))
                self.open[cohort] = group[kept]

    def wear(self, year: int) -> None:
        for cohort, group in self.open.items():
            group.distributions = group.distributions @ cohort.wear(year)

    def branch(self, year: int) -> None:
        resets: dict[tuple[Cohort, int], Ints] = {}
        for cohort, group in self.open.items():
            for index, rows in self._allowed(cohort, group, year):
                treatment = self.problem.treatments[index]
                self.check_size(cohort, treatment, group, rows)
                if treatment.is_reset:
                    after, distribution = cohort.after_reset(self.problem, treatment, year)
                    if (after, index) not in resets:
                        node = distribution[None], np.array([_SHARED]), np.array([0])
                        resets[after, index] = self.add_nodes(after, year, index, *node)
                    targets = np.repeat(resets[after, index], len(rows))
                else:
                    matrix = self.repair(treatment, cohort.family.chain)
                    repaired, repairs = group.distributions[rows] @ matrix, group.repairs[rows] + 1
                    targets = self.add_nodes(
                        cohort, year, index, repaired, group.owner[rows], repairs
                    )
                self.sources.append(group.nodes[rows])
                self.targets.append(targets)

    def check_size(self, cohort: Cohort, treatment: Treatment, group: _Open, rows: Ints) -> None:
        before = self.size
        self.count_jobs(cohort, treatment, len(rows))
        if before <= _ESTIMATE_PAST_SIZE < self.size:
            estimate = _SizeEstimate(self.problem, self.starts, self.rules, self.max_size)
            estimate.grow([1] * len(self.starts))

    def count_jobs(self, cohort: Cohort, treatment: Treatment, jobs: float) -> None:
        node_size = 0 if treatment.is_reset else (len(cohort.states) + self.problem.years) / 3
        self.size += jobs * (1 + node_size)
        if self.size > self.max_size:
            shared = ", its share among the study's graphs" if self.max_size < MAX_SIZE else ""
            raise refuse(
                "max_repairs",
                f"{self.problem.max_repairs} over {self.problem.years} years takes the maintenance "
                f"graph of {cohort.family.name} past a size of {self.max_size:,.0f}{shared}",
                "Lower max_repairs or years, or lengthen the repairs' wait_years",
            )

    def _allowed(self, cohort: Cohort, group: _Open, year: int) -> Iterator[tuple[int, Ints]]:
        """Each treatment that some of the group may get this year, with their rows."""
        allowed = (group.free_year <= year) & (group.repairs < self.most_repairs)
        if not self.is_committed(year):
            expected = group.distributions @ cohort.states
            allowed &= (expected >= self.low) & (expected <= self.high)
        for index in allowed.any(axis=1).nonzero()[0].tolist():
            is_open = self.rules.fixed.get(year, index) == index
            if is_open and self.problem.treatments[index].suits(cohort.family):
                yield index, allowed[index].nonzero()[0]

    def finish(self) -> MaintenanceGraph:
        years, treatments, owners = zip(*self.labels, strict=True)
        sizes = [len(part) for part in owners]
        owner = np.concatenate(owners)
        # A stable sort keeps each owner's nodes in order of year.
        order = np.argsort(owner, kind="stable")
        renumbered = np.empty(self.count, np.int32)
        renumbered[order] = np.arange(self.count)
        degrees = np.bincount(np.concatenate(self.sources), minlength=self.count)
        first_edge = np.concatenate([[0], np.cumsum(degrees[order])]).astype(np.int64)
        # A node is in each batch of edges at most once, so this sorts them by source.
        place, target = first_edge[renumbered], np.empty(first_edge[-1], np.int32)
        for sources, targets in zip(self.sources, self.targets, strict=True):
            target[place[sources]] = renumbered[targets]
            place[sources] += 1
        lasts = np.full(self.count, self.problem.years, np.int32)
        for nodes, year in self.closed:
            lasts[renumbered[nodes]] = year
        return MaintenanceGraph(
            year=np.repeat(years, sizes)[order].astype(np.int32),
            treatment=np.repeat(treatments, sizes)[order].astype(np.int32),
            first_node=np.searchsorted(owner[order], range(len(self.starts) + 1)).astype(np.int64),
            first_edge=first_edge,
            target=target,
            lasts=lasts,
            blocks=tuple(
                Block(block.cohort, block.year, renumbered[block.nodes], block.distributions)
                for block in self.blocks
            ),
        )


class _SizeEstimate(_Builder):
    """Grows a seeded sample of a graph, and refuses it if the whole is clearly too large.

    Here `owner` holds a node's sampling weight, and _SHARED counts as a weight of one.
    """

    def check_size(self, cohort: Cohort, treatment: Treatment, group: _Open, rows: Ints) -> None:
        self.count_jobs(cohort, treatment, group.owner[rows].sum() / _SAMPLE_MARGIN)

    def branch(self, year: int) -> None:
        draws = np.random.default_rng(year)
        for cohort, group in self.open.items():
            # Nodes with few repairs are rare and have most descendants, so they keep a share.
            weight = np.abs(group.owner)
            least = np.bincount(group.repairs, weight)[group.repairs] // _SAMPLE_NODES
            group.owner = np.maximum(weight, least.astype(np.int64))
            self.open[cohort] = group[draws.random(len(weight)) * group.owner < weight]
        self.blocks = []
        super().branch(year)
