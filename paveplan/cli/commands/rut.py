"""`paveplan rut`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from paveplan.cli.options import DEFAULT_OUT, Out

CasePath = Annotated[Path, Argument(metavar="CASE", help="A rutting case (.toml).")]


def rut(case: CasePath, out: Out = DEFAULT_OUT) -> None:
    """Forecast rut depth and reliability from layers and loads.

    Also finds each vehicle type's share of the damage, the passes until maintenance, and the least
    thickness of each layer.
    """
    from paveplan.analyses.rut import files, run, text
    from paveplan.cli.forecast_steps import checking_folder, deliver

    with checking_folder(out, files.FILES):
        result = run.rut(case)
    deliver(result, text.terminal_lines(result), out)
