"""What the S-shaped and power curves share."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from deterioration.chain import Chain
from deterioration.curve_chain import chain_from_moments
from deterioration.curves.exposure import Unit
from deterioration.curves.shapes import Curve
from deterioration.scale import Scale
from paveplan.read.study.models import _exposure as exposure
from paveplan.read.study.wear_context import Wear, WearContext
from paveplan.read.toml.schema import Amount, Number


class CurveKeys(exposure.TrafficKeys):
    scale: exposure.ScaleName | None = None
    unit: Unit | None = None
    initial: Number | None = None
    final: Number | None = None
    rho: exposure.Figure | None = None
    beta: Annotated[Number, Field(gt=0, le=50)] | None = None
    spread: Amount = 0.0


def given_curve_wear(shape: type[Curve], keys: CurveKeys, context: WearContext) -> Wear | None:
    context.require(keys, "unit", "initial", "final", "rho", "beta")
    if keys.unit is None or keys.initial is None or keys.final is None or keys.beta is None:
        return None
    scale = exposure.own_scale(keys.scale, context)
    exposure.check_ends(scale, keys.initial, keys.final, "final", context)
    time = exposure.clock(keys, keys.unit, context)
    rhos = [] if keys.rho is None else exposure.figures(keys, "rho", context, 1e-9).tolist()
    if context.is_faulty:
        return None
    curves = [shape(keys.initial, keys.final, rho, keys.beta) for rho in rhos]
    return curves_wear(curves, keys.spread, scale, time, context)


def curves_wear(
    curves: Sequence[Curve], spread: float, scale: Scale, time: exposure.Clock, context: WearContext
) -> Wear:
    """The wear of sections that each follow their own curve."""
    states = context.states_on(scale)

    def chain_of(section: int) -> Chain:
        curve, reached = curves[section], time.of(section)
        return chain_from_moments(states, curve.condition(reached), curve.spread(reached, spread))

    rho, beta, fall = np.array([(c.rho, c.beta, abs(c.initial - c.final)) for c in curves]).T
    return exposure.by_life(rho, time, chain_of, context, beta=beta, fall=fall)
