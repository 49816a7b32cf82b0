"""`paveplan survival`: survivor curves, fitted to lives or as published."""

from paveplan.analyses.fitting import files  # noqa: F401  (registers the writer)
from paveplan.analyses.survival.run import survival

__all__ = ["survival"]
