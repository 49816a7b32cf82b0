"""A small problem with every column written out by enumeration, for scipy's LP and MIP solvers."""

from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag

from optimizer.control import Control
from optimizer.graph.network import network_for
from optimizer.solver.pricing import Subproblem
from tests.optimizer.enumeration import sequences
from tests.optimizer.random_studies import random_problem


class Explicit:
    """The only limits are the yearly budgets, so the rows are the years."""

    def __init__(self, seed, rules=(), sections=6, budget_share=0.3):
        problem = random_problem(seed, rules, sections)
        self.problem = problem = replace(problem, budget=problem.budget * budget_share + 1)
        control = Control(jobs=1)
        subproblem = Subproblem.of(network_for(problem, control), control)
        # Enumeration lists the jobs that are too large for a year's budget too.
        self.subproblem = subproblem.under(subproblem.limits.unbarred())
        self.by_section = [sequences(problem, i) for i in range(sections)]
        columns = [one for listed in self.by_section for one in listed]
        self.benefit = np.array([one.benefit for one in columns])
        self.costs = np.array([one.costs for one in columns]).T
        self.one_each = block_diag(*(np.ones(len(listed)) for listed in self.by_section))

    def values(self, section, prices, weight=1):
        """Each sequence's benefit less the price of its costs, by its jobs."""
        listed = self.by_section[section]
        return {one.jobs: weight * one.benefit - one.costs @ prices for one in listed}

    def prices(self, seed):
        typical = np.abs(self.benefit).sum() / self.costs.sum()
        return np.random.default_rng(seed).uniform(0, typical, self.problem.years)
