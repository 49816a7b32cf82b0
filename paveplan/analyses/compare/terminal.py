"""A comparison, in a screen of text."""

from pathlib import Path

from paveplan.analyses.compare import text as words
from paveplan.analyses.compare.files import PAGE, RECORD, TABLES
from paveplan.analyses.compare.result import Comparison
from paveplan.write.console import table_lines
from paveplan.write.pages import Table


def comparison_lines(comparison: Comparison, folder: Path) -> list[str]:
    return [
        *_lines(words.scenario_table(comparison)),
        *(f"  {sentence}" for sentence in words.cautions(comparison)),
        *_lines(words.baseline_table(comparison)),
        *_lines(words.deferral_table(comparison)),
        "",
        words.headline(comparison),
        words.common_jobs_sentence(comparison),
        "",
        f"Wrote to {folder}: {', '.join((PAGE, *TABLES, RECORD))}, and a folder for each plan",
        f"Open {folder / PAGE} in a browser.",
    ]


def _lines(table: Table | None) -> list[str]:
    if table is None:
        return []
    note = [f"  {table.note}"] if table.note else []
    return ["", table.title, *table_lines([table.header, *table.rows]), *note]
