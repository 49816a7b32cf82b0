"""The first and last steps of every command that ends in a plan.

Import this inside a command's function: it brings in the heavy libraries.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from deterioration.errors import InputError
from optimizer.errors import InfeasibleError
from paveplan.base.faults import Faults
from paveplan.cli.options import StudyFlags
from paveplan.planning.folder import check_plan_folder, write_folder
from paveplan.planning.load import load_study
from paveplan.planning.short_summary import summary_lines
from paveplan.planning.study_summary import caution_lines, reading_lines
from paveplan.write.console import file_lines, say_lines
from scenarios.result import Result
from scenarios.study import Study


def open_study(
    path: Path,
    flags: StudyFlags,
    out: Path,
    faults: Faults,
    *inputs: Path,
    load: Callable[..., Study] = load_study,
) -> Study:
    """Load the study, or raise its faults with `faults` and those of the folder."""
    plans = [Path(file) for file in (flags.commit, flags.adopted) if file]
    with faults.gathering():
        check_plan_folder(out, (path, *plans, *inputs))
    with faults.gathering():
        study = load(path, **flags.overrides())
    faults.raise_any()
    return study


@contextmanager
def cautioning(study: Study) -> Iterator[None]:
    """Print the study's cautions if there is no plan, since a misread file may be the cause."""
    try:
        yield
    except (InfeasibleError, InputError):
        say_lines([*caution_lines(study), *reading_lines(study, "paveplan check lists them")[:-1]])
        raise


def deliver(result: Result, out: Path, *, verbose: bool) -> None:
    """Write the files, then sum up."""
    files = write_folder(result, out)
    say_lines([*summary_lines(result, verbose=verbose), *file_lines(files)])
