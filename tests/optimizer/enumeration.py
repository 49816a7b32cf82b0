"""The independent answer: every sequence of every section, by the model's plain definitions.

It shares no code with the search or the replay. Combinations are tried one by one, and funds are
checked by Hall's condition on every set of them.
"""

from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np


@dataclass
class Sequence:
    jobs: tuple
    benefit: float
    costs: np.ndarray
    distributions: list


def between(states, condition):
    """The distribution on the two nearest states whose mean is the condition."""
    condition = min(max(condition, min(states)), max(states))
    answer = np.zeros(len(states))
    for i in range(len(states) - 1):
        share = (condition - states[i]) / (states[i + 1] - states[i])
        if 0 <= share <= 1:
            answer[i], answer[i + 1] = 1 - share, share
            break
    return answer


def wear(family, age):
    matrices = family.chain.transitions
    return matrices[min(age, len(matrices) - 1)]


def start_of(problem, i):
    sections = problem.sections
    family = problem.families[sections.family[i]]
    states = family.chain.states
    curve, new = [], between(states, states[0])
    for age in range(len(family.chain.transitions)):
        curve.append(abs(new @ states - sections.condition[i]))
        new = new @ wear(family, age)
    age, now = int(np.argmin(curve)), between(states, sections.condition[i])
    surveyed, past = -sections.survey_age_years[i], past_jobs(problem, i)
    for t in range(surveyed, 0):
        if t in past and not (t == surveyed and sections.rated_after_job[i]):
            _, now, age = treated(problem, family, now, age, replace(past[t], to_family=None))
        now, age = now @ wear(family, age), age + 1
    return family, now, age


def past_jobs(problem, i):
    """The treatments done, by year, in order. The year before the first is -1."""
    jobs = problem.sections.history[i]
    return {t - len(jobs): problem.treatments[job] for t, job in enumerate(jobs) if job >= 0}


def treated(problem, family, now, age, treatment):
    states = family.chain.states
    if treatment.resets_to is not None:
        family = next(f for f in problem.families if f.name == (treatment.to_family or family.name))
        return family, between(family.chain.states, treatment.resets_to), 0
    if treatment.transitions is not None:
        return family, now @ treatment.transitions, age
    step = treatment.gain * np.sign(states[0] - states[1])
    return family, sum(p * between(states, s + step) for p, s in zip(now, states, strict=True)), age


def cost_of(problem, i, t, job):
    """In that year's money."""
    own = problem.own_costs
    if job < 0:
        return 0.0
    if own.estimates is not None and own.estimates.jobs[i, t] == job:
        return own.estimates.amount[i, t]
    price = problem.treatments[job].cost if own.unit_prices is None else own.unit_prices[i, job]
    extras = 0 if own.extras is None else own.extras[i, job]
    return (problem.sections.area[i] * price + extras) * (1 + problem.inflation_rate) ** t


def charges_of(problem):
    """{(section, year, treatment): the charge for a plan without that adopted job}."""
    if (adopted := problem.rules.adopted) is None:
        return {}
    rate = (1 + problem.inflation_rate) * (1 + problem.discount_rate)
    jobs = [(i, t, job) for (i, t), job in np.ndenumerate(adopted.jobs) if job >= 0]
    costs = {job: cost_of(problem, *job) / rate ** job[1] for job in jobs}
    worth = 1.0
    if problem.objective == "condition" and any(costs.values()):
        gains = [
            simulate(problem, i, own, check=False)[0] - simulate(problem, i, 0 * own - 1)[0]
            for i, own in enumerate(adopted.jobs)
        ]
        worth = abs(sum(gains)) / sum(costs.values())
    return {job: adopted.change_cost * worth * cost for job, cost in costs.items()}


def simulate(problem, i, jobs, *, check=True):
    """The worth of these jobs (-1 for none) and each year's distribution; None if not allowed."""
    family, now, age = start_of(problem, i)
    area, committed = problem.sections.area[i], problem.rules.committed
    travel = 365 * problem.sections.aadt[i] * problem.sections.length[i]
    cost, conditions, history, free, repairs = 0.0, [], [], 0, 0
    for t, past in past_jobs(problem, i).items():
        free, repairs = t + past.wait_years, repairs + 1 if past.resets_to is None else 0
    for t, job in enumerate(jobs):
        discount = (1 + problem.discount_rate) ** -t
        if job >= 0:
            treatment = problem.treatments[job]
            low, high = treatment.condition
            is_repair = treatment.resets_to is None
            in_range = low - 1e-9 <= now @ family.chain.states <= high + 1e-9
            if check and (
                not (in_range or (committed is not None and committed[i, t] == job))
                or t < free
                or (is_repair and repairs >= problem.max_repairs)
                or family.name not in (treatment.families or [family.name])
            ):
                return None
            family, now, age = treated(problem, family, now, age, treatment)
            free, repairs = t + treatment.wait_years, repairs + 1 if is_repair else 0
            cost += discount * cost_of(problem, i, t, job) / (1 + problem.inflation_rate) ** t
        history.append((family.chain.states, now))
        conditions.append(now @ family.chain.states)
        user = travel * (1 + problem.traffic_growth) ** t * (now @ family.user_cost)
        cost += discount * (area * (now @ family.upkeep_cost) + user)
        now, age = now @ wear(family, age), age + 1
    cost -= (1 + problem.discount_rate) ** -len(jobs) * area * (now @ family.salvage)
    if problem.objective == "cost":
        return -cost, history
    direction = 1 if problem.scale.best > problem.scale.worst else -1
    return direction * np.mean(conditions) * area / problem.sections.area.sum(), history


def backlog(problem, family, state):
    """The cheapest reset that is allowed in a state below good, and improves it."""
    direction = 1 if problem.scale.best > problem.scale.worst else -1
    costs = [
        one.cost
        for one in problem.treatments
        if one.resets_to is not None
        and family.name in (one.families or [family.name])
        and one.condition[0] <= state <= one.condition[1]
        and direction * state
        < direction * min(one.resets_to, problem.scale.good, key=lambda level: direction * level)
    ]
    return min(costs, default=0)


def surplus(problem, floor, states, distribution):
    """How far the distribution is above the floor. Levels are midway between states."""
    if floor.backlog:
        (family,) = (one for one in problem.families if one.chain.states is states)
        return floor.level - distribution @ [backlog(problem, family, state) for state in states]
    direction = 1 if problem.scale.best > problem.scale.worst else -1
    if floor.reliability is None:
        return direction * (distribution @ states - floor.level)
    return distribution[direction * states >= direction * floor.level].sum() - floor.reliability


def covers(rule, i):
    return rule.sections is None or rule.sections[i]


def sequences(problem, i):
    """Every sequence that the section's own rules allow."""
    rules, years = problem.rules, range(problem.years)
    allowed = [()]
    for t in years:
        options = range(-1, len(problem.treatments))
        if rules.committed is not None and rules.committed[i, t] >= 0:
            options = [int(rules.committed[i, t])]
        elif rules.blocked is not None and rules.blocked[i, t]:
            options = [-1]
        longer = [(*jobs, job) for jobs in allowed for job in options]
        allowed = [jobs for jobs in longer if jobs[-1] < 0 or simulate(problem, i, jobs)]
    untreated, _ = simulate(problem, i, [-1] * problem.years)
    floors = [floor for floor in rules.floors if floor.each and covers(floor, i)]
    charges = charges_of(problem)
    found = []
    for jobs in allowed:
        worth, history = simulate(problem, i, jobs)
        if all(surplus(problem, f, *history[t]) >= -1e-9 for f in floors for t in f.years):
            costs = np.array([cost_of(problem, i, t, job) for t, job in enumerate(jobs)])
            charge = sum(c for (own, t, job), c in charges.items() if own == i and jobs[t] != job)
            found.append(Sequence(jobs, worth - untreated - charge, costs, history))
    return found


def applies(problem, rule, i, job):
    return covers(rule, i) and problem.treatments[job].name in (
        rule.treatments or [problem.treatments[job].name]
    )


def money_limits(problem):
    """Each as (whether a section's job in a year counts, sign, amount)."""
    funds, years = problem.funds, range(problem.years)
    pots = [(f, t) for f in range(len(funds)) for t in years]
    if len(funds) == 1:
        sets = [pots[: t + 1] if funds[0].carry_forward else [pots[t]] for t in years]
    else:
        sets = [chosen for size in range(len(pots) + 1) for chosen in combinations(pots, size)]

    def only_from(chosen):
        def counts(i, job, t):
            may = [f for f in range(len(funds)) if applies(problem, funds[f], i, job)]
            since = {f: 0 if funds[f].carry_forward else t for f in may}
            return all((f, s) in chosen for f in may for s in range(since[f], t + 1))

        return counts

    limits = [(only_from({*c}), 1, sum(funds[f].amount[t] for f, t in c)) for c in sets]
    for rule in problem.rules.spending:
        unit = problem.budget if rule.as_share else np.ones(problem.years)
        for period in [rule.years or years] if rule.in_total else [[t] for t in years]:

            def counts(i, job, t, rule=rule, period=period):
                return t in period and applies(problem, rule, i, job)

            limits.append((counts, -1, -sum(rule.least[t] * unit[t] for t in period)))
            if np.isfinite(rule.most[period]).all():
                limits.append((counts, 1, sum(rule.most[t] * unit[t] for t in period)))
    return limits


def swing_limits(problem):
    """As money_limits, but a job counts with a weight. Each is a rise or a fall."""

    def weighted(rule, weights):
        return lambda i, job, t: applies(problem, rule, i, job) * weights.get(t, 0)

    return [
        (weighted(rule, weights), -1, rule.swing.amount)
        for rule in problem.rules.spending
        if rule.swing
        for t in rule.years[1:]
        for weights in ({t: -1, t - 1: 1 + rule.swing.share}, {t: 1, t - 1: rule.swing.share - 1})
    ]


def best_benefit(problem):
    """The optimum, net of any charges, or None if no plan keeps the rules."""
    count, rules = len(problem.sections), problem.rules
    limits = money_limits(problem) + swing_limits(problem)
    means = [(floor, t) for floor in rules.floors if not floor.each for t in floor.years]
    amounts = np.array([amount for *_, amount in limits] + [0.0] * len(means))

    def lines(i):
        slots = list(product(range(problem.years), range(len(problem.treatments))))
        counted = {(t, j): [s * counts(i, j, t) for counts, s, _ in limits] for t, j in slots}
        for one in sequences(problem, i):
            money = np.zeros(len(limits))
            for t, job in enumerate(one.jobs):
                money += one.costs[t] * np.array(counted.get((t, job), 0))
            area = problem.sections.area[i]
            lack = [
                -area * covers(floor, i) * (surplus(problem, floor, *one.distributions[t]) + 1e-9)
                for floor, t in means
            ]
            yield one.jobs, np.array([one.benefit, *money, *lack])

    projects = np.arange(count) if rules.projects is None else rules.projects
    plans = np.zeros((1, 1 + len(amounts)))
    is_cap = np.array([sign > 0 for _, sign, _ in limits] + [False] * len(means))
    room = amounts + 1e-12 * np.abs(amounts)
    for project in np.unique(projects):
        tables = [dict(lines(i)) for i in np.flatnonzero(projects == project)]
        common = [
            sum(t[jobs] for t in tables) for jobs in tables[0] if all(jobs in t for t in tables)
        ]
        if not common:
            return None
        plans = (plans[:, None] + np.array(common)).reshape(-1, plans.shape[1])
        plans = plans[(plans[:, 1:] <= room)[:, is_cap].all(axis=1)]
    plans = plans[(plans[:, 1:] <= room).all(axis=1)]
    return plans[:, 0].max() if len(plans) else None
