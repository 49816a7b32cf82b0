"""`paveplan needs`: the least level yearly budget that meets a target."""

from paveplan.analyses.needs import files  # noqa: F401  (registers the writer)
from paveplan.analyses.needs.result import NeedsResult
from paveplan.analyses.needs.run import needs

__all__ = ["NeedsResult", "needs"]
