"""The figures that describe a life distribution, as rows of a table."""

from typing import Any

import numpy as np
import polars as pl

from deterioration.survival.distributions import LifeDistribution
from deterioration.survival.lives import Lives
from paveplan.analyses.fitting import display

PERCENTILES = {"p10": 0.1, "p25": 0.25, "median": 0.5, "p75": 0.75, "p90": 0.9}
# The shares failed at which a curve is tabulated.
SHARES_FAILED = np.arange(1, 100) / 100

_FEW_FAILURES = 10


def life_row(life: LifeDistribution) -> dict[str, Any]:
    return {
        "scale": life.scale,
        "shape": life.shape,
        "mean": life.mean,
        "mode": life.mode,
        **{name: float(life.quantile(share)) for name, share in PERCENTILES.items()},
        "percentile_kurtosis": life.percentile_kurtosis,
    }


def life_points(life: LifeDistribution, **labels: Any) -> pl.DataFrame:
    exposure = life.quantile(SHARES_FAILED)
    figures = {"exposure": exposure, "survival": 1 - SHARES_FAILED, "hazard": life.hazard(exposure)}
    return display.finite(pl.DataFrame(labels | figures))


def thin_evidence(lives: Lives, median: float) -> list[str]:
    failures, cautions = int((~lives.right).sum()), []
    if failures < _FEW_FAILURES:
        cautions.append(f"only {failures} have failed, so the true intervals are wider")
    if median > lives.longest:
        cautions.append("the median life is beyond every observation")
    return cautions
