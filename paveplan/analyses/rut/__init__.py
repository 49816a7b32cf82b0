"""`paveplan rut`: a case file in; rut depth, reliability and the differential analysis out."""

from paveplan.analyses.rut import files  # noqa: F401  (registers the writer)
from paveplan.analyses.rut.run import rut

__all__ = ["rut"]
