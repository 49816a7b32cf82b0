"""`paveplan risk`: how far chance may take the network from a plan's forecast."""

from paveplan.analyses.risk import files  # noqa: F401  (registers the writer)
from paveplan.analyses.risk.result import RiskResult
from paveplan.analyses.risk.run import risk

__all__ = ["RiskResult", "risk"]
