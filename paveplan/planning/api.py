"""The everyday functions, which `paveplan` exports and the commands call."""

import tempfile
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import polars as pl

from deterioration.errors import InputError
from optimizer.errors import InfeasibleError
from paveplan.base.paths import AnyPath
from paveplan.planning.demo import DEMO_STUDY
from paveplan.planning.folder import write_folder
from paveplan.read.study import load
from paveplan.read.study.named_files import named_files
from paveplan.read.study.work_plan import read_work_plan
from paveplan.write.writing import write_outputs
from scenarios import planning
from scenarios.planning import plan
from scenarios.result import Result
from scenarios.study import InventoryRecord, Study

__all__ = ["InfeasibleError", "InputError", "Result", "Study", "plan", "write_outputs"]

# The files that each thing was read from, which writing must spare. A study goes by its inventory
# record, since the scenarios made from it share that.
_READ_FROM: WeakKeyDictionary[InventoryRecord | Result, tuple[Path, ...]] = WeakKeyDictionary()


def load_study(path: AnyPath, **overrides: Any) -> Study:
    """Read a study, or a bare inventory with the defaults. Keywords override the study's keys.

    Raises InputError with every fault found.
    """
    study = load.load_study(Path(path), **overrides)
    _READ_FROM[study.inventory] = tuple(p.resolve() for p in _study_files(Path(path), overrides))
    return study


def _study_files(path: Path, overrides: dict[str, Any]) -> list[Path]:
    """The file that was loaded, and every file that it or the overrides name."""
    return [path, *named_files(path, overrides)]


def demo_study() -> Study:
    """The bundled town, which is generated and not a real place."""
    return load_study(DEMO_STUDY)


def evaluate(
    study: Study, work_plan: AnyPath | pl.DataFrame, *, allow_breaches: bool = False
) -> Result:
    """Score a file or table of section_id, year and treatment.

    Raises InputError with every broken rule, unless `allow_breaches`.
    """
    if isinstance(work_plan, pl.DataFrame):
        # By way of a file, so that a table gets exactly the checks that a file gets.
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "work_plan.csv")
            work_plan.select(pl.selectors.all() - pl.selectors.nested()).write_csv(path)
            return evaluate(study, path, allow_breaches=allow_breaches)
    schedule = read_work_plan(Path(work_plan), study)
    result = planning.evaluate(study, schedule, allow_breaches=allow_breaches)
    _READ_FROM[result] = (Path(work_plan).resolve(),)
    return result


@write_outputs.register
def _write_plan(result: Result, folder: AnyPath) -> dict[str, Path]:
    inputs = (*_READ_FROM.get(result.study.inventory, ()), *_READ_FROM.get(result, ()))
    return write_folder(result, Path(folder), inputs)
