"""Forming projects from adjacent sections of a street."""

from paveplan.read.study.streets.forming import Formed, form_projects

__all__ = ["Formed", "form_projects"]
