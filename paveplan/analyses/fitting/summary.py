"""What the three commands print."""

from pathlib import Path

from paveplan.analyses.fitting.result import Fitted
from paveplan.write.console import say_lines, table_lines
from paveplan.write.writing import write_outputs


def deliver(result: Fitted, out: Path) -> None:
    """Write the files, then sum up."""
    files = write_outputs(result, out)
    lines = [result.page.headline]
    for table in result.page.tables:
        lines += ["", table.title, *table_lines([table.header, *table.rows])]
        lines += [table.note] if table.note else []
    lines += ["", *result.notes, *(f"Warning: {text}" for text in result.warnings), ""]
    lines += [f"Wrote to {out}: {', '.join(files)}"]
    say_lines([*lines, f"Open {files[f'{result.command}.html']} in a browser."])
