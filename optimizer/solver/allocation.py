"""The allocation of the budget, in PuLP on HiGHS: one sequence a project, within every limit.

    maximise Σ benefit·x   subject to   Σ usage·x + transfers ≤ room,   Σ x = 1 for each project

A solver's word is not taken: the caller checks each answer, and the replay checks the last.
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
from optimizer.solver.choices import Choices

# Rows and the objective are scaled to this size, so the solver's absolute tolerances are tiny.
_SCALE = 1e4
_BREACH = 1e4
_STATUSES_WITH_A_BOUND = (
    highspy.HighsModelStatus.kOptimal,
    highspy.HighsModelStatus.kTimeLimit,
    highspy.HighsModelStatus.kInterrupt,
    highspy.HighsModelStatus.kSolutionLimit,
)


@dataclass(frozen=True)
class Allocation:
    """Each project's line, if a plan was found, and a benefit that no choice of lines exceeds."""

    lines: Ints | None
    bound: float


@dataclass(frozen=True)
class Margin:
    """Room to leave in each limit for rounding, wherever a unit of it costs less than `worth`."""

    amount: Floats
    worth: Floats


def allocate_roughly(
    choices: Choices, dives: int, margin: Margin | None, control: Control
) -> Ints | None:
    """Each project's main line in the linear programme, which splits at most one project a limit.

    Up to `dives` times, the largest split project is first held to its best line and the programme
    solved again, so that small projects make room for large ones.
    """
    programme = _Programme(choices, "Continuous", margin)
    highs = programme.solve(_Solver(control, None))
    shares = None if highs is None else programme.shares()
    if shares is None:
        return None
    bulk = abs(choices.usage) @ (1 / choices.size)

    def held(line: int) -> tuple[float, int, Floats | None]:
        highs.changeColBounds(line, 1, 1)
        highs.run()
        answer = programme.shares()
        loss = math.inf if answer is None else highs.getObjectiveValue()
        highs.changeColBounds(line, 0, 1)
        return loss, line, answer

    for _ in range(dives):
        split = np.flatnonzero((shares > 1e-6) & (shares < 1 - 1e-6))
        if not len(split) or control.must_stop:
            break
        largest = choices.owner[split[bulk[split].argmax()]]
        _, line, answer = min(held(int(line)) for line in split[choices.owner[split] == largest])
        if answer is None:
            break
        highs.changeColBounds(line, 1, 1)
        shares = answer
    return choices.highest(shares)


def allocate_whole(
    choices: Choices, start: Ints | None, gap: float, max_nodes: int | None, control: Control
) -> Allocation:
    """The integer programme, to within the benefit `gap`, from the lines `start`."""
    programme = _Programme(choices, "Binary")
    first = None
    if start is not None:
        first = np.zeros(len(choices.benefit))
        first[start] = 1
    options: dict[str, float] = {"gapRel": 0.0, "gapAbs": gap / programme.benefit_unit}
    if max_nodes is not None:
        options["mip_max_nodes"] = max_nodes
    highs = programme.solve(_Solver(control, first, **options))
    if highs is None:
        return Allocation(None, math.inf)
    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kInfeasible and start is None:
        return Allocation(None, -math.inf)
    bound = math.inf
    if status in _STATUSES_WITH_A_BOUND:
        bound = programme.most - highs.getInfo().mip_dual_bound * programme.benefit_unit
    shares = programme.shares()
    return Allocation(None if shares is None else choices.highest(shares), bound)


class _Programme:
    """It minimises the benefit given up, which keeps the numbers small and the sign plain."""

    def __init__(self, choices: Choices, category: str, margin: Margin | None = None) -> None:
        self.model = pulp.LpProblem("allocation", pulp.LpMinimize)
        self.lines = len(choices.benefit)
        self.columns: list[Any] = []
        best = np.maximum.reduceat(choices.benefit, choices.first[:-1])
        loss = best[choices.owner] - choices.benefit
        self.most = float(best.sum())
        self.benefit_unit = float(np.abs(best).sum() or loss.max() or 1.0) / _SCALE
        units, transfers = choices.size / _SCALE, choices.transfers
        self._add_columns([1.0] * self.lines, category)
        self._add_columns([None] * len(transfers))
        losses = [loss, np.zeros(len(transfers))]
        usage = [choices.usage, transfers.usage * units[transfers.giver, None]]
        if margin is not None:
            # A limit may even be broken, dearly, so that there is always an answer to go on from.
            self._add_columns([*(margin.amount / units).tolist(), *[None] * len(units)])
            losses += [-margin.worth * units, np.full(len(units), _BREACH * self.benefit_unit)]
            usage += [sparse.diags_array(units), sparse.diags_array(-units)]
        x = self.columns
        self.model += _sum(zip(x, (np.hstack(losses) / self.benefit_unit).tolist(), strict=True))
        for begin, end in zip(choices.first[:-1], choices.first[1:], strict=True):
            self.model += _sum((variable, 1.0) for variable in x[begin:end]) == 1
        by_row = sparse.vstack(usage).T.tocsr()
        for row, unit in enumerate(units):
            span = slice(by_row.indptr[row], by_row.indptr[row + 1])
            if span.start < span.stop:
                columns = (x[column] for column in by_row.indices[span].tolist())
                used = _sum(zip(columns, (by_row.data[span] / unit).tolist(), strict=True))
                self.model += used <= float(choices.room[row] / unit)

    def _add_columns(self, most: Sequence[float | None], category: str = "Continuous") -> None:
        # PuLP 3 orders columns by name, and PuLP 4 as they were made.
        self.columns += [
            self.model.add_variable(f"x{number:09d}", 0, high, category)
            for number, high in enumerate(most, len(self.columns))
        ]

    def solve(self, solver: "_Solver") -> Any:
        """The solved HiGHS model, or None if it has stalled."""

        def run() -> None:
            self.model.solve(solver)
            # HiGHS's own threads must end before this one does, or Windows hangs.
            highspy.Highs.resetGlobalScheduler(False)

        return self.model.solverModel if solver.control.finishes(run) else None

    def shares(self) -> Floats | None:
        highs = self.model.solverModel
        if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        return np.array(highs.getSolution().col_value[: self.lines])


def _sum(terms: Iterable[tuple[Any, float]]) -> Any:
    expression: Any = pulp.LpAffineExpression
    return getattr(expression, "from_list", expression)(list(terms))


class _Solver(pulp.HiGHS):  # type: ignore[misc, unused-ignore]
    """HiGHS with a first plan, and an ear for Ctrl-C and the time limit."""

    def __init__(self, control: Control, first: Floats | None, **options: float) -> None:
        super().__init__(msg=False, mip_feasibility_tolerance=1e-8, **options)
        self.control = control
        self.first = first

    def callSolver(self, lp: Any, **_: Any) -> None:
        highs = lp.solverModel
        highs.setOptionValue("time_limit", self.control.seconds_left)
        if self.first is not None:
            highs.setSolution(
                len(self.first), np.arange(len(self.first), dtype=np.int32), self.first
            )
        highs.cbMipInterrupt.subscribe(self._poll)
        highs.run()

    def findSolutionValues(self, lp: Any, *result: Any) -> Any:
        try:
            return super().findSolutionValues(lp, *result)
        except (KeyError, IndexError):
            # PuLP 3 does not know the status of a search that reached its node limit.
            return 0, 0

    def _poll(self, event: Any) -> None:
        if self.control.must_stop:
            event.interrupt()
