"""`paveplan rut`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from paveplan.base.faults import Faults
from paveplan.cli.options import DEFAULT_OUT, Out

CasePath = Annotated[Path, Argument(metavar="CASE", help="A rutting case (.toml).")]


def rut(case: CasePath, out: Out = DEFAULT_OUT) -> None:
    """Forecast rut depth and reliability from layers and loads.

    Also finds each vehicle type's share of the damage, the passes until maintenance, and the least
    thickness of each layer.
    """
    from paveplan.analyses import rut as rutting
    from paveplan.analyses.rut.files import FILES, write_rut
    from paveplan.analyses.rut.text import summary_lines
    from paveplan.write.console import say_lines
    from paveplan.write.staging import check_folder

    faults = Faults()
    with faults.gathering():
        check_folder(out, FILES)
    with faults.gathering():
        result = rutting.rut(case)
    faults.raise_any()
    files = write_rut(result, out)
    written = [f"Wrote to {out}: {', '.join(files)}", f"Open {files['rut.html']} in a browser."]
    say_lines([*summary_lines(result), "", *written])
