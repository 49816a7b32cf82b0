"""Whether any plan can meet the rules and, if none can, which rule fails, when and by how much."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from deterioration.arrays import Bools, Ints
from deterioration.errors import Fault
from optimizer.amounts import money
from optimizer.breaches import find_breaches, find_section_breaches
from optimizer.errors import InfeasibleError
from optimizer.model import NO_JOB, Problem, Schedule
from optimizer.replay import replay
from optimizer.rules import covered
from optimizer.solver.limits import Limits, Row
from optimizer.solver.prices import Pricing, find_prices
from optimizer.solver.search import Paths, SequenceSearch

# What a shortfall in each kind of row costs the nearest plan. Money is cheapest, so that the
# answer is in money wherever money can mend it.
_DEARNESS = {"fund": 1.0, "most": 30.0, "pool": 1000.0, "least": 1000.0, "floor": 1000.0}
_MONEY, _DEMANDS = ("fund", "pool", "most"), ("least", "floor")
_MOST_FAULTS = 8
# A value of `nearest_fit` below this is no rounding error.
PROOF = -1e-7
# On up to this many projects the planner may be able to prove that no plan fits.
FEW_PROJECTS = 30
# The room that a least amount must leave to whole jobs, as a share of a year's budget.
_ROOM = 2e-6


class UnprovenError(InfeasibleError):
    """No plan was found, though there may be one."""


def least_work(problem: Problem, search: SequenceSearch) -> Paths:
    """Each project's cheapest allowed sequence. Raises InfeasibleError if one has none."""
    limits, network = search.limits, search.network
    jobs = np.full((len(network.area), problem.years), NO_JOB, np.int8)
    nothing = search.follow(search.everyone, jobs)
    if np.isfinite(nothing.area_gain).all():
        return nothing
    if problem.rules.committed is not None:
        np.maximum.at(jobs, network.project, problem.rules.committed)
        _check_committed(problem, search, jobs)
    prices = limits.having("fund", "pool") / limits.size
    least, _ = search.best(prices, weight=0.0)
    stuck = np.flatnonzero(np.isneginf(least.area_gain))
    if not len(stuck):
        return least
    # With the jobs that no money can pay for let in, what is still stuck has no sequence at all.
    free, _ = SequenceSearch(network, limits.unbarred(), search.control).best(prices, weight=0.0)
    hopeless = stuck[np.isneginf(free.area_gain[stuck])]
    if len(hopeless):
        raise InfeasibleError(_without_a_sequence(problem, search, hopeless, jobs))
    jobs[stuck] = free.jobs[stuck]
    names = _some(problem.sections.ids[np.isin(network.project, stuck)])
    needs = f"to meet {_and(_section_rules(problem))}, the work on {names} needs"
    raise InfeasibleError(_overdrawn(problem, search, jobs, needs))


def check_limits(problem: Problem, search: SequenceSearch) -> Paths:
    """Sequences that about fit the limits. Raises InfeasibleError if even parts of jobs cannot."""
    nearest = nearest_fit(search)
    if _short_rows(search, nearest):
        raise InfeasibleError(_first_few(_why_not(problem, search, nearest)))
    if len(search.everyone) > FEW_PROJECTS:
        _check_room(problem, search, nearest.paths)
    return nearest.paths


def nearest_fit(search: SequenceSearch, dearness: Mapping[str, float] = _DEARNESS) -> Pricing:
    """The mix of sequences that breaks the limits least. A negative value proves that all do."""
    rows = search.limits.rows
    # Money that is carried forward is then found short in the year that needs it.
    ceiling = np.array([dearness.get(row.role, 0) * (1 - 1e-4 * (row.year or 0)) for row in rows])
    return find_prices(search, np.zeros(len(rows)), 1, 1e-3, ceiling)


def no_whole_plan(
    problem: Problem, search: SequenceSearch, nearest: Paths, *, proven: bool
) -> InfeasibleError:
    """The error for limits that parts of jobs can meet, with what a near plan breaks."""
    schedule = nearest.jobs[search.network.project]
    breaches = find_breaches(problem, schedule, replay(problem, schedule))
    first = Fault("rules", "no plan of whole jobs meets them", "Loosen one of those below")
    if not proven:
        when = "before the search was stopped" if search.control.must_stop else "in the search"
        remedy = "Loosen one of those below, or search longer with a time limit"
        first = Fault("rules", f"no plan that meets them was found {when}", remedy)
    near = [Fault(b.place, f"in a near plan, {b.problem}", "Loosen that rule") for b in breaches]
    return (InfeasibleError if proven else UnprovenError)([first, *_first_few(near)])


def _under(search: SequenceSearch, limits: Limits) -> SequenceSearch:
    return SequenceSearch(search.network, limits, search.control)


def _short_rows(search: SequenceSearch, nearest: Pricing, *roles: str) -> list[tuple[Row, float]]:
    return [
        (row, short)
        for row, short in zip(search.limits.rows, nearest.short.tolist(), strict=True)
        if nearest.value <= PROOF and short > 1e-8 * row.size and (not roles or row.role in roles)
    ]


def _why_not(problem: Problem, search: SequenceSearch, nearest: Pricing) -> list[Fault]:
    """What no money can mend, or else the money that is missing.

    `nearest` cannot tell, since it leaves out the jobs that are too large for today's limits.
    """
    limits = search.limits
    payable = replace(limits, barred=limits.no_fund)
    excuses = [(limits.unbarred(), "with any budget", _more_work(problem))]
    if limits.no_fund.any():
        excuses.append((payable, "with the work that the funds may pay for", "widen a fund"))
    for wider, given, remedy in excuses if limits.having(*_DEMANDS).any() else ():
        with_free_money = nearest_fit(_under(search, wider), dict.fromkeys(_DEMANDS, 1.0))
        if unmet := _short_rows(search, with_free_money, *_DEMANDS):
            return [_unmet(problem, row, short, given, remedy) for row, short in unmet]
    # Measured by a very small budget, money would be dearer than a missed floor.
    all_work = problem.sections.area.sum() * max((t.cost for t in problem.treatments), default=0)
    more = np.where(limits.having("floor"), 1, max(1, all_work / 100 / limits.size[0]))
    bought = nearest_fit(_under(search, replace(payable, size=limits.size * more)))
    if short_rows := _short_rows(search, bought, *_MONEY):
        return [_unpaid(problem, search, bought, *each) for each in short_rows]
    given, remedy = "with the jobs that are small enough for the limits", "raise the budget or most"
    return [
        _unpaid(problem, search, nearest, row, short)
        if row.role in _MONEY
        else _unmet(problem, row, short, given, remedy)
        for row, short in _short_rows(search, nearest)
    ]


def _check_room(problem: Problem, search: SequenceSearch, near: Paths) -> None:
    """Refuse a least amount that must be met to the cent, for which the search would take hours."""
    limits = search.limits
    least = limits.having("least")
    if not least.any() or (limits.room(search.used(near)) >= 0).all():
        return
    allowance = limits.allowance - _ROOM * limits.size * least
    nearest = nearest_fit(_under(search, replace(limits, allowance=allowance)))
    exact = [limits.rows[index] for index in np.flatnonzero(least & (nearest.prices > 0))]
    if exact and _short_rows(search, nearest):
        raise UnprovenError(_first_few([_no_room(problem, row) for row in exact]))


def _no_room(problem: Problem, row: Row) -> Fault:
    text = (
        f"{money(-row.amount)} must be spent {_when(problem, row)}, and no more can be, "
        "so whole jobs would have to add up exactly"
    )
    return Fault(_place(problem, row), text, "Lower the least by a percent or two")


def _check_committed(problem: Problem, search: SequenceSearch, jobs: Schedule) -> None:
    if faults := _overdrawn(problem, search, jobs, "committed jobs need"):
        raise InfeasibleError(faults)


def _overdrawn(problem: Problem, search: SequenceSearch, jobs: Schedule, needs: str) -> list[Fault]:
    """The limits on money that these jobs break on their own."""
    limits, network = search.limits, search.network
    used = limits.usage(limits.kind, network.area, jobs, np.zeros((len(jobs), search.measures)))
    total = used.sum(axis=0)
    room = limits.room(total)
    faults = [
        _too_little(problem, limits.rows[index], needs, total[index], -room[index])
        for index in np.flatnonzero((room < 0) & limits.having(*_MONEY))
    ]
    costs = np.array([treatment.cost for treatment in problem.treatments])
    for year, unpaid in enumerate(map(np.flatnonzero, limits.unpaid(jobs).T)):
        if len(unpaid):
            cost = network.area[unpaid] @ costs[jobs[unpaid, year]]
            cost *= (1 + problem.inflation_rate) ** year
            names = _some(problem.sections.ids[np.isin(network.project, unpaid)])
            text = f"{needs} {money(cost)} in {problem.start_year + year} that no fund may pay for"
            faults.append(Fault("funds", f"{text}, on {names}", "Widen a fund, or drop the work"))
    return _first_few(faults)


def _too_little(problem: Problem, row: Row, needs: str, need: float, short: float) -> Fault:
    holder, remedy = f"the most that {row.name} allows", f"Raise that limit by {money(short)}"
    if row.role != "most":
        holder = f"the money of {row.name}" if problem.rules.funds else "the budget"
        if any(fund.carry_forward for fund in problem.funds):
            holder += ", with what is carried forward,"
        remedy = f"Find {money(short)} more"
    text = f"{needs} {money(need)} {_when(problem, row)}, and {holder} is {money(need - short)}"
    return Fault(_place(problem, row), text, f"{remedy}, or ask for less")


def _unpaid(
    problem: Problem, search: SequenceSearch, nearest: Pricing, row: Row, short: float
) -> Fault:
    limits = search.limits
    pushing = np.flatnonzero((nearest.prices > 0) & limits.having(*_DEMANDS))
    demands = [limits.rows[index] for index in pushing]
    causes = dict.fromkeys([*map(_rule, demands), *_section_rules(problem)])
    needs = f"to meet {_and(list(causes))}, the nearest plan needs"
    fault = _too_little(problem, row, needs, row.amount + short, short)
    shares = {rule.name for rule in problem.rules.spending if rule.as_share}
    if row.role != "most" and any(d.role == "least" and d.name in shares for d in demands):
        return replace(fault, remedy="Ask for less: a least share grows with the budget")
    return fault


def _unmet(problem: Problem, row: Row, short: float, given: str, remedy: str) -> Fault:
    when, place = _when(problem, row), _place(problem, row)
    if row.role == "least":
        text = f"{money(-row.amount)} must be spent {when}, and allowed jobs can take only"
        remedy = f"Lower it by {money(short)}, or {remedy}"
        return Fault(place, f"{text} {money(-row.amount - short)}", remedy)
    floor = next(floor for floor in problem.rules.floors if floor.name == row.name)
    short /= problem.sections.area[covered(floor, len(problem.sections))].sum()
    wanted = f"a mean condition of {floor.level:g}"
    reached = f"{floor.level - problem.scale.direction * short:.4g}"
    if floor.reliability is not None and floor.level == problem.scale.fair:
        wanted = f"at most {1 - floor.reliability:.1%} poor"
        reached = f"{1 - floor.reliability + short:.2%}"
    elif floor.reliability is not None:
        wanted = f"{floor.reliability:.1%} of the area at {floor.level:g} or better"
        reached = f"{floor.reliability - short:.2%}"
    text = f"it asks for {wanted} {when}, and {given} the nearest plan has {reached}"
    return Fault(place, text, f"Ask for less or later, or {remedy}")


def _more_work(problem: Problem) -> str:
    rules = problem.rules
    ways = ["lift a block"] * (rules.blocked is not None)
    ways += ["split the projects"] * (rules.projects is not None)
    return ", or ".join([*ways, "allow more treatments"])


def _without_a_sequence(
    problem: Problem, search: SequenceSearch, projects: Ints, committed: Schedule
) -> list[Fault]:
    """What the first few projects break first, on the sequences that keep the rules longest."""
    network, shown = search.network, projects[:_MOST_FAULTS]
    jobs = committed.copy()
    for project in shown:
        lasts, path = network.longest_lasting(project)
        jobs[project, : lasts + 1] = np.where(path == NO_JOB, jobs[project], path)[: lasts + 1]
    schedule = jobs[network.project]
    first: dict[int, Fault] = {}
    for section, year, fault in find_section_breaches(problem, schedule, replay(problem, schedule)):
        if network.project[section] in shown:
            ties = _ties(problem, network.project == network.project[section], year)
            text = f"no allowed sequence keeps its rules{ties}: at best, {fault.problem}"
            remedy = "Loosen the rule or start it later, or allow a treatment that meets it"
            first.setdefault(network.project[section], Fault(fault.place, text, remedy))
    return _first_few(list(first.values()), unlisted=len(projects) - len(shown))


def _ties(problem: Problem, project: Bools, year: int) -> str:
    """What else holds a project's work back, up to this year."""
    blocked, committed, ties = problem.rules.blocked, problem.rules.committed, []
    if blocked is not None and blocked[project, : year + 1].any():
        ties.append("its blocked years")
    if committed is not None and (committed[project] != NO_JOB).any():
        ties.append("its committed jobs")
    if project.sum() > 1:
        ties.append(f"its project of {project.sum():,} sections")
    return f", given {_and(ties)}" if ties else ""


def _first_few(faults: list[Fault], unlisted: int = 0) -> list[Fault]:
    unlisted += len(faults[_MOST_FAULTS:])
    more = Fault("rules", f"{unlisted:,} more like these are not shown", "Mend these first")
    return faults[:_MOST_FAULTS] + [more] * (unlisted > 0)


def _section_rules(problem: Problem) -> list[str]:
    rules = problem.rules
    names = [f"the floor {floor.name}" for floor in rules.floors if floor.each]
    return names + ["committed jobs"] * (rules.committed is not None)


def _rule(row: Row) -> str:
    return f"the floor {row.name}" if row.role == "floor" else f"the least spending {row.name}"


def _place(problem: Problem, row: Row) -> str:
    if row.role in ("fund", "pool"):
        return f"funds.{row.name}" if problem.rules.funds and row.role == "fund" else "budget"
    return f"{'floors' if row.role == 'floor' else 'spending'}.{row.name}"


def _when(problem: Problem, row: Row) -> str:
    return "over all years" if row.year is None else f"in {problem.start_year + row.year}"


def _and(names: list[str]) -> str:
    if len(names) > 3:
        return f"{', '.join(names[:2])} and {len(names) - 2:,} more rules"
    return " and ".join(names) or "the rules"


def _some(ids: Iterable[object]) -> str:
    names = list(map(str, ids))
    more = f" and {len(names) - 3:,} more" if len(names) > 3 else ""
    return f"section{'s' * (len(names) > 1)} {', '.join(names[:3])}{more}"
