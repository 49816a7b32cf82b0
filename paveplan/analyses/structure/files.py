"""The files of `paveplan structure`."""

import os
from pathlib import Path
from typing import Any

import polars as pl

from deterioration.layered.design import Design
from paveplan import __version__
from paveplan.analyses.structure.page import page
from paveplan.analyses.structure.result import TABLES, StructureResult
from paveplan.base.paths import AnyPath
from paveplan.read.cases.structure.read import EXAMPLES
from paveplan.write.fixed_files import Content, write_files

FORMAT = 1
FILES = ("structure.html", "structure.json", *(f"{name}.csv" for name in TABLES))


def write(result: StructureResult, folder: AnyPath) -> dict[str, Path]:
    """Write the files, and a copy of an example's case unless the folder already has one."""
    source, tables = result.case.path, (getattr(result, name) for name in TABLES)
    files: list[Content] = [page(result), _document(result), *tables]
    contents = dict(zip(FILES, files, strict=True))
    # Unlike Path.exists, this answers False for a folder's name that the system refuses.
    if source.parent == EXAMPLES and not os.path.exists(Path(folder, source.name)):  # noqa: PTH110
        contents[source.name] = source.read_bytes()
    return write_files(contents, folder, [source])


def _document(result: StructureResult) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": __version__,
        "title": result.title,
        "warnings": result.warnings,
        "designs": [row | _details(result, row["design"]) for row in result.designs.to_dicts()],
    }


def _details(result: StructureResult, name: str) -> dict[str, Any]:
    tables = {
        table: getattr(result, table).filter(pl.col("design") == name).drop("design").to_dicts()
        for table in TABLES[1:]
    }
    return {"creep": _creep(result.case.designs[name])} | tables


def _creep(design: Design) -> dict[str, Any]:
    return {
        layer: {
            "rates_per_s": material.creep.rates_per_s.tolist(),
            "coefficients_per_psi": material.creep.coefficients.tolist(),
            "modulus_cv": material.modulus_cv,
            "creep_cv": material.creep_cv,
            "creep_sd_per_psi": material.creep_sd_per_psi,
        }
        for layer, material in design.materials.items()
    }
