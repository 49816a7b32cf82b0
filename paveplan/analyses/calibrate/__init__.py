"""`paveplan calibrate`: from an agency's repeated surveys to the families that a study takes."""

from paveplan.analyses.calibrate import files  # noqa: F401  (registers the writer)
from paveplan.analyses.calibrate.run import calibrate

__all__ = ["calibrate"]
