"""`paveplan structure`: from a pavement's layers to its life and its best patching."""

from paveplan.analyses.structure import files  # noqa: F401  (registers the writer)
from paveplan.analyses.structure.run import structure

__all__ = ["structure"]
