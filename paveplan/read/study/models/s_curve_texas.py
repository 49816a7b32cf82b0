"""The S-shaped curve of PSI from climate and structure: Garcia-Diaz, Riggins and Liu (1984)."""

from functools import cache
from typing import Literal

import numpy as np

from deterioration.curves import texas_regression as regression
from deterioration.curves.texas_regression import LIMITS, SITE_FIGURES, Prediction, Site
from deterioration.scale import PSI
from paveplan.base.wording import plural
from paveplan.read.study.models import _exposure as exposure
from paveplan.read.study.models._exposure import Figure
from paveplan.read.study.models._performance import curves_wear
from paveplan.read.study.wear_context import Wear, WearContext
from paveplan.read.toml.schema import Amount, Number

_MOST_WARNINGS = 4
# The traffic of this many years is compared with that of the report's sections.
_CHECKED_YEARS = 20


class Parameters(exposure.TrafficKeys):
    pavement: Literal["black_base", "hot_mix", "overlay"] | None = None
    thornthwaite_index: Figure | None = None
    freeze_thaw_cycles: Figure | None = None
    mean_temperature_f: Figure | None = None
    plasticity_index: Figure | None = None
    binder_percent: Figure | None = None
    asphalt_in: Figure | None = None
    equivalent_thickness_in: Figure | None = None
    subgrade_modulus_psi: Figure | None = None
    initial: Number | None = None
    spread: Amount = 0.0


def wear(parameters: Parameters, context: WearContext) -> Wear | None:
    if not context.require(parameters, "pavement", *SITE_FIGURES):
        return None
    columns = {
        key: exposure.figures(parameters, key, context, *LIMITS[key]) for key in SITE_FIGURES
    }
    time = exposure.clock(parameters, "million_esal", context)
    if context.is_faulty:
        return None
    columns["esal_per_year"] = (time.first_year * 1e6).clip(*LIMITS["esal_per_year"])
    sites = [
        Site(
            str(parameters.pavement),
            initial=parameters.initial,
            **dict(zip(columns, row, strict=True)),
        )
        for row in np.column_stack(list(columns.values())).tolist()
    ]
    predictions = list(map(cache(regression.predict), sites))
    _caution(sites, predictions, time.first_year.max() * time.multiples[_CHECKED_YEARS], context)
    return curves_wear([each.curve for each in predictions], parameters.spread, PSI, time, context)


def _caution(
    sites: list[Site], predictions: list[Prediction], million_esal: float, context: WearContext
) -> None:
    warnings = [text for site in dict.fromkeys(sites) for text in regression.climate_warnings(site)]
    warnings += [text for each in predictions for text in each.warnings]
    distinct = list(dict.fromkeys(warnings))
    for text in distinct[:_MOST_WARNINGS] + regression.traffic_warnings(sites[0], million_esal):
        context.note("", text)
    if len(distinct) > _MOST_WARNINGS:
        context.note(
            "", f"{len(distinct) - _MOST_WARNINGS:,} more figures are outside those ranges"
        )
    if fallen := sum(each.form == "logarithmic" for each in predictions):
        context.note("", f"the logarithmic model was used for {plural(fallen, 'section')}")
