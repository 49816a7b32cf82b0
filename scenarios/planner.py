"""A planner that starts each search from what the last one found."""

import threading
from collections.abc import Callable

from optimizer.control import Control, Progress
from optimizer.graph.network import Network
from optimizer.model import Problem, Schedule
from optimizer.solution import DEFAULT_GAP, RowPrices, Solution
from scenarios.planning import check_search_settings, plan_on_network
from scenarios.result import Result
from scenarios.study import Study
from scenarios.warm_start import network_after, prices_after


class Planner:
    """Plans one study after another, and keeps the last graphs, prices and plan for the next."""

    def __init__(self) -> None:
        self._turn = threading.Lock()
        self._control: Control | None = None
        self._network: Network | None = None
        self._last: tuple[Problem, Solution] | None = None

    def plan(
        self,
        study: Study,
        *,
        gap: float = DEFAULT_GAP,
        time_limit: float | None = None,
        jobs: int | None = None,
        progress: Callable[[Progress], None] | None = None,
        rule_costs: bool = True,
    ) -> Result:
        """As `paveplan.plan`. The result is no worse than the last plan, if that still fits."""
        check_search_settings(gap, time_limit, jobs)
        with self._turn:
            control = self._control = Control(time_limit, jobs, progress)
            with control.running():
                network = self._network = network_after(self._network, study.problem, control)
                start = self._start(study.problem)
                result, solution = plan_on_network(study, network, gap, control, rule_costs, *start)
            self._last = study.problem, solution
            return result

    def cancel(self) -> None:
        """Make a running `plan` return its best plan so far. Any thread may call this."""
        if self._control is not None:
            self._control.interrupted = True

    def _start(self, problem: Problem) -> tuple[RowPrices, list[Schedule]]:
        """The last prices and plan, if they are for the same sections, years and treatments."""
        if self._last is None or _outline(problem) != _outline(self._last[0]):
            return {}, []
        earlier, solution = self._last
        return prices_after(solution.relaxation.row_prices, earlier, problem), [solution.schedule]


def _outline(problem: Problem) -> tuple[object, ...]:
    treatments = [treatment.name for treatment in problem.treatments]
    return problem.years, problem.objective, treatments, problem.sections.ids.tolist()
