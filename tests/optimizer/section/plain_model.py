"""The model of docs/section.md written out plainly, with none of paveplan's search or replay."""

from typing import NamedTuple

import numpy as np
from quantecon.markov import DiscreteDP
from scipy.sparse import csr_matrix


class Road(NamedTuple):
    family: object
    age: int
    repairs: int
    wait: int


def start(problem):
    sections = problem.sections
    family = problem.families[sections.family[0]]
    road = Road(family, int(family.chain.equivalent_age_years(sections.condition[0])), 0, 0)
    chances = family.chain.distribution(sections.condition[0])
    for _ in range(sections.survey_age_years[0]):
        road, chances = worn(road, chances)
    return road, chances


def worn(road, chances):
    chain = road.family.chain
    age = min(road.age + 1, chain.oldest_age_years)
    return road._replace(age=age, wait=max(0, road.wait - 1)), chances @ chain.step(road.age)


def options(problem, road, chances, year, cap):
    """Each allowed job, or None, with the road and the distribution that it leaves."""
    yield None, road, chances
    chain = road.family.chain
    for job in problem.treatments:
        price = job.cost * problem.sections.area[0] * (1 + problem.inflation_rate) ** year
        if road.wait or not job.suits(road.family) or (cap is not None and price > cap):
            continue
        if not job.condition[0] - 1e-9 <= chances @ chain.states <= job.condition[1] + 1e-9:
            continue
        if job.is_reset:
            family = problem.families[problem.family_index[job.to_family or road.family.name]]
            yield job, Road(family, 0, 0, job.wait_years), family.chain.distribution(job.resets_to)
        elif road.repairs < problem.max_repairs:
            after = road._replace(repairs=road.repairs + 1, wait=job.wait_years)
            yield job, after, chances @ job.repair_matrix(chain)


def reward(problem, job, family, chances, year):
    """A year's part of the objective, not discounted."""
    if problem.objective == "condition":
        return problem.scale.direction * (chances @ family.chain.states) / problem.years
    area, travel = problem.sections.area[0], problem.sections.travel[0]
    travel *= (1 + problem.traffic_growth) ** year
    running = chances @ (area * family.upkeep_cost + travel * family.user_cost)
    return -running - (area * job.cost if job else 0)


def salvage(problem, family):
    return family.salvage * problem.sections.area[0] * (problem.objective == "cost")


def beta(problem):
    return 1 / (1 + problem.discount_rate) if problem.objective == "cost" else 1.0


def every_sequence(problem, cap=None):
    """{((year, treatment), ...): objective} for every allowed sequence."""

    def walk(year, road, chances, jobs, total):
        weight = beta(problem) ** year
        if year == problem.years:
            yield jobs, total + weight * chances @ salvage(problem, road.family)
            return
        for job, after, left in options(problem, road, chances, year, cap):
            done = (*jobs, (problem.start_year + year, job.name)) if job else jobs
            gained = weight * reward(problem, job, after.family, left, year)
            yield from walk(year + 1, *worn(after, left), done, total + gained)

    return dict(walk(0, *start(problem), (), 0.0))


class YearlyProcess:
    """The section as quantecon's DiscreteDP, with the wait as part of the state."""

    def __init__(self, problem, cap=None):
        self.problem, self.cap = problem, cap
        longest = max(1, *(job.wait_years for job in problem.treatments))
        self.states = [
            (Road(family, age, repairs, wait), level)
            for family in problem.families
            for age in range(len(family.chain.transitions))
            for repairs in range(problem.max_repairs + 1)
            for wait in range(longest)
            for level in range(len(family.chain.states))
        ]
        self.number = {state: index for index, state in enumerate(self.states)}
        self.actions = [None, *(job.name for job in problem.treatments)]
        self.salvage = np.array([salvage(problem, r.family)[level] for r, level in self.states])
        road, chances = start(problem)
        self.start = np.zeros(len(self.states))
        self.start[self.number[road, 0] :][: len(chances)] = chances

    def model(self, year, discount):
        """The DiscreteDP with one year's traffic and prices."""
        pairs, rewards, moves = [], [], []
        for index, (road, level) in enumerate(self.states):
            found = np.eye(len(road.family.chain.states))[level]
            for job, after, left in options(self.problem, road, found, year, self.cap):
                later, chances = worn(after, left)
                first = self.number[later, 0]
                moves += [(p, len(pairs), first + to) for to, p in enumerate(chances) if p]
                rewards.append(reward(self.problem, job, after.family, left, year))
                pairs.append((index, self.actions.index(job and job.name)))
        chances, rows, columns = zip(*moves, strict=True)
        transitions = csr_matrix((chances, (rows, columns)), (len(pairs), len(self.states)))
        return DiscreteDP(np.array(rewards), transitions, discount, *np.transpose(pairs))

    def choices(self, table):
        """The states of a policy table's rows, and the actions that it takes in them."""
        families = {family.name: family for family in self.problem.families}
        states = [
            self.number[
                Road(families[row["family"]], row["age_years"] or 0, row["repairs"], 0),
                families[row["family"]].chain.states.tolist().index(row["condition"]),
            ]
            for row in table.iter_rows(named=True)
        ]
        return np.array(states), np.array([self.actions.index(n) for n in table["treatment"]])
