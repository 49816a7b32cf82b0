"""What `paveplan.structure` returns."""

from dataclasses import dataclass, field

import polars as pl

from paveplan.read.cases.structure.case import Case

TABLES = (
    "designs",
    "years",
    "states",
    "transitions",
    "seasons",
    "responses",
    "strategies",
    "patching",
    "replans",
)


@dataclass(frozen=True, eq=False)
class StructureResult:
    """Each table is written as the CSV file of its name, and has a `design` column."""

    title: str
    warnings: tuple[str, ...]
    designs: pl.DataFrame
    years: pl.DataFrame
    states: pl.DataFrame
    transitions: pl.DataFrame
    seasons: pl.DataFrame
    responses: pl.DataFrame
    strategies: pl.DataFrame
    patching: pl.DataFrame
    replans: pl.DataFrame
    case: Case = field(repr=False)
