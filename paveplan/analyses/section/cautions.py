"""What the reader of one section's result must know of the study around it."""

import re
from collections.abc import Iterator

import numpy as np

from optimizer.model import NO_JOB
from paveplan.analyses.section.result import SectionResult
from paveplan.base.faults import listed
from paveplan.planning.report.answer import spoken
from paveplan.planning.rule_words import rules_in_words, year_spans
from paveplan.read.study.texas_network import PREDICTED


def cautions(result: SectionResult) -> list[str]:
    unrated = [note for note in result.study.inventory.understood if note == PREDICTED]
    return [*unrated, *_row_notes(result), *_rules(result), *_family_notes(result)]


def _row_notes(result: SectionResult) -> list[str]:
    """The values of this section that the inventory lacked or had wrong, and what was used."""
    notes = result.study.inventory.row_notes.filter(section_id=result.section_id)
    return [
        f"Row {row}{f', column {column}' if column else ''}: {reason}; {action}."
        for row, column, reason, action in notes["row", "column", "reason", "action"].iter_rows()
    ]


def _rules(result: SectionResult) -> list[str]:
    if not (names := rules_in_words(result.study)):
        return []
    ignored = f"The study's rules do not apply to a section on its own: {listed(names)}."
    own = "; ".join(_own_rules(result))
    return [f"{ignored} In the network's plan, {own}." if own else ignored]


def _own_rules(result: SectionResult) -> Iterator[str]:
    problem, row = result.study.problem, result._row
    rules = problem.rules
    if rules.committed is not None:
        for year, job in enumerate(rules.committed[row], problem.start_year):
            if job != NO_JOB:
                yield f"{spoken(problem.treatments[job].name)} is committed in {year}"
    if rules.blocked is not None and rules.blocked[row].any():
        years = problem.start_year + np.flatnonzero(rules.blocked[row])
        yield f"it is blocked in {year_spans(years.tolist())}"
    if rules.projects is not None and (size := np.sum(rules.projects == rules.projects[row])) > 1:
        yield f"it shares its jobs within a project of {size} sections"


def _family_notes(result: SectionResult) -> list[str]:
    """Such as that its model of wear is used outside the source's data."""
    names = "|".join(re.escape(one.variant_of or one.name) for one in result._alone.families)
    return [note for note in result.study.notes if re.search(rf"families\.({names})[.:,]", note)]
