"""The first and last steps of every command that ends in a plan.

Import this inside a command's function: it brings in the heavy libraries.
"""

from pathlib import Path

from paveplan.base.faults import Faults
from paveplan.cli.options import StudyFlags
from paveplan.planning.folder import check_plan_folder, write_folder
from paveplan.planning.load import load_study
from paveplan.planning.result_summary import result_lines
from paveplan.planning.study_summary import study_lines
from paveplan.write.console import file_lines, say_lines
from scenarios.result import Result
from scenarios.study import Study


def open_study(path: Path, flags: StudyFlags, out: Path, faults: Faults, *inputs: Path) -> Study:
    """Load and describe the study, or raise its faults with `faults` and those of the folder."""
    committed = [Path(flags.commit)] if flags.commit else []
    with faults.gathering():
        check_plan_folder(out, (path, *committed, *inputs))
    with faults.gathering():
        study = load_study(path, **flags.overrides())
    faults.raise_any()
    say_lines(study_lines(study))
    return study


def deliver(result: Result, out: Path) -> None:
    """Write the files, then sum up."""
    files = write_folder(result, out)
    say_lines([*result_lines(result), *file_lines(files)])
