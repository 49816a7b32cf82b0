"""The ways that agencies plan today, on the same model and money as the optimum.

Each goes year by year and values a job by its benefit over the rest of the horizon, with no later
work but what is committed. Committed jobs have their money set aside first. Blocks, projects,
funds, carry-forward, most spending, set-up by zone and least contracts are kept; floors, least
spending and swings are not looked at.
"""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from optimizer.graph.network import Network
from optimizer.model import Problem, Schedule
from scenarios.baselines.decision_tree import follow_practice
from scenarios.baselines.rules_of_thumb import do_nothing, incremental_benefit_cost, worst_first
from scenarios.practice import PRACTICE, Practice

Method: TypeAlias = Callable[[Problem, Network], Schedule]

BASELINES: dict[str, Method] = {
    "do nothing": do_nothing,
    "worst first": worst_first,
    "incremental benefit/cost": incremental_benefit_cost,
}


def baselines_with(practice: Practice | None) -> dict[str, Method]:
    return BASELINES | ({} if practice is None else {PRACTICE: partial(follow_practice, practice)})
