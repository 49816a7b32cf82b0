"""The work zones of a plan, and each job's share of their set-up.

Like the replay, it shares no code with the search.
"""

import numpy as np

from deterioration.arrays import Floats, Ints
from optimizer.job_costs import is_estimated
from optimizer.model import NO_JOB, Problem, Schedule

NO_ZONE = -1


def find_zones(problem: Problem, schedule: Schedule) -> Ints:
    """[section, program year]: each job's zone, numbered by year and along the chains, or NO_ZONE.

    A job that is in no chain, or has an estimate, is a zone of its own.
    """
    chains = problem.chains
    loose = np.flatnonzero(~chains.covers(len(schedule)))
    order = np.concatenate([chains.sections, loose])
    follows = np.concatenate([chains.follows, np.zeros(len(loose), bool)])
    zone = np.full((len(schedule), problem.program_years), NO_ZONE, np.int32)
    for year in range(problem.program_years):
        jobs = schedule[order, year]
        may_join = ~is_estimated(problem, order, year, jobs)
        continues = follows & (jobs == np.roll(jobs, 1)) & may_join & np.roll(may_join, 1)
        treated = jobs != NO_JOB
        zone[order[treated], year] = zone.max() + np.cumsum(~continues[treated])
    return zone


def setup_costs(problem: Problem, schedule: Schedule, zone: Ints) -> Floats:
    """[section, year]: each job's share of set-up, in that year's money."""
    cost = np.zeros(schedule.shape)
    if not problem.setup_costs.any():
        return cost
    section, year = np.nonzero(schedule != NO_JOB)
    job, area = schedule[section, year], problem.sections.area[section]
    zone_area = np.full(len(job), problem.typical_area)
    zoned = problem.chains.covers(len(schedule))[section] & (year < problem.program_years)
    number = zone[section[zoned], year[zoned]]
    zone_area[zoned] = np.bincount(number, area[zoned])[number]
    share = area / zone_area * ~is_estimated(problem, section, year, job)
    cost[section, year] = share * problem.setup_costs[job] * (1 + problem.inflation_rate) ** year
    return cost
