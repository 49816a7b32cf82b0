"""Compiling with numba, for functions that run without the interpreter lock."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}


def compiled(function: Function) -> Function:
    """The machine code is kept for later runs, where there is a folder that can be written."""
    try:
        return cast("Function", njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast("Function", njit(**_OPTIONS)(function))
