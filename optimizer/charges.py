"""What a plan is charged for departing from the adopted plan.

The search maximizes the benefit less these charges. No budget pays them.
"""

import numpy as np

from deterioration.arrays import Floats
from optimizer.job_costs import plan_costs
from optimizer.model import Problem, Schedule
from optimizer.replay import replay


def change_charges(problem: Problem) -> Floats:
    """[section, year]: the charge if that adopted job is dropped, moved or changed.

    It is `change_cost` times the present value of the job's cost before set-up. Where the benefit
    is in condition, money counts at what the adopted plan gains for each unit that it costs.
    """
    if (adopted := problem.rules.adopted) is None:
        return np.zeros((len(problem.sections), problem.years))
    cost = plan_costs(problem, adopted.jobs) * problem.present_value
    if problem.objective == "condition" and cost.any():
        cost *= abs(replay(problem, adopted.jobs).benefit) / cost.sum()
    return adopted.change_cost * cost


def plan_charge(problem: Problem, schedule: Schedule) -> float:
    if (adopted := problem.rules.adopted) is None:
        return 0.0
    return float(change_charges(problem)[schedule != adopted.jobs].sum())
