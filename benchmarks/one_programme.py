"""The baseline: one integer programme over all sequences, handed straight to HiGHS.

To be fair to it, sequences that do not pay or that no year's budget can hold are left out, rows
are scaled, and only the solver's own time counts.
"""

import time

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from optimizer.control import Control
from optimizer.graph.network import network_for
from optimizer.solver.pricing import Subproblem

MOST_SEQUENCES = 3_000_000


def solve_as_one_programme(problem, gap, time_limit_s=900):
    """The seconds taken, the benefit, the gap and the number of sequences."""
    control = Control()
    subproblem = Subproblem.of(network_for(problem, control), control)
    free = np.zeros(problem.years)
    rows, columns = subproblem.near_best(
        subproblem.projects, free, np.inf, MOST_SEQUENCES, MOST_SEQUENCES
    )
    pays = subproblem.benefit(columns, rows) > 0
    rows, columns = rows[pays], columns[pays]
    benefit, unit = subproblem.benefit(columns, rows), problem.budget.mean() / 1000
    one_each = sparse.csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))))
    constraints = [
        LinearConstraint(subproblem.usage(columns, rows).T / unit, ub=problem.budget / unit),
        LinearConstraint(one_each, ub=1),
    ]
    started = time.perf_counter()
    answer = milp(
        -benefit / unit,
        constraints=constraints,
        integrality=np.ones(len(rows)),
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": gap, "time_limit": time_limit_s},
    )
    return time.perf_counter() - started, -answer.fun * unit, answer.mip_gap, len(rows)
