"""A survivor curve: by its parameters, or one of those published for Texas."""

from typing import Annotated, Any, Literal

from pydantic import Field

from deterioration.curves.texas_tables import MEAN_INITIAL_PSI
from deterioration.errors import refuse
from deterioration.survival.survivor_fit import DISTRIBUTIONS
from deterioration.survival.texas_tables import PSI_SURVIVORS, SERVICE_LIVES
from paveplan.read.study.models import _exposure as exposure
from paveplan.read.study.models._lives import LifeKeys, lives_wear, path_to_failure
from paveplan.read.study.wear_context import Wear, WearContext
from paveplan.read.toml.findings import choose_from, shown
from paveplan.read.toml.schema import Number


class Parameters(LifeKeys):
    published: str | None = None
    distribution: Literal["weibull", "inverse_weibull"] = "weibull"
    characteristic_life: exposure.Figure | None = None
    shape: Annotated[Number, Field(ge=0.05)] | None = None


def wear(keys: Parameters, context: WearContext) -> Wear | None:
    if keys.published is not None:
        settled = ("scale", "unit", "distribution", "characteristic_life", "shape")
        exposure.forbid(keys, context, "the curve is a published one", *settled)
        if not context.require(keys, "critical"):
            return None
        keys = Parameters(**_published(keys.published, keys.critical) | _own(keys))
    complete = context.require(keys, "unit", "critical", "characteristic_life", "shape")
    if not complete or keys.unit is None or keys.shape is None:
        return None
    scale = exposure.own_scale(keys.scale, context)
    path = path_to_failure(keys, scale, context)
    lives = exposure.figures(keys, "characteristic_life", context, 1e-9)
    time = exposure.clock(keys, keys.unit, context)
    if context.is_faulty:
        return None
    unit_life = DISTRIBUTIONS[keys.distribution](1.0, keys.shape)
    return lives_wear(unit_life, lives, [path] * len(lives), scale, time, context)


def _own(keys: Parameters) -> dict[str, Any]:
    return {key: getattr(keys, key) for key in keys.model_fields_set}


def _published(name: str, critical: float | None) -> dict[str, Any]:
    keys: dict[str, Any] = {"scale": "psi", "unit": "million_esal"}
    if name in SERVICE_LIVES:
        life = SERVICE_LIVES[name]
        keys["distribution"] = "inverse_weibull"
        return keys | {"characteristic_life": life.rho_million_esal, "shape": life.beta}
    if name not in PSI_SURVIVORS:
        remedy = choose_from(name, [*PSI_SURVIVORS, *SERVICE_LIVES])
        raise refuse("published", f"{shown(name)} is not known", remedy)
    if critical not in (1, 2, 3):
        raise refuse("critical", f"no curve is published for PSI {critical:g}", "Give 1, 2 or 3")
    rate, shape = PSI_SURVIVORS[name][int(critical)]
    return keys | {
        "characteristic_life": 1 / rate,
        "shape": shape,
        "initial": MEAN_INITIAL_PSI[name],
    }
