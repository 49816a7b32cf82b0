"""Loading a study for a command that needs no budget."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from deterioration.errors import InputError
from paveplan.cli.options import StudyFlags

if TYPE_CHECKING:
    from scenarios.study import Study


def load_without_budget(
    load_study: Callable[..., "Study"], path: Path, flags: StudyFlags
) -> "Study":
    """A budget that the study has is kept, as a list sets the years.

    The caller brings the loader, since that of `planning.api` imports the solver, which is slow.
    """
    from paveplan.read.toml.document import read_document

    overrides = flags.overrides()
    if path.name.casefold().endswith((".toml", ".toml.txt")):
        try:
            return load_study(path, **overrides)
        except InputError:
            if "budget" in read_document(path).values:
                raise
    return load_study(path, **({"budget": 0} | overrides))
