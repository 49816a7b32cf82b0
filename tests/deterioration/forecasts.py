"""A chain's mean and spread by age, by plain multiplication."""

import numpy as np


def moments(chain, years=40, start=None, age_years=0):
    shares = chain.distribution(chain.states[0] if start is None else start)
    path = [shares]
    for year in range(years):
        path.append(path[-1] @ chain.step(age_years + year))
    mean = np.array(path) @ chain.states
    return mean, np.sqrt(np.maximum(np.array(path) @ chain.states**2 - mean**2, 0))


def chain_of(study, section=0):
    return study.problem.families[study.problem.sections.family[section]].chain
