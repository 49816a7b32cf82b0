"""A shortlist of sequences for some projects, of which each must take one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from deterioration.arrays import Floats, Ints
from optimizer.grouping import group_rows
from optimizer.solver.search import Paths, SequenceSearch
from optimizer.transfers import Transfers


@dataclass(frozen=True)
class Choices:
    """A line a sequence, sorted by `project`. Together they may use up to `room` of each limit.

    `size` measures each limit, for scaling, and `transfers` may move room between them.
    """

    project: Ints
    paths: Paths
    benefit: Floats
    usage: sparse.csr_array
    room: Floats
    size: Floats
    transfers: Transfers

    @cached_property
    def first(self) -> Ints:
        """Where each project's lines begin, and lastly where they end."""
        return np.flatnonzero(np.diff(self.project, prepend=-1, append=-1))

    @cached_property
    def owner(self) -> Ints:
        """Each line's project, counted within the shortlist."""
        return np.repeat(np.arange(len(self.first) - 1), np.diff(self.first))

    def lines_of(self, plan: Paths) -> Ints:
        """The line that each project has in a plan of the whole network."""
        return self.highest((self.paths.jobs == plan.jobs[self.project]).all(axis=1).astype(float))

    def highest(self, score: Floats) -> Ints:
        """Each project's line with the highest score."""
        return np.lexsort((-score, self.owner))[self.first[:-1]]


def choices_with(
    search: SequenceSearch, core: Ints, rows: Ints, paths: Paths, base: Paths
) -> Choices:
    """These sequences and those of `base`, which holds outside the core."""
    limits = search.limits
    rows, paths = np.concatenate([rows, core]), Paths.join([paths, base[core]])
    _, distinct = group_rows(rows, *paths.jobs.T)
    rows, paths = rows[distinct], paths[distinct]
    room = limits.allowance - search.used(base) + search.usage(core, base[core]).sum(axis=0)
    benefit, usage = search.benefit(rows, paths), search.usage(rows, paths)
    return Choices(rows, paths, benefit, usage, room, limits.size, limits.transfers)
