"""What `paveplan section` prints."""

from collections.abc import Mapping
from pathlib import Path

from paveplan.analyses.section import text as findings
from paveplan.analyses.section.cautions import cautions
from paveplan.analyses.section.files import PAGE
from paveplan.analyses.section.result import SectionResult
from paveplan.base.wording import plural
from paveplan.write.pages import Table


def section_lines(result: SectionResult, files: Mapping[str, Path]) -> list[str]:
    defaults = len(result.study.assumptions)
    tables = (findings.delays_table, findings.runners_up_table, findings.strategies_table)
    return [
        f"Section {result.section_id}. {findings.description(result)}",
        *(f"  {note}" for note in cautions(result)),
        *([f"  The study uses {plural(defaults, 'default')}; see the page."] if defaults else []),
        "",
        findings.headline(result),
        findings.worth(result),
        *_table_lines(findings.sequence_table(result)),
        *(line for table in tables for line in _table_lines(table(result))),
        "",
        " ".join(findings.inspections(result)),
        findings.life(result),
        "",
        f"Wrote to {files[PAGE].parent}: {', '.join(files)}",
        f"Open {files[PAGE]} in a browser for the decision tree and the policy.",
    ]


def _table_lines(table: Table) -> list[str]:
    """Figures go to the right, and words to the left."""
    if not table.rows:
        return []
    rows = [table.header, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [str.rjust if name in table.figures else str.ljust for name in table.header]
    lines = (
        "  ".join(pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True))
        for row in rows
    )
    return ["", table.title, *(f"  {line.rstrip()}" for line in lines)]
