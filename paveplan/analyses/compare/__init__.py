"""`paveplan compare`: budget sweeps and named scenarios, side by side."""

from paveplan.analyses.compare.result import Comparison
from paveplan.analyses.compare.run import compare

__all__ = ["Comparison", "compare"]
