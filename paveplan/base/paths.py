"""Paths as callers give them."""

from os import PathLike
from typing import TypeAlias

AnyPath: TypeAlias = str | PathLike[str]
