"""Expected plans come from a plain re-implementation on the enumeration's own model and limits."""

from dataclasses import replace

import numpy as np
import pytest

from optimizer.breaches import find_breaches
from optimizer.control import Control
from optimizer.graph.network import network_for
from optimizer.replay import replay
from scenarios.baselines import BASELINES
from tests.optimizer.enumeration import money_limits, simulate
from tests.optimizer.random_studies import random_problem

RULE_SETS = [
    (),
    ("carry", "committed", "blocked"),
    ("funds", "carry"),
    ("funds", "spending", "mean floor"),
    ("projects", "blocked", "floor"),
]


class PlainPlan:
    def __init__(self, problem):
        self.problem, rules, count = problem, problem.rules, len(problem.sections)
        labels = np.arange(count) if rules.projects is None else rules.projects
        self.projects = [np.flatnonzero(labels == label) for label in np.unique(labels)]
        self.jobs = np.full((count, problem.years), -1)
        if rules.committed is not None:
            self.jobs[:] = rules.committed
        self.caps = [(c, amount) for c, sign, amount in money_limits(problem) if sign > 0]

    def cost(self, i, job, t):
        unit = self.problem.treatments[job].cost * (1 + self.problem.inflation_rate) ** t
        return unit * self.problem.sections.area[i]

    def fits(self, jobs):
        work = [(i, jobs[i, t], t) for i, t in np.argwhere(jobs >= 0)]
        return all(sum(self.cost(*w) for w in work if c(*w)) <= most for c, most in self.caps)

    def with_job(self, rows, t, job):
        jobs = self.jobs.copy()
        jobs[rows, t] = job
        return jobs

    def options(self, rows, t):
        """(gain, cost, job) of each job that is allowed, pays, and could be paid for on its own."""
        problem, blocked = self.problem, self.problem.rules.blocked
        if (self.jobs[rows, t] >= 0).any() or (blocked is not None and blocked[rows, t].any()):
            return []
        found = []
        for job in range(len(problem.treatments)):
            after = [simulate(problem, i, self.with_job(rows, t, job)[i]) for i in rows]
            before = [simulate(problem, i, self.jobs[i]) for i in rows]
            if all(after) and all(before):
                gain = sum(a[0] - b[0] for a, b in zip(after, before, strict=True))
                alone = np.full_like(self.jobs, -1)
                alone[rows, t] = job
                if gain > 1e-9 and self.fits(alone):
                    found.append((gain, sum(self.cost(i, job, t) for i in rows), job))
        return found

    def take(self, t, offers):
        held = {}
        for rows, (gain, _, job) in offers:
            if gain > held.get(rows[0], 0) and self.fits(jobs := self.with_job(rows, t, job)):
                self.jobs, held[rows[0]] = jobs, gain


def worst_first(plan, t):
    def goodness(rows):
        years = [simulate(plan.problem, i, plan.jobs[i], check=False)[1][t] for i in rows]
        area = plan.problem.sections.area[rows]
        mean = np.average([states @ chances for states, chances in years], weights=area)
        traffic = np.average(plan.problem.sections.aadt[rows], weights=area)
        return round(plan.problem.scale.direction * mean, 9), -traffic

    ranked = sorted(plan.projects, key=goodness)
    return [(rows, one) for rows in ranked for one in sorted(plan.options(rows, t), reverse=True)]


def incremental(plan, t):
    steps, everything = [], []
    for rows in plan.projects:
        options, gain, cost = plan.options(rows, t), 0, 0
        everything += [(one[0] / one[1], rows, one) for one in options]
        while better := [((o[0] - gain) / (o[1] - cost), o) for o in options if o[0] > gain]:
            ratio, one = max(better)
            steps.append((ratio, rows, one))
            gain, cost, _ = one
    ranked = (sorted(part, key=lambda line: -line[0]) for part in (steps, everything))
    return [(rows, one) for part in ranked for _, rows, one in part]


@pytest.mark.parametrize("rules", RULE_SETS, ids="+".join)
@pytest.mark.parametrize(
    ("name", "offers"), [("worst first", worst_first), ("incremental benefit/cost", incremental)]
)
def test_agrees_with_the_plain_rule(name, offers, rules):
    jobs = 0
    for seed in range(6):
        problem = random_problem(seed, rules, sections=6, years=3 if "funds" in rules else 5)
        problem = replace(problem, budget=problem.budget / 2)
        plain = PlainPlan(problem)
        if not plain.fits(plain.jobs):
            continue
        for year in range(problem.years):
            plain.take(year, offers(plain, year))
        schedule = BASELINES[name](problem, network_for(problem, Control(jobs=1)))
        assert schedule.tolist() == plain.jobs.tolist(), seed
        jobs += (schedule >= 0).sum()
    assert jobs >= 10


@pytest.mark.parametrize("name", BASELINES)
def test_larger_plans_keep_the_rules(name):
    for seed in range(3):
        rules = ("funds", "carry", "committed", "blocked")
        problem = random_problem(seed, rules, sections=200, years=6)
        rules = replace(problem.rules, projects=np.minimum(np.arange(200), 198))
        problem = replace(problem, budget=problem.budget / 4, rules=rules)
        network = network_for(problem, Control(jobs=1))

        def breaches(schedule, problem=problem):
            return find_breaches(problem, schedule, replay(problem, schedule))

        assert breaches(BASELINES[name](problem, network)) == breaches(problem.rules.committed)


def test_doing_nothing_is_the_committed_jobs_alone():
    problem = random_problem(1, ("committed",))
    schedule = BASELINES["do nothing"](problem, network_for(problem, Control(jobs=1)))
    assert schedule.tolist() == problem.rules.committed.tolist()
