"""`[spending.NAME]`: the least and most to spend on some jobs."""

import numpy as np

from deterioration.arrays import Bools, Floats
from optimizer.rules import Spending
from paveplan.base.wording import money, plural
from paveplan.read.study.rules.horizon import span
from paveplan.read.study.rules.scope import Scope
from paveplan.read.study.schema import SpendingSpec, StudySpec
from paveplan.read.toml.document import Key
from paveplan.read.toml.schema import percentage

# Each is a row of the programme that shares out the money.
MOST_RULE_YEARS = 1_500


def read_spending(spec: StudySpec, scope: Scope) -> tuple[Spending, ...]:
    rules: list[Spending] = []
    room = MOST_RULE_YEARS
    for name, table in spec.spending.items():
        made = _rules(name, table, scope, room)
        room -= sum(_rule_years(rule.least, rule.most, rule.in_total) for rule in made)
        rules += made
    return tuple(rules)


def _rule_years(least: Floats, most: Floats, in_total: bool) -> int:
    return 1 if in_total else int(((least > 0) | np.isfinite(most)).sum())


def _rules(name: str, spec: SpendingSpec, scope: Scope, room: int) -> list[Spending]:
    key = ("spending", name)
    sections = scope.select(spec, key)
    treatments = scope.treatments(spec.treatments or (), (*key, "treatments"))
    labels = None if spec.each is None else scope.labels(spec.each, (*key, "each"))
    limits = _limits(spec, key, scope)
    if sections is None or treatments is None or limits is None or scope.findings.is_faulty(key):
        return []
    least, most, as_share = limits
    codes = {name: -1}
    if labels is not None:
        present = np.unique(labels.code[sections])
        codes = {f"{name}.{labels.names[code]}": code for code in present if labels.names[code]}
        _tell_of_blanks(sections & labels.having(""), bool(codes), (*key, "each"), scope)
    if (count := len(codes) * _rule_years(least, most, bool(spec.in_total))) > room:
        total = MOST_RULE_YEARS - room + count
        problem = f"this makes {total:,} yearly limits in all, and the most is {MOST_RULE_YEARS:,}"
        remedy = "Use in_total = true, fewer years, or a column with fewer values"
        scope.findings.fault(key, problem, remedy)
        return []
    return [
        Spending(
            own_name,
            least,
            most,
            sections if labels is None else sections & (labels.code == code),
            treatments or None,
            as_share,
            bool(spec.in_total),
        )
        for own_name, code in codes.items()
    ]


def _tell_of_blanks(blank: Bools, any_filled: bool, key: Key, scope: Scope) -> None:
    if not any_filled:
        problem = "this column is blank for all of the rule's sections"
        scope.findings.fault(key, problem, "Fill it in, or name another")
    elif blank.any():
        sections = f"{plural(int(blank.sum()), 'section')} ({scope.some(blank)})"
        scope.findings.note(key, f"the rule does not cover {sections}, for which this is blank")


def _limits(spec: SpendingSpec, key: Key, scope: Scope) -> tuple[Floats, Floats, bool] | None:
    """The least and most for each planned year, and whether they are shares of the budget."""
    findings, horizon = scope.findings, scope.horizon
    given = {end: value for end in ("least", "most") if (value := getattr(spec, end)) is not None}
    if not given and not findings.is_faulty(key):
        findings.fault(key, "it has no limit", 'Give least or most, such as "2M" or "15%"')
    stated = horizon.stated(spec, key)
    values = [
        v for value in given.values() for v in (value if isinstance(value, list) else [value])
    ]
    kinds = {isinstance(value, str) for value in values if value != 0}
    if len(kinds) > 1:
        remedy = "Give all as money or all as shares, or write two rules"
        findings.fault(key, "it mixes money and shares of the budget", remedy)
    if not given or stated is None or len(kinds) > 1 or not horizon.within(stated, key):
        return None
    if spec.in_total and not _is_a_total(spec, stated, key, scope):
        return None
    least, most = (
        horizon.by_year(_figures(given.get(end, otherwise)), stated, otherwise, (*key, end))
        for end, otherwise in (("least", 0.0), ("most", np.inf))
    )
    as_share = True in kinds
    if least is None or most is None or not _are_in_order(least, most, as_share, key, scope):
        return None
    if spec.in_total and not as_share:
        least[1:] = most[1:] = 0.0  # The optimizer sums them.
    return least, most, as_share


def _figures(limit: float | str | list[float | str]) -> float | list[float]:
    def figure(value: float | str) -> float:
        return (percentage(value) or 0.0) if isinstance(value, str) else value

    return list(map(figure, limit)) if isinstance(limit, list) else figure(limit)


def _is_a_total(spec: SpendingSpec, stated: range, key: Key, scope: Scope) -> bool:
    years, key = scope.horizon.years, (*key, "in_total")
    if isinstance(spec.least, list) or isinstance(spec.most, list):
        scope.findings.fault(key, "a total cannot be a list by year", "Give one amount")
    elif years[0] not in stated or years[-1] not in stated:
        problem = f"a total is over all of the plan's years, {span(years)}, not {span(stated)}"
        scope.findings.fault(key, problem, "Remove from_year and to_year, or set yearly limits")
    elif scope.horizon.is_changed:
        scope.findings.note(key, f"the whole total applies to the planned years, {span(years)}")
    return not scope.findings.is_faulty(key)


def _are_in_order(least: Floats, most: Floats, as_share: bool, key: Key, scope: Scope) -> bool:
    if not (least > most).any():
        return True
    year = int((least > most).argmax())
    low, high = (
        f"{100 * end[year]:g}%" if as_share else money(end[year], scope.currency)
        for end in (least, most)
    )
    problem = f"the least, {low}, is above the most, {high}, in {scope.horizon.years[year]}"
    scope.findings.fault((*key, "least"), problem, "Lower the least, or raise the most")
    return False
