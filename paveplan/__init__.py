"""Plan pavement maintenance within a budget, with a proven gap.

Only the names in `__all__` are public. They load on first use, so that the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

_WHAT_IFS = ("compare", "needs", "risk", "section")
_FORECASTS = ("calibrate", "curve", "duration", "life", "rut", "structure", "survival")
_PLANNING = ("demo_study", "evaluate", "load_study", "plan", "write_outputs")
_CLASSES = ("InfeasibleError", "InputError", "Result", "Study")
_HOMES = {
    **dict.fromkeys((*_CLASSES, *_PLANNING), "planning.api"),
    **{name: f"analyses.{name}" for name in (*_WHAT_IFS, *_FORECASTS)},
    "refit_discriminants": "analyses.life",
}

if TYPE_CHECKING:
    from paveplan.analyses.calibrate import calibrate as calibrate
    from paveplan.analyses.compare import compare as compare
    from paveplan.analyses.curve import curve as curve
    from paveplan.analyses.duration import duration as duration
    from paveplan.analyses.life import life as life
    from paveplan.analyses.life import refit_discriminants as refit_discriminants
    from paveplan.analyses.needs import needs as needs
    from paveplan.analyses.risk import risk as risk
    from paveplan.analyses.rut import rut as rut
    from paveplan.analyses.section import section as section
    from paveplan.analyses.structure import structure as structure
    from paveplan.analyses.survival import survival as survival
    from paveplan.planning.api import InfeasibleError as InfeasibleError
    from paveplan.planning.api import InputError as InputError
    from paveplan.planning.api import Result as Result
    from paveplan.planning.api import Study as Study
    from paveplan.planning.api import demo_study as demo_study
    from paveplan.planning.api import evaluate as evaluate
    from paveplan.planning.api import load_study as load_study
    from paveplan.planning.api import plan as plan
    from paveplan.planning.api import write_outputs as write_outputs
else:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'paveplan' has no attribute {name!r}")
        return getattr(import_module(f"paveplan.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
