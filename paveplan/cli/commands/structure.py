"""`paveplan structure`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from paveplan.base.faults import Faults
from paveplan.cli.options import DEFAULT_OUT, Out


def structure(
    case: Annotated[
        Path | None, Argument(metavar="CASE", help="Layers, loads and costs (.toml).")
    ] = None,
    example: Annotated[
        str | None,
        Option(metavar="NAME", help="Run a bundled case, and write a copy: thesis or designs."),
    ] = None,
    out: Out = DEFAULT_OUT,
) -> None:
    """Forecast pavements from their layers, and find the best patching."""
    from paveplan.analyses import structure as layered
    from paveplan.analyses.structure.files import FILES, write_structure
    from paveplan.analyses.structure.text import summary_lines
    from paveplan.write.console import say_lines, warn
    from paveplan.write.staging import check_folder

    faults = Faults()
    with faults.gathering():
        check_folder(out, FILES)
    with faults.gathering():
        result = layered.structure(case, example=example)
    faults.raise_any()
    files = write_structure(result, out)
    for warning in result.warnings:
        warn(f"Warning: {warning}")
    say_lines(summary_lines(result, files))
