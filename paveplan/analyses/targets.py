"""The targets that `needs` and `risk` share: floors on the network's means."""

import math

import numpy as np

from optimizer.graph.starts import start_of
from optimizer.model import Problem
from optimizer.rules import Floor
from paveplan.base.faults import Faults
from paveplan.base.wording import condition_text

CONDITION, POOR, HOLD = "target condition", "target share poor", "today's condition"


def read_targets(
    problem: Problem,
    condition: float | str | None,
    poor: float | str | None,
    hold: bool,
    by: int | str | None,
    from_year: int | str | None,
) -> tuple[Floor, ...]:
    """A floor for each target that is given. Raises InputError with every fault."""
    faults = Faults()
    scale, floors = problem.scale, []
    years = _years(problem, by, from_year, faults)
    if condition is not None:
        level = _number(condition)
        if not scale.low <= level <= scale.high:
            text = f"{condition} is not a condition within {scale.low:g}–{scale.high:g}"
            faults.add("--condition", text, f"Give a mean such as {scale.good:g}")
        floors.append(Floor(CONDITION, level, years, each=False))
    if poor is not None:
        share = _share(poor)
        if not 0 <= share < 1:
            text = f"{poor} is not a share below 100%"
            faults.add("--poor", text, "Write it like 10% or 0.1")
        floors.append(Floor(POOR, scale.fair, years, reliability=1 - share, each=False))
    if hold:
        held = range(0 if from_year is None else years.start, years.stop)
        floors.append(Floor(HOLD, mean_condition_now(problem), held, each=False))
    for flag, year in (("--by", by), ("--from", from_year)):
        if year is not None and not floors:
            remedy = "Add --condition, --poor or --hold"
            faults.add(flag, f"{year} is the year of a target, and there is none", remedy)
    faults.raise_any()
    return tuple(floors)


def mean_condition_now(problem: Problem) -> float:
    """By area, in the first year and before its work."""
    sections = problem.sections
    starts = (start_of(problem, row) for row in np.unique(sections.start, return_index=True)[1])
    means = np.array([start.distribution @ start.cohort.states for start in starts])
    return float(sections.area @ means[sections.start] / sections.area.sum())


def target_text(floor: Floor, problem: Problem) -> str:
    """Like "a mean condition of 70 or better in 2036"."""
    first, last = (problem.start_year + floor.years[end] for end in (0, -1))
    when = f"in {last}" if first == last else f"in every year from {first} to {last}"
    if floor.name == HOLD:
        now = condition_text(floor.level, problem.scale)
        return f"today's mean condition of {now} or better {when}"
    if floor.reliability is None:
        what = f"a mean condition of {floor.level:g} or better"
    elif floor.level == problem.scale.fair:
        what = f"at most {100 * (1 - floor.reliability):.4g}% poor"
    else:
        what = f"{100 * floor.reliability:.4g}% of the area at {floor.level:g} or better"
    return f"{what} {when}" + ("" if floor.name in (CONDITION, POOR) else f" ({floor.name})")


def _years(
    problem: Problem, by: int | str | None, from_year: int | str | None, faults: Faults
) -> range:
    first, last = problem.start_year, problem.start_year + problem.years - 1

    def read(flag: str, given: int | str | None, default: int) -> int:
        year = float(default) if given is None else _number(given)
        if year.is_integer() and first <= year <= last:
            return int(year)
        remedy = "Give one of those"
        if year.is_integer() and last < year < first + 100:
            remedy += f", or plan longer: --years {year - first + 1:.0f}"
        faults.add(flag, f"{given} is not a year of the plan, {first}–{last}", remedy)
        return default

    end = read("--by", by, last)
    start = read("--from", from_year, end)
    if start > end:
        faults.add("--from", f"{start} is after --by {end}", "Swap them, or drop one")
    return range(start - first, end - first + 1)


def _share(given: float | str) -> float:
    text = str(given).strip()
    return _number(text.removesuffix("%")) / (100 if text.endswith("%") else 1)


def _number(given: float | str) -> float:
    try:
        return float(given)
    except (TypeError, ValueError):
        return math.nan
