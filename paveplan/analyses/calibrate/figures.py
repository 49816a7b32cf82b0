"""The tables of a calibration: forecasts of each pair, held-out checks, and curves."""

from dataclasses import asdict, fields

import numpy as np
import polars as pl

from deterioration.scale import Scale
from deterioration.surveys.forecast import (
    Check,
    check,
    constant_loss_forecast,
    curve_from_new,
    curve_standard_error,
    forecast,
)
from deterioration.surveys.pooling import FamilyFits
from paveplan.analyses.calibrate.pairing import as_pairs
from paveplan.analyses.calibrate.result import CURVE_YEARS, FITTED, IS_WEAR, QUOTED_AGE_YEARS

LEAST_CHECKED_PAIRS = 20
_FORECASTS = ("forecast", "band_low", "band_high", "band_chance")
WORKING_COLUMNS = ("band_chance", "rival")


def with_forecasts(pairs: pl.DataFrame, fits: FamilyFits, scale: Scale) -> pl.DataFrame:
    """Each pair of wear forecast by `fits`, and by a constant loss fitted to the same pairs."""
    pairs = pairs.with_row_index("pair")
    values = np.full((len(_FORECASTS) + 1, len(pairs)), np.nan)
    all_fitted = pairs.filter(use=FITTED)
    for (name,), rows in pairs.filter(IS_WEAR).group_by("family"):
        wear, at = as_pairs(rows), rows["pair"].to_numpy()
        values[:-1, at] = forecast(fits.fits.get(name, fits.pool), wear.before, wear.gap_years)
        has_own_fit = name in fits.fits and name not in fits.pooled_with
        fitted = rows.filter(use=FITTED) if has_own_fit else all_fitted
        values[-1, at] = constant_loss_forecast(as_pairs(fitted), wear, scale)
    columns = zip((*_FORECASTS, "rival"), values, strict=True)
    return pairs.drop("pair").hstack([pl.Series(*one, nan_to_null=True) for one in columns])


def checked(held_out: pl.DataFrame) -> Check | None:
    if len(held_out) < LEAST_CHECKED_PAIRS:
        return None
    forecasts = held_out.select(_FORECASTS).to_numpy().T
    return check(held_out["condition_after"].to_numpy(), forecasts, held_out["rival"].to_numpy())


def family_table(
    wear: pl.DataFrame, held_out: pl.DataFrame, fits: FamilyFits, scale: Scale
) -> pl.DataFrame:
    rows = []
    for name, fit in fits.fits.items():
        own = as_pairs(wear.filter(family=name))
        own_check = checked(held_out.filter(family=name))
        figures = asdict(own_check) if own_check else dict.fromkeys(f.name for f in fields(Check))
        error = curve_standard_error(fit, QUOTED_AGE_YEARS)
        rows.append(
            {
                "family": name,
                "pairs": len(own),
                "pooled_with": fits.pooled_with.get(name),
                "yearly_loss": own.loss(scale).sum() / own.gap_years.sum() if len(own) else None,
                "condition_at_20_years": curve_from_new(fit, QUOTED_AGE_YEARS)[0, -1],
                "standard_error": None if name in fits.pooled_with else error,
                "held_out_pairs": figures.pop("pairs"),
                **figures,
            }
        )
    types = {"family": pl.String, "pairs": pl.Int64, "pooled_with": pl.String}
    schema = dict.fromkeys(rows[0], pl.Float64) | types | {"held_out_pairs": pl.Int64}
    return pl.DataFrame(rows, schema=schema)


def curve_table(fits: FamilyFits) -> pl.DataFrame:
    tables = []
    for name, fit in fits.fits.items():
        condition, low, high = curve_from_new(fit, CURVE_YEARS)
        columns = {"condition": condition, "band_low": low, "band_high": high}
        tables.append(pl.DataFrame({"family": name, "age_years": range(len(low)), **columns}))
    return pl.concat(tables)
