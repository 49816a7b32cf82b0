"""Budget sweeps and named scenarios, side by side. Its names load on first use."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["Comparison", "compare"]

if TYPE_CHECKING:
    from paveplan.analyses.compare.run import Comparison, compare
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module("paveplan.analyses.compare.run"), name)
