"""The best work plan within the limits, and a bound on every other.

For any prices λ ≥ 0 on the limits, no plan's benefit exceeds

    L(λ) = λ·amount + Σ over projects of the best (benefit − λ·usage) of any allowed sequence.

A plan's benefit is at most L(λ), less its sequences' regrets against those bests. So a plan that
beats L(λ) − δ holds only sequences of regret below δ, and an integer programme over those proves a
tighter bound.
"""

import math
from collections.abc import Iterable

import numpy as np

from deterioration.arrays import Floats, Ints
from optimizer.control import Control
from optimizer.graph.network import Network
from optimizer.model import NO_JOB, Problem, Schedule
from optimizer.solution import DEFAULT_GAP, LEAST_GAP, Relaxation, RowPrices, Solution, relative_gap
from optimizer.solver.allocation import Margin, allocate_roughly, allocate_whole
from optimizer.solver.choices import Choices, choices_with
from optimizer.solver.exchange import exchange, first_fit
from optimizer.solver.feasibility import check_limits, least_work, no_whole_plan
from optimizer.solver.limits import build_limits
from optimizer.solver.prices import find_prices
from optimizer.solver.search import Paths, SequenceSearch

_CORE_PROJECTS = 1500
_PROJECTS_A_LIMIT = 20
_ATTEMPTS = 4
_ATTEMPTS_WITH_TIME = 15


def solve(
    problem: Problem,
    network: Network,
    gap: float,
    control: Control,
    *,
    prices: RowPrices | None = None,
    known: Iterable[Schedule] = (),
) -> Solution:
    """Search until the plan is proven to be within `gap` of the best, or the search must stop.

    `network` must serve the problem. The search starts from the `prices` of a like problem, and
    does no worse than any `known` plan that keeps the rules. Raises InfeasibleError.
    """
    solver = _Solver(problem, network, gap, control, known)
    solver.price(prices or {})
    solver.allocate()
    if solver.benefit == -math.inf:
        raise no_whole_plan(problem, solver.search, solver.draft, proven=solver.bound == -math.inf)
    stopped = "search limit"
    if solver.gap_now <= gap:
        stopped = "gap reached"
    elif control.must_stop:
        stopped = "interrupted" if control.interrupted else "time limit"
    return Solution(solver.plan.jobs[network.project], solver.benefit, stopped, solver.relaxation())


def relax(
    problem: Problem, network: Network, control: Control, prices: RowPrices | None = None
) -> Relaxation:
    """The bound from the prices alone, to hold a given plan against."""
    solver = _Solver(problem, network, DEFAULT_GAP, control, ())
    solver.price(prices or {})
    return solver.relaxation()


class _Solver:
    """The best plan and bound so far, and the steps that improve them."""

    def __init__(
        self,
        problem: Problem,
        network: Network,
        gap: float,
        control: Control,
        known: Iterable[Schedule],
    ) -> None:
        self.gap = gap
        self.control = control
        self.limits = build_limits(problem, network)
        self.search = SequenceSearch(network, self.limits, control)
        self.everyone = self.search.everyone
        self.plan = self.least = least_work(problem, self.search)
        self.benefit = -math.inf
        self.misses = 0
        self.programmes: set[tuple[int, float, int | None]] = set()
        self.price_bound = self.bound = math.inf
        self.unpriced = self.draft = self._try_prices(np.zeros(len(self.limits.rows)))
        self._offer(self.least)
        for schedule in known:
            jobs = np.empty_like(self.plan.jobs)
            jobs[network.project] = schedule
            if not self.limits.unpaid(jobs).any():
                self._offer(self.search.follow(self.everyone, jobs))
        self._offer_what_fits(self.draft)
        if self.benefit == -math.inf:
            self._offer(check_limits(problem, self.search))

    @property
    def gap_now(self) -> float:
        return relative_gap(self.benefit, self.bound)

    def relaxation(self) -> Relaxation:
        limits, network, unlimited = self.limits, self.search.network, self.unpriced
        if limits.barred.any():
            free = SequenceSearch(network, limits.unbarred(), self.control)
            unlimited, _ = free.best(np.zeros(len(limits.rows)))
        return Relaxation(
            bound=self.bound,
            prices=limits.year_prices(self.prices),
            row_prices=limits.row_prices(self.prices),
            unlimited=unlimited.jobs[network.project],
            has_choice=network.has_choice()[network.project],
            must_work=(self.least.jobs != NO_JOB).any(axis=1)[network.project],
            affordable=(self.unpriced.jobs != NO_JOB).any(axis=1)[network.project],
        )

    def price(self, like: RowPrices) -> None:
        """Find the prices, with finer cells until these lose little of the gap."""
        if self.gap_now == 0:
            return
        gap = min(max(self.gap, 1e-5), DEFAULT_GAP)
        prices = self.limits.transfers.lifted(self.limits.prices_like(like))
        for bands in (32, 128, 512):
            if self.control.must_stop:
                break
            self._report("Pricing the budget")
            pricing = find_prices(self.search, prices, bands, gap / 50)
            self.draft, prices = pricing.paths, pricing.prices
            self._try_prices(prices)
            self._offer_what_fits(self.draft)
            if relative_gap(pricing.value, self.price_bound) <= gap / 4:
                break

    def allocate(self) -> None:
        """Turn the draft into whole jobs.

        In a large network the closest choices are so closely tied that a few sequences for each
        usually do. If not, as on a tight budget, that plan is a poor start, and waits aside.
        """
        is_large = len(self.everyone) >= 5 * _CORE_PROJECTS
        if not is_large or self.control.must_stop or self.gap_now == 0:
            self._attempt_in_turn()
            return
        before = self.plan, self.benefit, self.draft, self.misses
        self._exchange(0, lines=3 * _CORE_PROJECTS)
        if self.misses or self.gap_now > min(self.gap, DEFAULT_GAP):
            brief = self.plan
            self.plan, self.benefit, self.draft, self.misses = before
            self._attempt_in_turn()
            self._offer(brief)

    def _attempt_in_turn(self) -> None:
        """Each attempt takes more effort.

        Effort is counted in steps and not in seconds, so that runs repeat exactly. The first
        attempt is made even within the gap, since the quick plan leaves whole projects out.
        """
        for attempt in range(_ATTEMPTS):
            if self.control.must_stop or self.gap_now <= (self.gap if attempt else 0):
                return
            self._exchange(attempt)
            if attempt == 0:
                self._prove(max_lines=1500, tries=1, work=1_000_000)
        self._prove(max_lines=8000, tries=5, work=1_000_000)
        if self.benefit == -math.inf or self.gap == 0:
            self._prove(max_lines=100_000, tries=5, work=100_000_000 if self.gap == 0 else 10**7)
        if self.control.has_time_limit:
            for attempt in range(_ATTEMPTS, _ATTEMPTS_WITH_TIME):
                self._exchange(attempt)
            self._prove(max_lines=30_000, tries=8, work=None)

    @property
    def _is_done(self) -> bool:
        return self.gap_now <= self.gap or self.control.must_stop or self.bound == -math.inf

    def _report(self, stage: str) -> None:
        self.control.report(stage, self.benefit if self.benefit > -math.inf else None, self.bound)

    def _try_prices(self, prices: Floats) -> Paths:
        best, lead = self.search.best(prices) if prices.any() else self.search.best_unpriced()
        unused = self.limits.allowance - self.search.used(best)
        bound = float(self.search.benefit(self.everyone, best).sum() + prices @ unused)
        if bound < self.price_bound:
            self.prices, self.lead, self.price_bound = prices, lead, bound
            self.bound = min(self.bound, bound)
        return best

    def _offer(self, paths: Paths) -> None:
        benefit = float(self.search.benefit(self.everyone, paths).sum())
        if benefit > self.benefit and (self.limits.room(self.search.used(paths)) >= 0).all():
            self.plan, self.benefit = paths, benefit

    def _offer_what_fits(self, paths: Paths) -> None:
        """A quick plan to fall back on: these sequences, best value for money first."""
        search, everyone = self.search, self.everyone
        more = search.usage(everyone, paths) - search.usage(everyone, self.least)
        gain = search.benefit(everyone, paths) - search.benefit(everyone, self.least)
        weights = self.prices if self.prices.any() else 1 / self.limits.size
        order = np.argsort((more @ weights) / np.maximum(gain, 1e-100), kind="stable")
        room = self.limits.room(search.used(paths)) + more.sum(axis=0)
        taken = np.flatnonzero(first_fit(more, order[gain[order] > 0], room))
        self._offer(self.least.replaced(taken, paths[taken]))

    def _exchange(self, attempt: int, lines: int | None = None) -> None:
        """Settle the projects whose choice is closest, with the others as drafted."""
        if attempt and self._is_done:
            return
        self._report("Choosing whole jobs")
        # Two attempts start from the linear programme, and the rest from the best plan so far.
        afresh = attempt < 2 or self.misses == attempt
        base = self.draft if afresh else self.plan
        core = self._core(attempt, _CORE_PROJECTS)
        choices = self._shortlist(core, lines or (10_000 if attempt < 2 else 20_000), base)
        if afresh:
            dives = 0 if self.misses else 25 * attempt
            start = allocate_roughly(choices, dives, self._margin(choices), self.control)
            base = base if start is None else base.replaced(core, choices.paths[start])
        # Each limit needs enough jobs in play to be filled exactly.
        wanted = _PROJECTS_A_LIMIT * len(self.limits.rows) * (1 + self.misses)
        if len(core) < min(wanted, len(self.everyone)):
            core = self._core(attempt, wanted)
            choices = self._shortlist(core, 6 * len(core), base)
        heat = (0.03, 0.04, 0.1, 0.03, 0.3)[attempt % 5]
        sweeps = 800 if attempt else 400
        held = exchange(choices, choices.lines_of(base), self.prices, heat, sweeps, seed=attempt)
        if held is None:
            self.misses += 1
            self.draft = base
            self._offer_what_fits(base)
        else:
            self._offer(base.replaced(core, choices.paths[held]))

    def _shortlist(self, core: Ints, lines: int, base: Paths) -> Choices:
        each = min(lines // len(core), 200)
        rows, paths = self.search.near_best(
            core, self.prices, self.price_bound - self.benefit, each
        )
        return choices_with(self.search, core, rows, paths, base)

    def _margin(self, choices: Choices) -> Margin | None:
        """About a job's room in the limits that cost little and, after a miss, in all of them."""
        if not self.misses and self.limits.having("fund", "pool").all():
            return None
        sizes = abs(choices.usage)
        job = sizes.power(2).sum(axis=0) / np.maximum(sizes.sum(axis=0), 1e-300)
        typical = (
            float(self.prices @ choices.size) / self.search.years or abs(self.price_bound) or 1.0
        )
        if not self.misses:
            return Margin(job, 0.02 * typical / choices.size)
        return Margin(job * 2.0 ** (self.misses - 2), 2 * self.prices + typical / choices.size)

    def _core(self, attempt: int, size: int) -> Ints:
        """A seeded draw that favours near ties, and the largest projects."""
        if len(self.everyone) <= size:
            return self.everyone
        lead = self.lead[np.isfinite(self.lead)]
        floor = np.quantile(lead, 0.1) + 1e-12 * lead.max() if len(lead) else 0.0
        key = (self.lead + floor) * np.random.default_rng(attempt).exponential(size=len(self.lead))
        key[np.argsort(-self.search.network.area, kind="stable")[: _CORE_PROJECTS // 10]] = -1
        return np.sort(np.argsort(key, kind="stable")[:size])

    def _prove(self, max_lines: int, tries: int, work: int | None) -> None:
        """Hand the integer programme every sequence that could be in a plan beyond the gap.

        If those are too many, fewer still prove something. `work` caps nodes times lines.
        """
        if self._is_done or len(self.everyone) > max_lines / 5:
            return
        has_plan = self.benefit > -math.inf
        slack = self.gap * 0.999 * min(abs(self.benefit), abs(self.bound))
        regrets = (self.price_bound - self.benefit - slack) * (1 + 1e-9) * 0.7 ** np.arange(tries)
        if not has_plan:
            whole = abs(self.price_bound) + self.prices @ self.limits.size
            regrets[1:] = whole * 0.1 ** np.arange(2, tries + 1)
        for regret in regrets:
            rows, paths = self.search.near_best(
                self.everyone, self.prices, regret, max_lines, max_lines
            )
            if len(rows) < max_lines:
                break
        else:
            return
        # On a very small network, room for more lines can give the same programme again.
        if (len(rows), self.benefit, work) in self.programmes:
            return
        self.programmes.add((len(rows), self.benefit, work))
        self._report("Proving the gap")
        base = self.plan if has_plan else self.draft
        choices = choices_with(self.search, self.everyone, rows, paths, base)
        found = allocate_whole(
            choices,
            choices.lines_of(self.plan) if has_plan else None,
            gap=max(slack, LEAST_GAP / 10 * min(abs(self.benefit), abs(self.bound))),
            max_nodes=None if work is None else work // len(choices.benefit),
            control=self.control,
        )
        if found.lines is not None:
            self._offer(choices.paths[found.lines])
        self.bound = min(self.bound, max(found.bound, self.price_bound - regret, self.benefit))
