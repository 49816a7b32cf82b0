"""`paveplan duration`: life against structure and traffic, fitted or as published."""

from paveplan.analyses.duration.run import duration
from paveplan.analyses.fitting import files  # noqa: F401  (registers the writer)

__all__ = ["duration"]
