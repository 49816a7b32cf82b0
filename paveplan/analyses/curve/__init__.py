"""`paveplan curve`: performance curves, fitted to histories or predicted from a site."""

from paveplan.analyses.curve.run import curve
from paveplan.analyses.fitting import files  # noqa: F401  (registers the writer)

__all__ = ["curve"]
