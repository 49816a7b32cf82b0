"""Performance curves, survivor curves and duration models: fitted to a table, or as published."""

from paveplan.analyses.fitting.api import curve, duration, survival
from paveplan.analyses.fitting.result import Fitted

__all__ = ["Fitted", "curve", "duration", "survival"]
