"""The master problem's columns with set-up costs: plans for whole groups of streets."""

import numpy as np

from deterioration.arrays import Floats, Ints
from optimizer.grouping import members
from optimizer.model import Schedule
from optimizer.solver.cells import GOLDEN_RATIO, banded_tau
from optimizer.solver.pricing import Columns, PhaseOne
from optimizer.solver.streets.pricing import PricedStreets, StreetSubproblem


class StreetCells:
    """Projects of nearly the same τ share their patterns' values. Groups are of whole streets."""

    def __init__(self, subproblem: StreetSubproblem, bands: int) -> None:
        self.subproblem, streets = subproblem, subproblem.streets
        self.valuation = subproblem.valuation(banded_tau(subproblem, bands))
        street = streets.joined_by(streets.follows)
        sizes = np.bincount(street)
        share = (np.cumsum(sizes) - sizes) * subproblem.parameters.convexity_rows // len(street)
        self.group = np.unique(share, return_inverse=True)[1][street]
        self.generated: list[tuple[Columns, Ints]] = []

    def price(self, prices: Floats) -> tuple[Floats, Floats]:
        """Each group's new column, as its benefit and usage."""
        columns, index = PricedStreets(self.subproblem, prices, self.valuation).best_columns()
        self.generated.append((columns, index.astype(np.int32)))
        benefit, usage = self.subproblem.totals(columns[index], self.group)
        return benefit * self.subproblem.benefit_weight, usage.toarray()

    def value_at(self, prices: Floats, found: float) -> float:
        """Phase I's value must be a proof, and the columns `found` may not have been the best."""
        if not isinstance(self.subproblem, PhaseOne) or found >= 0:
            return found
        return PricedStreets(self.subproblem, prices, self.valuation).bound

    def disaggregate(self, weights: Floats) -> Columns:
        """Share out each group's columns by `weights`, among the clusters where they differ."""
        streets, area = self.subproblem.streets, self.subproblem.network.area
        weights = np.maximum(weights, 0)
        heaviest = np.argsort(-weights, axis=1, kind="stable")
        mixed = max(1, int((weights > 1e-9).sum(axis=1).max()))
        weights = np.take_along_axis(weights, heaviest[:, :mixed], axis=1)
        heaviest = np.where(weights > 1e-9, heaviest[:, :mixed], heaviest[:, :1])
        plans = [self._jobs(iteration[self.group]) for iteration in heaviest.T]
        cluster = streets.clusters(*plans)
        differs = np.any([(jobs != plans[0]).any(axis=1) for jobs in plans], axis=0)
        stake, group = np.bincount(cluster, area * differs), np.empty(cluster.max() + 1, np.int64)
        group[cluster] = self.group
        chosen = np.empty(len(stake), np.int64)
        for mix, own in zip(weights, members(group), strict=True):
            # A scattered order, so that each column gets its share of every kind of difference.
            own = own[np.argsort(own * GOLDEN_RATIO % 1.0, kind="stable")]
            position = (np.cumsum(stake[own]) - stake[own] / 2) / (stake[own].sum() or 1.0)
            chosen[own] = np.searchsorted(np.cumsum(mix)[:-1], position * mix.sum())
        return self.subproblem.evaluate(np.array(plans)[chosen[cluster], np.arange(len(area))])

    def _jobs(self, iteration: Ints) -> Schedule:
        """Each project's jobs in that iteration."""
        jobs = self.subproblem.network.problem.no_jobs(len(iteration))
        for rows in members(iteration):
            columns, index = self.generated[iteration[rows[0]]]
            jobs[rows] = columns.jobs[index[rows]]
        return jobs
