"""Whole jobs from a nearly right allocation, by seeded simulated annealing.

Filling twenty budgets at once with whole jobs is a multidimensional knapsack. Exchanging one
project's sequence at a time fills them in a fraction of the time that branch and bound takes.
"""

import numpy as np
from numba import njit
from scipy import sparse

from deterioration.arrays import Bools, Floats, Ints
from optimizer.model import NO_JOB
from optimizer.solver.choices import Choices


def exchange(
    choices: Choices, start: Ints, prices: Floats, heat: float, sweeps: int, seed: int
) -> Ints | None:
    """The best lines seen that keep within the limits, if any.

    A sweep tries every line once. At first a move may risk `heat` times a typical job's price.
    """
    usage = choices.usage
    # Overspending costs more than a row's price, and something even where the price is zero.
    worth = prices @ choices.size or np.abs(choices.benefit).max() or 1.0
    typical = worth / max(np.count_nonzero(prices), choices.paths.jobs.shape[1])
    fine = 0.5 * prices + 0.5 * typical / choices.size
    jobs = np.count_nonzero(choices.paths.jobs[start] != NO_JOB, axis=1)
    paid = (abs(usage[start]) @ fine)[jobs > 0] / jobs[jobs > 0]
    job_price = np.median(paid) if len(paid) else typical
    best = np.full(len(start), -1, np.int64)
    transfers = choices.transfers
    room = choices.room - usage[start].sum(axis=0)
    moved = transfers.settle(room)
    # A row that never has money would only take on debts, which keep every plan from fitting.
    live = transfers.reach[transfers.giver] > 0
    _anneal(
        choices.owner.astype(np.int64),
        choices.benefit,
        usage.indptr.astype(np.int64),
        usage.indices.astype(np.int64),
        usage.data,
        # Rounding must not break a row that has no money of its own.
        room - moved @ transfers.usage + 1e-12 * choices.size * bool(len(transfers)),
        np.column_stack([transfers.giver, transfers.taker])[live],
        moved[live],
        prices,
        fine,
        start.astype(np.int64),
        best,
        float(heat * (job_price or typical)),
        sweeps,
        seed,
    )
    return best if best[0] >= 0 else None


@njit(cache=True, nogil=True)
def _anneal(
    owner: Ints,
    benefit: Floats,
    first: Ints,
    row: Ints,
    amount: Floats,
    room: Floats,
    ends: Ints,
    moved: Floats,
    prices: Floats,
    fine: Floats,
    held: Ints,
    best: Ints,
    heat: float,
    sweeps: int,
    seed: int,
) -> None:
    np.random.seed(seed)
    gained, most = 0.0, -np.inf
    trial = room.copy()
    weight = np.full(len(room), 0.5)
    for sweep in range(sweeps):
        temperature = heat * 0.1 ** (sweep / sweeps)
        # Each transfer deals out its two rows' room afresh.
        for move in range(len(moved)):
            giver, taker = ends[move]
            kept = (room[giver] + room[taker]) * np.random.random()
            more = max(room[giver] - kept, -moved[move])
            moved[move] += more
            room[giver] -= more
            room[taker] += more
        over = 0
        # A broken limit's fine rises fast and a kept one's falls slowly, so the search hugs them.
        for limit in range(len(room)):
            trial[limit] = room[limit]
            over += room[limit] < 0
            weight[limit] = (
                min(1e6, weight[limit] * 1.7)
                if room[limit] < 0
                else max(0.01, weight[limit] / 1.05)
            )
        for new in range(len(owner)):
            if over == 0 and gained > most:
                most = gained
                for project in range(len(held)):
                    best[project] = held[project]
            old = held[owner[new]]
            if old == new:
                continue
            change = benefit[new] - benefit[old]
            still_over = over
            for line, sign in ((old, 1.0), (new, -1.0)):
                for entry in range(first[line], first[line + 1]):
                    limit = row[entry]
                    before = trial[limit]
                    after = trial[limit] = before + sign * amount[entry]
                    change += (min(after, 0.0) - min(before, 0.0)) * (
                        prices[limit] + weight[limit] * fine[limit]
                    )
                    still_over += (after < 0) - (before < 0)
            accepted = change >= 0 or (
                change > -12 * temperature and np.random.random() < np.exp(change / temperature)
            )
            if accepted:
                held[owner[new]], over = new, still_over
                gained += benefit[new] - benefit[old]
            source, copy = (trial, room) if accepted else (room, trial)
            for line in (old, new):
                for entry in range(first[line], first[line + 1]):
                    copy[row[entry]] = source[row[entry]]


def first_fit(usage: sparse.csr_array, order: Ints, room: Floats) -> Bools:
    """Take the lines in this order, passing over each that no longer fits."""
    taken = np.zeros(usage.shape[0], bool)
    first, row = usage.indptr.astype(np.int64), usage.indices.astype(np.int64)
    _first_fit(first, row, usage.data, order, room.copy(), taken)
    return taken


@njit(cache=True, nogil=True)
def _first_fit(
    first: Ints, row: Ints, amount: Floats, order: Ints, room: Floats, taken: Bools
) -> None:
    for line in order:
        taken[line] = True
        for entry in range(first[line], first[line + 1]):
            if amount[entry] > max(room[row[entry]], 0.0):
                taken[line] = False
        if taken[line]:
            for entry in range(first[line], first[line + 1]):
                room[row[entry]] -= amount[entry]
