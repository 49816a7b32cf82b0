"""The AASHO power curve: by its parameters, or the Road Test's own from a structural number."""

from functools import cache

from deterioration.curves.shapes import PowerCurve
from deterioration.scale import PSI
from deterioration.survival.road_test import aasho_curve
from paveplan.read.study.models import _exposure as exposure
from paveplan.read.study.models._performance import CurveKeys, curves_wear, given_curve_wear
from paveplan.read.study.models._road_test import structural_numbers
from paveplan.read.study.wear_context import Wear, WearContext


class Parameters(CurveKeys):
    structural_number: exposure.Figure | None = None


def wear(parameters: Parameters, context: WearContext) -> Wear | None:
    if parameters.structural_number is None:
        return given_curve_wear(PowerCurve, parameters, context)
    settled = ("scale", "unit", "initial", "final", "rho", "beta")
    exposure.forbid(parameters, context, "structural_number settles the curve", *settled)
    numbers = structural_numbers(parameters, context)
    time = exposure.clock(parameters, "esal", context)
    if context.is_faulty:
        return None
    curves = list(map(cache(aasho_curve), numbers))
    return curves_wear(curves, parameters.spread, PSI, time, context)
