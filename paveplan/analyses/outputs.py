"""One function writes every kind of result, through `write` in its analysis's `files`."""

from importlib import import_module
from pathlib import Path

from paveplan.base.paths import AnyPath
from scenarios.result import Result


def write_outputs(result: object, folder: AnyPath) -> dict[str, Path]:
    """Write a result's files: all of them, or none and raise InputError.

    Returns each file's path by its usual name, which it has unless a user's file is in the way.
    """
    if isinstance(result, Result):
        from paveplan.planning.folder import write_folder  # The forecasts start sooner without it.

        return write_folder(result, folder)
    analysis, _, module = type(result).__module__.rpartition(".")
    if module != "result" or not analysis.startswith(f"{__package__}."):
        raise TypeError(f"{type(result).__name__} is not a result of paveplan")
    return dict(import_module(f"{analysis}.files").write(result, folder))
