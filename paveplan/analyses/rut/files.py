"""The files of `paveplan rut`."""

from dataclasses import fields
from pathlib import Path
from typing import Any

import polars as pl

from paveplan import __version__
from paveplan.analyses.rut.page import page
from paveplan.analyses.rut.result import RutResult
from paveplan.base.paths import AnyPath
from paveplan.write.fixed_files import write_files

FORMAT = 1
FILES = ("rut.html", "rut.json", "rut_curve.csv", "rut_vehicles.csv")


def write(result: RutResult, folder: AnyPath) -> dict[str, Path]:
    contents = (page(result), _document(result), result.curve, result.vehicles)
    return write_files(dict(zip(FILES, contents, strict=True)), folder, result.case.files)


def _document(result: RutResult) -> dict[str, Any]:
    case = result.case
    document: dict[str, Any] = {
        "format": FORMAT,
        "version": __version__,
        "title": case.title,
        "pavement": case.road.equation.name,
        "passes": case.road.passes,
        "allowable_rut_in": case.allowable_rut_in,
        "target_reliability": case.target_reliability,
        "seed": case.seed,
    }
    for name in (one.name for one in fields(result) if one.name != "case"):
        value = getattr(result, name)
        document[name] = value.to_dicts() if isinstance(value, pl.DataFrame) else value
    return document
