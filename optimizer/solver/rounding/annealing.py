"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, Science 220, 1983), with adaptive penalties.

Filling twenty budgets at once with whole jobs is a multidimensional knapsack. Exchanging one
project's column at a time fills them in a fraction of the time that branch and bound takes.
"""

from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from deterioration.arrays import Floats, Ints
from optimizer.compiled import compiled
from optimizer.model import NO_JOB
from optimizer.solver.parameters import Parameters
from optimizer.solver.pricing import Columns
from optimizer.solver.rounding.shortlist import Shortlist

# A move that loses this many temperatures is rejected without drawing a random number.
_HOPELESS = 12


class Books(NamedTuple):
    """The limits as annealing keeps them. `room`, `moved` and `penalty` change as it goes.

    `ends` and `moved` are by transfer. An excess in a row costs its price plus `penalty` times
    `penalty_unit`.
    """

    room: Floats
    ends: Ints
    moved: Floats
    prices: Floats
    penalty: Floats
    penalty_unit: Floats
    penalty_rule: tuple[float, float, float, float]


def open_books(
    shortlist: Shortlist, start: Ints, prices: Floats, parameters: Parameters
) -> tuple[Books, float]:
    """The books with the columns `start`, and a typical job's price, which scales temperatures."""
    usage, size, transfers = shortlist.usage, shortlist.limits.size, shortlist.limits.transfers
    # An excess costs more than a row's price, and something even where the price is zero.
    worth = prices @ size or np.abs(shortlist.benefit).max() or 1.0
    typical = worth / max(np.count_nonzero(prices), shortlist.base.jobs.shape[1])
    penalty_unit = (prices + typical / size) / 2
    jobs = np.count_nonzero(shortlist.columns.jobs[start] != NO_JOB, axis=1)
    weights = np.where(shortlist.limits.least_contract > 0, 0.0, penalty_unit)
    paid = (abs(usage[start]) @ weights)[jobs > 0] / jobs[jobs > 0]
    job_price = np.median(paid) if len(paid) else typical
    room = shortlist.room - usage[start].sum(axis=0)
    moved = transfers.settle(room)
    # A row that never has money would only take on debts, which keep every plan from fitting.
    live = transfers.reach[transfers.giver] > 0
    books = Books(
        # Rounding errors must not break a row that has no money of its own.
        room - moved @ transfers.usage + 1e-12 * size * bool(len(transfers)),
        np.column_stack([transfers.giver, transfers.taker])[live],
        moved[live],
        prices,
        np.full(len(room), parameters.first_penalty),
        penalty_unit,
        (*parameters.penalty_steps, *parameters.penalty_range),
    )
    return books, float(job_price or typical)


def anneal(
    shortlist: Shortlist,
    plan: Columns,
    prices: Floats,
    temperature: float,
    sweeps: int,
    seed: int,
    parameters: Parameters,
) -> Columns | None:
    """From `plan`, the best plan seen within the limits, if any. A sweep tries each column once."""
    usage, start = shortlist.usage, shortlist.chosen_in(plan)
    books, job_price = open_books(shortlist, start, prices, parameters)
    best = np.full(len(start), -1, np.int64)
    _anneal(
        shortlist.owner.astype(np.int64),
        shortlist.benefit,
        (usage.indptr.astype(np.int64), usage.indices.astype(np.int64), usage.data),
        books,
        start.astype(np.int64),
        best,
        (temperature * job_price, parameters.cooling, sweeps),
        seed,
    )
    return shortlist.applied(best) if best[0] >= 0 else None


@register_jitable
def shuffle_transfers(books: Books) -> None:
    """Let each transfer split its two rows' slack at random."""
    room, moved = books.room, books.moved
    for move in range(len(moved)):
        giver, taker = books.ends[move]
        kept = (room[giver] + room[taker]) * np.random.random()
        more = max(room[giver] - kept, -moved[move])
        moved[move] += more
        room[giver] -= more
        room[taker] += more


@register_jitable
def adapt_penalty(books: Books, limit: int, is_broken: bool) -> None:
    down, up, lowest, highest = books.penalty_rule
    penalty = books.penalty[limit]
    books.penalty[limit] = min(highest, penalty * up) if is_broken else max(lowest, penalty / down)


@register_jitable
def accepts(change: float, temperature: float) -> bool:
    """The Metropolis rule."""
    return change >= 0 or (
        change > -_HOPELESS * temperature and np.random.random() < np.exp(change / temperature)
    )


@compiled
def _anneal(
    owner: Ints,
    benefit: Floats,
    usage: tuple[Ints, Ints, Floats],
    books: Books,
    current: Ints,
    best: Ints,
    cooling_schedule: tuple[float, float, int],
    seed: int,
) -> None:
    first, row, amount = usage
    room, prices, penalty, penalty_unit = (
        books.room,
        books.prices,
        books.penalty,
        books.penalty_unit,
    )
    first_temperature, cooling, sweeps = cooling_schedule
    np.random.seed(seed)
    gained, most = 0.0, -np.inf
    trial = room.copy()
    for sweep in range(sweeps):
        temperature = first_temperature * cooling ** (sweep / sweeps)
        shuffle_transfers(books)
        broken = 0
        for limit in range(len(room)):
            trial[limit] = room[limit]
            broken += room[limit] < 0
            adapt_penalty(books, limit, room[limit] < 0)
        for new in range(len(owner)):
            if broken == 0 and gained > most:
                most = gained
                for project in range(len(current)):
                    best[project] = current[project]
            old = current[owner[new]]
            if old == new:
                continue
            change = benefit[new] - benefit[old]
            still_broken = broken
            for column, sign in ((old, 1.0), (new, -1.0)):
                for entry in range(first[column], first[column + 1]):
                    limit = row[entry]
                    before = trial[limit]
                    after = trial[limit] = before + sign * amount[entry]
                    change += (min(after, 0.0) - min(before, 0.0)) * (
                        prices[limit] + penalty[limit] * penalty_unit[limit]
                    )
                    still_broken += (after < 0) - (before < 0)
            accepted = accepts(change, temperature)
            if accepted:
                current[owner[new]], broken = new, still_broken
                gained += benefit[new] - benefit[old]
            source, copy = (trial, room) if accepted else (room, trial)
            for column in (old, new):
                for entry in range(first[column], first[column + 1]):
                    copy[row[entry]] = source[row[entry]]
