"""The column of a work plan that says what became of each job."""

import re
from collections.abc import Collection, Mapping

import polars as pl

from paveplan.base.wording import plural
from paveplan.read.study.work_plan import Jobs
from paveplan.read.tables import Table
from paveplan.read.tables.names import squashed
from scenarios.study import Study

DONE, SLIPPED, CANCELLED = "done", "slipped", "cancelled"
_WORDS = {
    DONE: "done complete completed built finished constructed closed yes y x true 1",
    SLIPPED: "slipped deferred delayed postponed carriedover carryover carriedforward notdone "
    "notstarted inprogress pending planned programmed scheduled no n false 0",
    CANCELLED: "cancelled canceled dropped deleted abandoned withdrawn",
}
_STATUS_OF = {word: status for status, words in _WORDS.items() for word in words.split()}
_NAMES = re.compile(r"(job|work|project)?(status|outcome|progress)\d?")
# These name dates as often as marks.
_VAGUE_NAMES = re.compile("done|built|completed?")
_NO_WORDS: Mapping[str, str] = {}


def status_column(
    table: Table, own_words: Mapping[str, str] = _NO_WORDS, inventory_columns: Collection[str] = ()
) -> str | None:
    """A work plan repeats the inventory's columns, whose own Status must not pass for the job's."""
    named = []
    for column in table.columns:
        name, cells = squashed(column), table.cells[column].drop_nulls()
        is_named = bool(_NAMES.fullmatch(name))
        if column in inventory_columns:
            marks = cells.str.to_lowercase().is_in(list(_WORDS))
        elif is_named or _VAGUE_NAMES.fullmatch(name):
            marks = statuses_of(cells, own_words).is_not_null()
            named += [column] * is_named
        else:
            marks = cells.str.to_lowercase().is_in(list(_WORDS))
        if 2 * marks.sum() > len(cells):
            return column
    return named[0] if named else None


def statuses_of(cells: pl.Series, own_words: Mapping[str, str] = _NO_WORDS) -> pl.Series:
    """DONE, SLIPPED or CANCELLED for each cell, and null where it is blank or not understood.

    `own_words` are the agency's. Among them, "blank" stands for an empty cell.
    """
    known = _STATUS_OF | {squashed(word) or word or "blank": to for word, to in own_words.items()}
    texts = cells.fill_null("blank")
    found = {text: known.get(squashed(text) or text) for text in texts.unique()}
    return texts.replace_strict(found, default=None, return_dtype=pl.String)


def unheeded_marks(jobs: Jobs, study: Study, use: str) -> list[str]:
    """A warning of jobs marked slipped or cancelled, in a list that is taken as it stands."""
    table = jobs.table
    if (column := status_column(table, inventory_columns=study.inventory.columns.columns)) is None:
        return []
    # "Planned" and "no" mean slipped only once the year has passed.
    is_slipped = table.cells[column].str.to_lowercase() == SLIPPED
    is_taken = table.rows.is_in(list(jobs.row_of_job.values()))
    rows = table.rows.filter(
        is_slipped | (is_taken & (statuses_of(table.cells[column]) == CANCELLED))
    )
    if rows.is_empty():
        return []
    return [
        f"Warning: {table.place(rows[0], column)}: the file marks {plural(len(rows), 'job')} as "
        f"slipped or cancelled, but its jobs are {use} by their years alone. Change the year of a "
        "job that slipped, and delete one that is cancelled."
    ]
