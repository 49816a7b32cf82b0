"""From a study and a plan to bands and chances."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import polars as pl

from deterioration.arrays import Bools, Floats
from deterioration.errors import Fault, InputError, refuse
from optimizer.breaches import find_section_breaches
from optimizer.control import Control, Progress
from optimizer.model import RANGE_TOLERANCE, Problem, Schedule
from optimizer.replay import replay
from optimizer.rules import Floor
from optimizer.solution import DEFAULT_GAP
from paveplan.analyses.risk.result import RiskResult
from paveplan.analyses.targets import HOLD, mean_condition_now, read_targets, target_text
from paveplan.base.paths import AnyPath
from paveplan.planning import api
from paveplan.read.study.work_plan import read_work_plan
from scenarios import planning
from scenarios.risk import Measure, expectation, simulate
from scenarios.study import Study

FEWEST_RUNS, MOST_RUNS = 20, 100_000
_PERCENTILES = (5, 50, 95)


def risk(
    study: Study,
    work_plan: AnyPath | pl.DataFrame | None = None,
    *,
    condition: float | str | None = None,
    poor: float | str | None = None,
    hold: bool = False,
    by: int | str | None = None,
    from_year: int | str | None = None,
    runs: int | str = 1000,
    seed: int | str = 0,
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    jobs: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> RiskResult:
    """Simulate a file or table of section_id, year and treatment; with none, the best plan.

    The targets are those of `needs`, and do not change the plan. With none, they are the study's
    floors on means, or else today's mean in the last year.
    """
    problem = study.problem
    runs, seed = read_draws(runs, seed)
    planning.check_search_settings(gap, time_limit, jobs)
    floors = read_targets(problem, condition, poor, hold, by, from_year) or _usual_targets(problem)
    plan, breaches = None, []
    inputs = api._READ_FROM.get(study.inventory, ())
    if work_plan is None:
        plan = planning.plan(study, gap=gap, time_limit=time_limit, jobs=jobs, progress=progress)
        schedule = plan.schedule
    else:
        schedule = _schedule(work_plan, study)
        found = find_section_breaches(problem, schedule, replay(problem, schedule))
        breaches = [fault for _, _, fault in found]
        inputs += () if isinstance(work_plan, pl.DataFrame) else (Path(work_plan).resolve(),)

    measures, lines = _measures(problem, floors)
    control = Control(None, jobs, progress)
    with control.running():
        simulated = simulate(problem, schedule, measures, runs, seed, control)
    exact = expectation(problem, schedule, measures)
    missed, expected_to_miss = (
        np.array([_misses(problem, f, means[line]) for f, line in zip(floors, lines, strict=True)])
        for means in (simulated, exact[..., None])
    )
    targets = {
        "target": [target_text(floor, problem) for floor in floors],
        "met_in_expectation": ~expected_to_miss.any(axis=(1, 2)),
        "chance_of_missing": missed.any(axis=1).mean(axis=1),
    }
    return RiskResult(
        study,
        runs,
        seed,
        float(missed.any(axis=(0, 1)).mean()),
        plan,
        tuple(breaches),
        _years(problem, floors, exact, simulated, missed),
        pl.DataFrame(targets),
        floors,
        inputs,
    )


def read_draws(runs: int | str, seed: int | str) -> tuple[int, int]:
    faults = []
    limits = (("--runs", runs, FEWEST_RUNS, MOST_RUNS, 1000), ("--seed", seed, 0, 2**32 - 1, 0))
    for flag, given, least, most, usual in limits:
        text = str(given).strip()
        if not (text.isdecimal() and len(text) < 20 and least <= int(text) <= most):
            problem = f"{given} is not a whole number from {least} to {most}"
            faults.append(Fault(flag, problem, f"Give one, or leave it out for {usual}"))
    if faults:
        raise InputError(faults)
    return int(runs), int(seed)


def _usual_targets(problem: Problem) -> tuple[Floor, ...]:
    own = tuple(
        floor
        for floor in problem.rules.floors
        if not floor.each and floor.years and (floor.sections is None or floor.sections.any())
    )
    last_year = range(problem.years - 1, problem.years)
    return own or (Floor(HOLD, mean_condition_now(problem), last_year, each=False),)


def _schedule(work_plan: AnyPath | pl.DataFrame, study: Study) -> Schedule:
    if not isinstance(work_plan, pl.DataFrame):
        if isinstance(work_plan, api.Result):
            raise refuse("work_plan", "this is a whole result", "Give its table: result.work_plan")
        return read_work_plan(Path(work_plan), study)
    # By way of a file, so that a table gets exactly the checks that a file gets.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "work_plan.csv")
        work_plan.select(pl.selectors.all() - pl.selectors.nested()).write_csv(path)
        return read_work_plan(path, study)


def _measures(problem: Problem, floors: tuple[Floor, ...]) -> tuple[list[Measure], list[int]]:
    """Mean condition, the share not poor, and any others; and which of them each floor is on."""
    measures, lines = [Measure(), Measure(problem.scale.fair)], []
    for floor in floors:
        level = None if floor.reliability is None else floor.level
        if floor.sections is None and level in (None, problem.scale.fair):
            lines.append(int(level is not None))
        else:
            lines.append(len(measures))
            measures.append(Measure(level, floor.sections))
    return measures, lines


def _misses(problem: Problem, floor: Floor, means: Floats) -> Bools:
    """[year, run]: whether the floor applies and is missed."""
    lack = problem.scale.direction * (floor.level - means)
    if floor.reliability is not None:
        lack = floor.reliability - means
    return (lack > 2 * RANGE_TOLERANCE) & np.isin(range(problem.years), floor.years)[:, None]


def _years(
    problem: Problem, floors: tuple[Floor, ...], exact: Floats, simulated: Floats, missed: Bools
) -> pl.DataFrame:
    years = np.arange(problem.years)
    has_target = np.isin(years, [year for floor in floors for year in floor.years])
    chance = np.where(has_target, missed.any(axis=0).mean(axis=1), np.nan)
    return pl.DataFrame(
        {
            "year": problem.start_year + years,
            **_band("mean_condition", exact[0], simulated[0]),
            **_band("share_poor", np.clip(1 - exact[1], 0, 1), np.clip(1 - simulated[1], 0, 1)),
            "chance_of_missing": pl.Series(chance, nan_to_null=True),
        }
    )


def _band(name: str, exact: Floats, runs: Floats) -> dict[str, Floats]:
    return {
        name: exact,
        f"{name}_simulated": runs.mean(axis=1),
        f"{name}_sd": runs.std(axis=1, ddof=1),
        **{f"{name}_p{p:02}": np.percentile(runs, p, axis=1) for p in _PERCENTILES},
    }
