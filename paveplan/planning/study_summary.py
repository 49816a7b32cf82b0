"""What was understood of a study, said before the search starts."""

import re

import polars as pl

from paveplan.base.wording import plural
from paveplan.planning.summary import row_counts
from scenarios.study import SET_ASIDE, Assumption, Study

BAD_ROWS_SHOWN = 5
LONGEST_VALUE = 40


def study_lines(study: Study, bad_rows_file: str = "bad_rows.csv") -> list[str]:
    return [
        *([study.title] if study.title else []),
        _scope(study),
        *_reading(study),
        *_bad_rows(study.inventory.row_notes, bad_rows_file),
        *_defaults(study.assumptions),
        *(["", "Notes", *(f"  {note}" for note in study.notes)] if study.notes else []),
        *(line for warning in study.inventory.warnings for line in ("", warning)),
    ]


def _scope(study: Study) -> str:
    problem = study.problem
    low, high = problem.money(problem.budget.min()), problem.money(problem.budget.max())
    aim = "the most savings" if problem.objective == "cost" else "the best mean condition"
    return (
        f"{plural(len(problem.sections), 'section')}, {plural(problem.years, 'year')} from "
        f"{problem.start_year}, {low if low == high else f'{low} to {high}'} a year, for {aim}."
    )


def _reading(study: Study) -> list[str]:
    rows, record = row_counts(study), study.inventory
    return [
        "",
        f"Read {record.file_name}: {plural(rows['read'], 'row')}, "
        f"{rows['planned']:,} to plan, {rows['set_aside']:,} set aside",
        *(f"  {sentence}" for sentence in record.understood if sentence not in record.warnings),
    ]


def _bad_rows(notes: pl.DataFrame, file_name: str) -> list[str]:
    if notes.is_empty():
        return []
    # One of each kind comes first, so that 700 unrated rows do not hide one absurd width.
    kind = [pl.col("column"), pl.col("action") == SET_ASIDE, pl.col("value").fill_null("") == ""]
    turn = pl.int_range(pl.len()).over(*(key.alias(f"key{i}") for i, key in enumerate(kind)))
    shown = notes.sort(turn, maintain_order=True).head(BAD_ROWS_SHOWN).sort("row")
    return [
        "",
        f"{plural(notes['row'].n_unique(), 'bad row')}, listed in {file_name}",
        *(_bad_row(note) for note in shown.iter_rows(named=True)),
    ]


def _bad_row(note: dict[str, object]) -> str:
    place = f"row {note['row']}" + (f", column {note['column']}" if note["column"] else "")
    value = " ".join(str(note["value"] or "").split())[:LONGEST_VALUE]
    quoted = f' "{value}"' if value else ""
    return f"  {place}{quoted}: {note['reason']}; {note['action']}"


def _defaults(assumptions: tuple[Assumption, ...]) -> list[str]:
    if not assumptions:
        return []
    # Those of a kind, such as the treatments, are only counted; the report has them in full.
    groups: dict[str, list[Assumption]] = {}
    for assumption in assumptions:
        kind = re.split(r"[. ]", assumption.name)[0]
        groups.setdefault("filled values" if kind == "missing" else kind, []).append(assumption)
    return [
        "",
        "Defaults used (the report gives their sources; `paveplan init` writes them out to edit)",
        "  " + "; ".join(_default(name, group) for name, group in groups.items()),
    ]


def _default(name: str, group: list[Assumption]) -> str:
    if len(group) > 1:
        return f"{name} ({len(group)})"
    only = group[0]
    return f"{only.name}: {only.value}" if len(only.value) <= LONGEST_VALUE else only.name
