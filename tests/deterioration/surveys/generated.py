"""Generated surveys of sections that wear by a known chain."""

import numpy as np
import polars as pl

from deterioration.chain import Chain
from deterioration.scale import PCI

TENS = np.linspace(100, 0, 11)


def known_chain(move=0.2, states=TENS):
    """Fastest in the middle of the scale. One drop in five is of two states."""
    count = len(states)
    matrix = np.zeros((count, count))
    for state in range(count):
        chance = move * (0.7 + 0.6 * np.sin(np.pi * state / count))
        for drop, share in ((0, 1 - chance), (1, 0.8 * chance), (2, 0.2 * chance)):
            matrix[state, min(state + drop, count - 1)] += share
    return Chain(states, matrix)


def curve(chain, years=20):
    """By powers of the matrix, and not by the code under test."""
    powers = (np.linalg.matrix_power(chain.step(), year) for year in range(years + 1))
    return np.array([power[0] @ chain.states for power in powers])


def surveys(chain, sections=3000, *, gaps=(1, 2, 3, 4), noise=0.0, rounds=5, seed=0, scale=PCI):
    """The columns id, year and condition. Each section draws its own gaps."""
    random = np.random.default_rng(seed)
    count, reached = len(chain.states), chain.step().cumsum(axis=1)
    state = np.maximum(0, random.integers(-count // 3, 2 * count // 3, sections))
    year, tables = np.full(sections, 2005), []
    ids = [f"S{seed}-{number}" for number in range(sections)]
    for _ in range(rounds):
        rating = scale.round(chain.states[state] + noise * random.normal(size=sections))
        rating = np.clip(rating, scale.low, scale.high)
        tables.append(pl.DataFrame({"id": ids, "year": year, "condition": rating}))
        gap = random.choice(gaps, sections)
        for elapsed in range(max(gaps)):
            worn = (random.random(sections)[:, None] > reached[state, :-1]).sum(axis=1)
            state = np.where(elapsed < gap, worn, state)
        year = year + gap
    return pl.concat(tables)
