"""The first and last steps of the commands that forecast wear and make no plan.

Import this inside a command's function: it brings in the heavy libraries.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from paveplan.analyses.outputs import write_outputs
from paveplan.base.faults import Faults
from paveplan.write.console import file_lines, say_lines
from paveplan.write.staging import check_folder


@contextmanager
def checking_folder(out: Path, names: Iterable[str]) -> Iterator[None]:
    """Raise the faults of the output folder together with those of the block."""
    faults = Faults()
    with faults.gathering():
        check_folder(out, names)
    with faults.gathering():
        yield
    faults.raise_any()


def deliver(result: object, lines: list[str], out: Path) -> None:
    """Write the files, of which the page is the first, then print the lines and the files."""
    say_lines([*lines, *file_lines(write_outputs(result, out))])
