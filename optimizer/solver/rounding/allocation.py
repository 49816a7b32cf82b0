"""The allocation of the budget, in PuLP on HiGHS: one column a project, within every limit.

    maximize Σ benefit·x   subject to   Σ usage·x + transfers ≤ room,   Σ x = 1 for each project

The caller checks each solution against the limits, and the replay checks the final plan.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
import pulp
from scipy import sparse

from deterioration.arrays import Floats, Ints
from optimizer.control import Control
from optimizer.highs import run_highs
from optimizer.solver.rounding.shortlist import Shortlist

# Rows and the objective are scaled to this size, so the solver's absolute tolerances are tiny.
_SCALE = 1e4
_EXCESS_PENALTY = 1e4
_PLAIN_SEARCH = {
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
_STATUSES_WITH_A_BOUND = (
    highspy.HighsModelStatus.kOptimal,
    highspy.HighsModelStatus.kTimeLimit,
    highspy.HighsModelStatus.kInterrupt,
    highspy.HighsModelStatus.kSolutionLimit,
)


@dataclass(frozen=True)
class Margin:
    """Slack to leave in each limit for rounding, wherever a unit costs less than `worth`."""

    amount: Floats
    worth: Floats


def round_lp(
    shortlist: Shortlist, dives: int, margin: Margin | None, control: Control
) -> Ints | None:
    """Each project's heaviest column in the LP solution, which splits at most one project a limit.

    A dive fixes the largest split project to its best column and solves again, so that small
    projects make room for large ones.
    """
    program = _Program(shortlist, "Continuous", margin)
    highs = program.solve(_Solver(control, None))
    shares = program.shares()
    if shares is None:
        return None
    bulk = abs(shortlist.usage) @ (1 / shortlist.limits.size)

    def fixed(column: int) -> tuple[float, int, Floats | None]:
        highs.changeColBounds(column, 1, 1)
        run_highs(highs)
        answer = program.shares()
        loss = math.inf if answer is None else highs.getObjectiveValue()
        highs.changeColBounds(column, 0, 1)
        return loss, column, answer

    for _ in range(dives):
        split = np.flatnonzero((shares > 1e-6) & (shares < 1 - 1e-6))
        if not len(split) or control.must_stop:
            break
        largest = shortlist.owner[split[bulk[split].argmax()]]
        _, column, answer = min(map(fixed, split[shortlist.owner[split] == largest].tolist()))
        if answer is None:
            break
        highs.changeColBounds(column, 1, 1)
        shares = answer
    return shortlist.argmax(shares)


def solve_integer_program(
    shortlist: Shortlist,
    start: Ints | None,
    gap: float,
    max_nodes: int | None,
    control: Control,
    *,
    plain_search: bool = False,
) -> tuple[Ints | None, float]:
    """The best columns found from `start`, and a bound. `gap` is an amount of benefit.

    A `plain_search` has no strong branching, restarts or nested searches, which nodes do not count.
    """
    program = _Program(shortlist, "Binary")
    warm = None if start is None else np.bincount(start, minlength=program.columns).astype(float)
    options: dict[str, float] = {"gapRel": 0.0, "gapAbs": gap / program.benefit_unit}
    if plain_search:
        options |= _PLAIN_SEARCH
    if max_nodes is not None:
        options["mip_max_nodes"] = max_nodes
    highs = program.solve(_Solver(control, warm, **options))
    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kInfeasible and start is None:
        return None, -math.inf
    bound = math.inf
    if status in _STATUSES_WITH_A_BOUND:
        bound = program.most - highs.getInfo().mip_dual_bound * program.benefit_unit
    shares = program.shares()
    return None if shares is None else shortlist.argmax(shares), bound


class _Program:
    """Minimizes the benefit lost against each project's best, which keeps the numbers small."""

    def __init__(self, shortlist: Shortlist, category: str, margin: Margin | None = None) -> None:
        self.model = pulp.LpProblem("allocation", pulp.LpMinimize)
        self.columns = len(shortlist.benefit)
        self.variables: list[Any] = []
        best = np.maximum.reduceat(shortlist.benefit, shortlist.first[:-1])
        loss = best[shortlist.owner] - shortlist.benefit
        self.most = float(best.sum())
        self.benefit_unit = float(np.abs(best).sum() or loss.max() or 1.0) / _SCALE
        units, transfers = shortlist.limits.size / _SCALE, shortlist.limits.transfers
        self._add_variables([1.0] * self.columns, category)
        self._add_variables([None] * len(transfers))
        losses = [loss, np.zeros(len(transfers))]
        usage = [shortlist.usage, transfers.usage * units[transfers.giver, None]]
        if margin is not None:
            # The limits are elastic, at a high penalty, so that the LP is always feasible.
            self._add_variables([*(margin.amount / units).tolist(), *[None] * len(units)])
            penalty = np.full(len(units), _EXCESS_PENALTY * self.benefit_unit)
            losses += [-margin.worth * units, penalty]
            usage += [sparse.diags_array(units), sparse.diags_array(-units)]
        x = self.variables
        self.model += _sum(zip(x, (np.hstack(losses) / self.benefit_unit).tolist(), strict=True))
        for begin, end in zip(shortlist.first[:-1], shortlist.first[1:], strict=True):
            self.model += _sum((variable, 1.0) for variable in x[begin:end]) == 1
        by_row = sparse.vstack(usage).T.tocsr()
        for row, unit in enumerate(units):
            span = slice(by_row.indptr[row], by_row.indptr[row + 1])
            if span.start < span.stop:
                columns = (x[column] for column in by_row.indices[span].tolist())
                used = _sum(zip(columns, (by_row.data[span] / unit).tolist(), strict=True))
                self.model += used <= float(shortlist.room[row] / unit)

    def _add_variables(self, most: Sequence[float | None], category: str = "Continuous") -> None:
        # PuLP 3 orders columns by name, and PuLP 4 as they were made.
        self.variables += [
            self.model.add_variable(f"x{number:09d}", 0, high, category)
            for number, high in enumerate(most, len(self.variables))
        ]

    def solve(self, solver: "_Solver") -> Any:
        """The solved HiGHS model."""
        self.model.solve(solver)
        return self.model.solverModel

    def shares(self) -> Floats | None:
        highs = self.model.solverModel
        if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        return np.array(highs.getSolution().col_value[: self.columns])


def _sum(terms: Iterable[tuple[Any, float]]) -> Any:
    expression: Any = pulp.LpAffineExpression
    return getattr(expression, "from_list", expression)(list(terms))


class _Solver(pulp.HiGHS):  # type: ignore[misc, unused-ignore]
    """HiGHS with a warm start, which stops at Ctrl-C and at the time limit."""

    def __init__(self, control: Control, start: Floats | None, **options: float) -> None:
        super().__init__(msg=False, mip_feasibility_tolerance=1e-8, **options)
        self.control = control
        self.start = start

    def callSolver(self, lp: Any, **_: Any) -> None:
        highs = lp.solverModel
        highs.setOptionValue("time_limit", self.control.seconds_left)
        if self.start is not None:
            index = np.arange(len(self.start), dtype=np.int32)
            highs.setSolution(len(index), index, self.start)
        highs.cbMipInterrupt.subscribe(self._poll)
        run_highs(highs)

    def findSolutionValues(self, lp: Any, *result: Any) -> Any:
        try:
            return super().findSolutionValues(lp, *result)
        except (KeyError, IndexError):
            # PuLP 3 does not know the status of a search that reached its node limit.
            return 0, 0

    def _poll(self, event: Any) -> None:
        if self.control.must_stop:
            event.interrupt()
