"""`paveplan life`: the remaining life of flexible pavements, and what delaying their work costs."""

from paveplan.analyses.life import files  # noqa: F401  (registers the writers)
from paveplan.analyses.life.refit import refit_discriminants
from paveplan.analyses.life.run import life

__all__ = ["life", "refit_discriminants"]
