"""`paveplan rut`: a case file in; rut depth, reliability and the differential analysis out."""

from pathlib import Path

from paveplan.analyses.rut import files as outputs  # noqa: F401  (registers the writer)
from paveplan.analyses.rut.run import RutResult, analyse
from paveplan.base.paths import AnyPath
from paveplan.read.cases.rut.case import read_case

__all__ = ["RutResult", "rut"]


def rut(case: AnyPath) -> RutResult:
    """Analyse a rutting case file, or raise InputError with all of its faults."""
    return analyse(read_case(Path(case)))
