"""Prices on the limits at which the projects' own best sequences just fit.

Dantzig–Wolfe column generation, steadied by a box around the best prices so far.
Projects of one start and nearly the same travel per unit area form a cell and take the same
sequence, so a round's work does not grow with the network. That only steers the search: the bound
comes from every project's exact answer to the prices.
"""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from deterioration.arrays import Floats
from optimizer.grouping import group_rows, members
from optimizer.solver.search import Paths, SequenceSearch

_GROUPS = 150
_MAX_ROUNDS = 200
_WIDEST = 1e6


@dataclass(frozen=True)
class Pricing:
    """The prices, their Lagrangian value on the cells, and sequences that about fit the limits.

    They are `short` of each limit whose price has reached its ceiling.
    """

    prices: Floats
    value: float
    paths: Paths
    short: Floats


class _Cells:
    def __init__(self, search: SequenceSearch, bands: int) -> None:
        network, kind = search.network, search.limits.kind
        band_tau = np.empty(len(network.tau))
        for rows in members(group_rows(network.graph, kind)[0]):
            band_tau[rows] = _band_means(network.tau[rows], network.area[rows], bands)
        self.of_project, self.example = group_rows(network.graph, kind, network.start, band_tau)
        self.tau = band_tau[self.example]
        self.kind = kind[self.example]
        self.area = np.bincount(self.of_project, network.area).astype(float)
        self.travel = np.bincount(self.of_project, network.travel).astype(float)
        count = len(self.area)
        self.group = np.arange(count) * min(_GROUPS, count) // count
        self.summing = sparse.csr_array((np.ones(count), (self.group, np.arange(count))))


def _band_means(tau: Floats, area: Floats, bands: int) -> Floats:
    """Each τ moved to the mean of its band. Bands are narrow where there is much area."""
    # Single precision joins the values that differ by rounding alone.
    roots, band = np.unique(np.sqrt(tau).astype(np.float32), return_inverse=True)
    if len(roots) > bands:
        # Widths that go as density^(-1/3) give the least squared error.
        length = np.cumsum(np.cbrt(np.bincount(band, area) * np.gradient(roots.astype(float)) ** 2))
        band = np.floor(length / length[-1] * bands * (1 - 1e-9)).astype(int)[band]
    return np.asarray(np.bincount(band, area * tau)[band] / np.bincount(band, area)[band])


class _Master:
    """The best mix of each group's answers so far, where a limit can be traded at the box's edges.

    It is re-solved from its last basis each round, so it talks to HiGHS directly.
    """

    def __init__(self, amount: Floats, moves: Floats, groups: int) -> None:
        self.rows = len(amount)
        self.groups = groups
        self.origins: list[tuple[int, int]] = []
        self.seen: set[tuple[int, bytes]] = set()
        self.highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self.highs.silent()
        self.highs.setOptionValue("presolve", "off")
        self.highs.setOptionValue("simplex_strategy", 4)  # primal: new columns keep it feasible
        lower = np.concatenate([np.full(self.rows, -np.inf), np.ones(groups)])
        upper = np.concatenate([amount, np.ones(groups)])
        none = np.empty(0, np.int32)
        self.highs.addRows(len(lower), lower, upper, 0, none, none, np.empty(0))
        trades = np.eye(self.rows, self.rows + groups)
        self._add_columns(np.zeros(2 * self.rows), np.vstack([-trades, trades]))
        self._add_columns(np.zeros(len(moves)), moves)
        self.first_answer = 2 * self.rows + len(moves)

    def _add_columns(self, cost: Floats, columns: Floats) -> None:
        matrix = sparse.csr_array(columns)
        lower, upper = np.zeros(len(cost)), np.full(len(cost), np.inf)
        self.highs.addCols(
            len(cost),
            cost,
            lower,
            upper,
            matrix.nnz,
            matrix.indptr[:-1],
            matrix.indices,
            matrix.data,
        )

    def add(self, round_index: int, benefit: Floats, usage: Floats) -> None:
        keys = [(g, usage[g].tobytes() + benefit[g].tobytes()) for g in range(self.groups)]
        new = [key[0] for key in keys if key not in self.seen]
        self.seen.update(keys)
        self.origins += [(round_index, group) for group in new]
        self._add_columns(-benefit[new], np.hstack([usage[new], np.eye(self.groups)[new]]))

    def solve(self, low: Floats, high: Floats, seconds: float) -> tuple[float, Floats]:
        """The value, and the prices within the box."""
        trades = np.arange(2 * self.rows, dtype=np.int32)
        self.highs.changeColsCost(len(trades), trades, np.concatenate([high, -low]))
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + seconds)
        self.highs.run()
        prices = -np.array(self.highs.getSolution().row_dual[: self.rows])
        return -self.highs.getObjectiveValue(), np.clip(prices, low, high)

    def traded(self) -> Floats:
        """How much of each row was bought, or if negative sold."""
        bought, sold = np.reshape(self.highs.getSolution().col_value[: 2 * self.rows], (2, -1))
        return np.asarray(bought - sold)

    def mix(self, rounds: int) -> Floats:
        """[group, round]: the weight of each answer."""
        weights = np.zeros((self.groups, rounds))
        round_index, group = np.transpose(self.origins)
        weights[group, round_index] = self.highs.getSolution().col_value[self.first_answer :]
        return weights


def find_prices(
    search: SequenceSearch,
    first: Floats,
    bands: int,
    tolerance: float,
    ceiling: Floats | None = None,
) -> Pricing:
    """Search from the prices `first` until their value is within `tolerance` of the least.

    With a `ceiling`, the benefit is left out, and each limit can be bought at that price per its
    size. The value is then minus the least that must be bought, and zero if the limits can be met.
    """
    limits, cells = search.limits, _Cells(search, bands)
    weight = float(ceiling is None)
    answers: list[Paths] = []

    def answer(prices: Floats) -> tuple[Floats, Floats, float]:
        paths = search.best_at(cells.example, cells.tau, prices, weight)
        answers.append(paths)
        benefit = weight * (cells.summing @ paths.benefit(cells.area, cells.travel))
        by_cell = limits.usage(cells.kind, cells.area, paths.jobs, paths.measure)
        usage = (cells.summing @ by_cell).toarray()
        return benefit, usage, benefit.sum() + prices @ (limits.allowance - usage.sum(axis=0))

    centre = first
    benefit, usage, best = answer(centre)
    # In these units a group's benefit and usage are near 1, and so are the prices times the rows.
    groups = len(benefit)
    whole = max(np.abs(benefit).sum(), search.network.typical_benefit) if weight else 1.0
    benefit_unit, row_unit = whole / groups, limits.size / groups
    price_unit = benefit_unit / row_unit
    top = np.inf if ceiling is None else ceiling
    width = np.full(len(centre), (0.05 if first.any() else 0.5) / search.years)
    # Without the benefit, prices of any size give the same answers, so a small box teaches nothing.
    narrowest = width / (1000 if weight else 1)
    moves = limits.transfers.usage.toarray()
    master = _Master(limits.allowance / row_unit, moves, groups)
    for round_index in range(_MAX_ROUNDS + len(centre)):
        master.add(round_index, benefit / benefit_unit, usage / row_unit)
        high = np.minimum(centre / price_unit + width, top)
        low = np.clip(centre / price_unit - width, 0, high)
        estimate, scaled = master.solve(low, high, search.control.seconds_left + 1)
        traded = master.traded()
        at_edge = ((traded > 1e-7) & (high < top)) | ((traded < -1e-7) & (low > 0))
        promised = best - estimate * benefit_unit
        settled = promised <= tolerance * abs(best) + 1e-9 * whole
        if (settled and not at_edge.any()) or search.control.must_stop:
            break
        prices = limits.transfers.lifted(scaled * price_unit)
        benefit, usage, value = answer(prices)
        if settled or best - value > 0.5 * promised:
            width[at_edge] = np.minimum(2 * width[at_edge], _WIDEST)
        elif value >= best:
            width = np.maximum(width / 2, narrowest)
        if value < best:
            centre, best = prices, value
        search.control.report("Pricing the budget" if weight else "Checking the rules")
    paths = _deal(cells, search.network.area, answers, master.mix(len(answers)))
    return Pricing(centre, best, paths, np.maximum(traded, 0) * row_unit)


def _deal(cells: _Cells, area: Floats, answers: list[Paths], mix: Floats) -> Paths:
    """Share out each group's answers among the projects of each cell, by area."""
    cell = cells.of_project
    order = np.argsort(cell, kind="stable")
    before = np.empty(len(area))
    before[order] = np.cumsum(area[order]) - area[order]
    before -= (np.cumsum(cells.area) - cells.area)[cell]
    # Cells begin at scattered points, so that those of one project also get the mix between them.
    position = ((before + area / 2) / cells.area[cell] + cell * 0.6180339887) % 1.0
    chosen = np.empty(len(area), np.int64)
    for weights, rows in zip(mix, members(cells.group[cell]), strict=True):
        ends = np.cumsum(np.maximum(weights, 0))
        chosen[rows] = np.searchsorted(ends, position[rows] * ends[-1], side="right")
    used, chosen = np.unique(np.minimum(chosen, len(answers) - 1), return_inverse=True)
    return Paths.join([answers[index] for index in used])[chosen * len(cells.area) + cell]
