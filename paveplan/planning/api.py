"""The everyday functions, which `paveplan` exports and the commands call."""

from dataclasses import replace

import polars as pl

from deterioration.errors import InputError
from optimizer.errors import InfeasibleError
from paveplan.base.paths import AnyPath
from paveplan.planning import folder  # noqa: F401  (registers the writer)
from paveplan.planning.load import demo_study, load_study, load_work_plan
from paveplan.write.writing import write_outputs
from scenarios import planning
from scenarios.planning import plan
from scenarios.result import Result
from scenarios.study import Study

__all__ = [
    "InfeasibleError",
    "InputError",
    "Result",
    "Study",
    "demo_study",
    "evaluate",
    "load_study",
    "plan",
    "write_outputs",
]


def evaluate(
    study: Study, work_plan: AnyPath | pl.DataFrame, *, allow_breaches: bool = False
) -> Result:
    """Score a file or table of section_id, year and treatment.

    Raises InputError with every broken rule, unless `allow_breaches`.
    """
    schedule, file = load_work_plan(work_plan, study)
    result = planning.evaluate(study, schedule, allow_breaches=allow_breaches)
    return replace(result, work_plan_file=file)
