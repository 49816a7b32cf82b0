"""The S-shaped curve of Garcia-Diaz, Riggins and Liu (1984), by its parameters."""

from deterioration.curves.shapes import SCurve
from paveplan.read.study.models._performance import CurveKeys, given_curve_wear
from paveplan.read.study.wear_context import Wear, WearContext

Parameters = CurveKeys


def wear(parameters: Parameters, context: WearContext) -> Wear | None:
    return given_curve_wear(SCurve, parameters, context)
