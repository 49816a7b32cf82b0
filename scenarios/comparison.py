"""Plan several scenarios of one study, sharing graphs and prices where they can."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

import numpy as np

from deterioration.errors import Fault
from optimizer.breaches import find_breaches
from optimizer.control import Control, Progress
from optimizer.errors import InfeasibleError
from optimizer.model import Problem, Schedule
from optimizer.network import network_for
from optimizer.replay import replay
from optimizer.solution import RowPrices, Solution, relative_gap
from optimizer.solve import solve
from scenarios.baselines import BASELINES
from scenarios.cluster import cluster_workers
from scenarios.likeness import has_more_money, is_alike, model_differences, shares_graphs
from scenarios.planning import checked_result
from scenarios.result import Result
from scenarios.study import Study
from scenarios.workers import SharedGraphs, Task, Workers, local_workers

MAX_SCENARIOS = 50

# A plan, or why there is none.
_Answer: TypeAlias = Solution | tuple[Fault, ...]


@dataclass(frozen=True)
class Scenario:
    """A study under a name. `changes` says how it differs from the base."""

    name: str
    study: Study
    changes: str = ""
    in_sweep: bool = False


@dataclass(frozen=True)
class Outcome:
    """A scenario's result, or else the `faults` that no plan can overcome."""

    scenario: Scenario
    result: Result | None
    faults: tuple[Fault, ...] = ()


@dataclass(frozen=True)
class Outcomes:
    """`rules_of_thumb` are the base's plans by each of BASELINES, less any that Ctrl-C cut off."""

    base: Outcome
    scenarios: tuple[Outcome, ...]
    rules_of_thumb: dict[str, Schedule]


def plan_scenarios(
    base: Scenario,
    scenarios: Sequence[Scenario],
    *,
    gap: float,
    time_limit: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    ready: Callable[[Result], None] | None = None,
) -> Outcomes:
    """Raises InfeasibleError only if no scenario has a plan.

    `ready` gets each of the scenarios' results as it comes. A better one may yet take its place.
    """
    everyone = [base, *scenarios]
    firsts = _first_match([each.study.problem for each in everyone], is_alike)
    distinct = sorted(set(firsts))
    problems = [everyone[first].study.problem for first in distinct]
    latest: dict[int, Outcome] = {}

    def replay_answer(index: int, answer: _Answer) -> None:
        places = [place for place, first in enumerate(firsts) if first == distinct[index]]
        alike = _outcomes([everyone[place] for place in places], answer)
        for place, outcome in zip(places, alike, strict=True):
            latest[place] = outcome
            if ready and outcome.result and place > 0:
                ready(outcome.result)

    control = Control(time_limit, jobs, progress)
    with (
        control.running(),
        local_workers(control, sum(len(problem.sections) for problem in problems))
        if scheduler is None
        else cluster_workers(scheduler, control) as workers,
    ):
        search = _Search(problems, gap, workers, replay_answer)
        rules_of_thumb = search.solve_all()
        search.restore_order()
    own, *outcomes = (latest[place] for place in range(len(everyone)))
    if not any(outcome.result for outcome in outcomes):
        raise InfeasibleError(
            replace(fault, place=f"scenario {outcome.scenario.name}, {fault.place}")
            for outcome in outcomes
            for fault in outcome.faults
        )
    return Outcomes(own, tuple(outcomes), rules_of_thumb)


def _outcomes(alike: Sequence[Scenario], answer: _Answer) -> list[Outcome]:
    """Plans are replayed here, whoever found them, while the workers go on."""
    if not isinstance(answer, Solution):
        return [Outcome(scenario, None, answer) for scenario in alike]
    first = checked_result(alike[0].study, answer)
    return [
        Outcome(scenario, replace(first, study=scenario.study))
        if scenario.study.inventory is first.study.inventory
        else Outcome(scenario, checked_result(scenario.study, answer))
        for scenario in alike
    ]


def _first_match(
    problems: Sequence[Problem], matches: Callable[[Problem, Problem], bool]
) -> list[int]:
    return [next(i for i, other in enumerate(problems) if matches(one, other)) for one in problems]


class _Search:
    """The answers so far. The first problem is the base.

    Problems that differ only in money have a leader, the first of them. It is solved as `plan`
    would, and the others start from its prices, so no answer depends on the order of work.
    """

    def __init__(
        self,
        problems: list[Problem],
        gap: float,
        workers: Workers,
        answered: Callable[[int, _Answer], None],
    ) -> None:
        self.problems, self.gap, self.workers, self.answered = problems, gap, workers, answered
        self.leader = _first_match(self.problems, shares_graphs)
        # Graphs that serve one problem alone are not kept.
        shared = {first for index, first in enumerate(self.leader) if index != first} | {0}
        self.graphs = {first: SharedGraphs() for first in shared}
        self.answers: dict[int, _Answer] = {}

    def solve_all(self) -> dict[str, Schedule]:
        """Answer every problem, and return the base's plans by the rules of thumb."""
        leaders = sorted(set(self.leader))
        others = [index for index in range(len(self.problems)) if index not in leaders]
        thumbs = [partial(_by_rule, name, self.problems[0], self.graphs[0]) for name in BASELINES]
        tasks: list[Task] = [*(self._task(index, None) for index in leaders), *thumbs]
        answers = self.workers.run("Planning each model", tasks, to_follow=len(others))
        for index in leaders:
            self._keep(index, next(answers))
        plans = dict(zip(BASELINES, answers, strict=True))
        tasks = [self._task(index, self.answers[self.leader[index]]) for index in others]
        answers = self.workers.run("Planning the other budgets", tasks)
        for index, answer in zip(others, answers, strict=True):
            self._keep(index, answer)
        return {name: schedule for name, schedule in plans.items() if schedule is not None}

    def _keep(self, index: int, answer: _Answer) -> None:
        self.answers[index] = answer
        self.answered(index, answer)

    def restore_order(self) -> None:
        """More money must not show less benefit, as it can when each plan is only within a gap."""
        problems = self.problems
        pairs = [
            (rich, poor)
            for rich, one in enumerate(problems)
            for poor, other in enumerate(problems)
            if rich != poor and not model_differences(one, other) and has_more_money(one, other)
        ]
        # Poorest first, so that each is held against plans that are already final.
        for rich in sorted(range(len(problems)), key=[rich for rich, _ in pairs].count):
            poorer = [self.answers[poor] for each, poor in pairs if each == rich]
            plans = [answer for answer in poorer if isinstance(answer, Solution)]
            for plan in sorted(plans, key=lambda plan: -plan.benefit):
                self._match(rich, plan)

    def _match(self, index: int, poorer: Solution) -> None:
        problem, own = self.problems[index], self.answers[index]
        if isinstance(own, Solution) and (
            relative_gap(poorer.benefit, own.benefit) > 0
            or np.array_equal(own.schedule, poorer.schedule)
        ):
            return
        if find_breaches(problem, poorer.schedule, replay(problem, poorer.schedule)):
            return  # More money can bring more duties, such as a least share to spend.
        if not isinstance(own, Solution) or relative_gap(own.benefit, poorer.benefit) > 0:
            task = self._task(index, own, poorer.schedule)
            [own] = self.workers.run("Improving on a smaller budget's plan", [task])
        if isinstance(own, Solution) and relative_gap(poorer.benefit, own.benefit) == 0:
            # The very same plan, since even rounding must not put the two out of order.
            own = replace(own, schedule=poorer.schedule, benefit=poorer.benefit)
        self._keep(index, own)

    def _task(self, index: int, like: _Answer | None, *known: Schedule) -> Task:
        prices = like.outlook.row_prices if isinstance(like, Solution) else None
        graphs = self.graphs.get(self.leader[index])
        return partial(_solve, self.problems[index], graphs, self.gap, prices, known)


def _solve(
    problem: Problem,
    graphs: SharedGraphs | None,
    gap: float,
    prices: RowPrices | None,
    known: Sequence[Schedule],
    control: Control,
) -> _Answer:
    try:
        network = graphs.network(problem, control) if graphs else network_for(problem, control)
        return solve(problem, network, gap, control, prices=prices, known=known)
    except InfeasibleError as error:
        return error.faults


def _by_rule(
    name: str, problem: Problem, graphs: SharedGraphs, control: Control
) -> Schedule | None:
    if control.must_stop and control.interrupted:
        return None
    return BASELINES[name](problem, graphs.network(problem, control))
