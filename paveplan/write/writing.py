"""One function writes every kind of result. Each kind registers its own writer."""

from functools import singledispatch
from pathlib import Path

from paveplan.base.paths import AnyPath


@singledispatch
def write_outputs(result: object, folder: AnyPath) -> dict[str, Path]:
    """Write a result's files: all of them, or none and raise InputError.

    Returns each file's path by its usual name, which it has unless a user's file is in the way.
    """
    raise TypeError(f"{type(result).__name__} is not a result of paveplan")
