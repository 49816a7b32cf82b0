"""One section in depth: its best sequences, what delay costs, and its policy under inspection."""

from paveplan.analyses.section import files  # noqa: F401  (registers the writer)
from paveplan.analyses.section.result import SectionResult
from paveplan.analyses.section.run import section

__all__ = ["SectionResult", "section"]
