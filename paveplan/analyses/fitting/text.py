"""What the three commands print."""

from paveplan.analyses.fitting.result import Fitted
from paveplan.write.console import table_lines


def terminal_lines(result: Fitted) -> list[str]:
    lines = [result.page.headline]
    for table in result.page.tables:
        lines += ["", table.title, *table_lines([table.header, *table.rows])]
        lines += [table.note] if table.note else []
    return [*lines, "", *result.notes, *(f"Warning: {text}" for text in result.warnings)]
