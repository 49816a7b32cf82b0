"""The whole analysis of a case, design by design."""

from pathlib import Path
from typing import Any

import polars as pl

from deterioration.errors import refuse
from deterioration.layered.design import Design
from paveplan.analyses.structure.forecast_tables import forecast_tables
from paveplan.analyses.structure.patching_tables import patching_tables
from paveplan.analyses.structure.result import TABLES, StructureResult
from paveplan.base.paths import AnyPath
from paveplan.read.cases.structure.case import Case
from paveplan.read.cases.structure.read import example_path, read_case


def structure(
    case: AnyPath | None = None, *, example: str | None = None, **overrides: Any
) -> StructureResult:
    """Forecast each design of a case file, or of a bundled `example`, and plan its patching.

    `overrides` are keys of the case, such as `traffic={"growth": 0}`. Raises InputError.
    """
    if case is not None and example is None:
        path = Path(case)
    elif case is None and example is not None:
        path = example_path(example)
    else:
        problem = "there is no case to run" if case is None else "an example is named too"
        raise refuse("CASE", problem, "Name either a case file or --example thesis")
    loaded = read_case(path, overrides)
    parts = [_tables(loaded, design) for design in loaded.designs.values()]
    tables = {name: pl.concat([part[name] for part in parts]) for name in TABLES}
    return StructureResult(loaded.title, loaded.warnings, **tables, case=loaded)


def _tables(case: Case, design: Design) -> dict[str, pl.DataFrame]:
    alone, patched = forecast_tables(case, design), patching_tables(case, design)
    tables = alone | patched | {"designs": alone["designs"].hstack(patched["designs"])}
    return {
        name: table.with_columns(design=pl.lit(design.name)).select("design", *table.columns)
        for name, table in tables.items()
    }
