"""The policy as grids of years by conditions, one for each history that the section may have."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import cycle

import polars as pl

from optimizer.graph.starts import start_of
from optimizer.model import Family, Problem
from paveplan.analyses.section.result import SectionResult, workings
from paveplan.base.wording import plural
from paveplan.planning.report.answer import spoken
from paveplan.write.pages.colours import PALETTE

# A state at least this likely gets a dot.
LIKELY = 0.05
_MOST_REPAIRS_DRAWN = 5
_MOST_YEAR_LABELS, _MOST_CONDITION_LABELS = 5, 11


@dataclass(frozen=True)
class Cell:
    treatment: str | None
    likely: bool = False


@dataclass(frozen=True)
class Row:
    """One condition: a cell a year, and the long-run policy's."""

    condition: str
    labelled: bool
    cells: list[Cell]
    long_run: Cell


@dataclass(frozen=True)
class Grid:
    """`year_labels` has each label's year, and how many columns it spans."""

    title: str
    rows: list[Row]
    year_labels: list[tuple[int, int]]
    treatments: list[str]


def treatment_colours(problem: Problem) -> dict[str, str]:
    by_price = sorted(problem.treatments, key=lambda one: one.cost)
    return {one.name: colour for one, colour in zip(by_price, cycle(PALETTE))}


def grids(result: SectionResult) -> list[Grid]:
    problem, policy, long_run = workings(result).problem, result.policy, result.long_run_policy
    drawn = []
    for title, family, first_age_years in _histories(problem):
        oldest = family.chain.oldest_age_years
        ages = (pl.col("year") - problem.start_year + first_age_years).clip(0, oldest)
        age = pl.col("age_years").fill_null(0)
        has_repairs = any(not one.is_reset and one.suits(family) for one in problem.treatments)
        for repairs in range(1 + has_repairs * min(problem.max_repairs, _MOST_REPAIRS_DRAWN)):
            here = {"family": family.name, "repairs": repairs}
            so_far = f"after {plural(repairs, 'repair')}" if repairs else "with no repairs"
            drawn.append(
                _grid(
                    problem,
                    f"{title}, {so_far}" if title else so_far.capitalize(),
                    policy.filter(age == ages, **here),
                    long_run.filter(age == min(first_age_years, oldest), **here),
                )
            )
    return drawn


def _histories(problem: Problem) -> Iterator[tuple[str, Family, int]]:
    """A title, a family and its age in the first year. Where age matters, two are drawn."""
    cohort = start_of(problem).cohort
    resets = [one for one in problem.treatments if one.is_reset]
    for family in problem.families:
        name = spoken(family.name) if len(problem.families) > 1 else ""
        if not family.chain.oldest_age_years:
            yield name and f"As {name}", family, 0
            continue
        if family is cohort.family:
            yield "Until its first reset", family, -cohort.reset_year
        if any(one.to_family in (None, family.name) for one in resets):
            yield f"If reset in {problem.start_year}{name and f' as {name}'}", family, 0


def _grid(problem: Problem, title: str, policy: pl.DataFrame, long_run: pl.DataFrame) -> Grid:
    cells: Mapping[tuple[float, int], Cell] = {
        (condition, year): Cell(treatment, probability >= LIKELY)
        for condition, year, treatment, probability in policy[
            "condition", "year", "treatment", "probability"
        ].iter_rows()
    }
    years = range(problem.start_year, problem.start_year + problem.years)
    every = -(-long_run.height // _MOST_CONDITION_LABELS)
    rows = [
        Row(f"{level:.3g}", index % every == 0, [cells[level, y] for y in years], Cell(treatment))
        for index, (level, treatment) in enumerate(long_run["condition", "treatment"].iter_rows())
    ]
    step = -(-len(years) // _MOST_YEAR_LABELS)
    used = {*policy["treatment"], *long_run["treatment"]}
    return Grid(
        title,
        rows,
        [(year, min(step, years.stop - year)) for year in years[::step]],
        [name for name in treatment_colours(problem) if name in used],
    )
