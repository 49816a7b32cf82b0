"""`survival` on a table of lives: a survivor curve for each family."""

from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from markupsafe import Markup
from scipy import stats

from deterioration.curves.exposure import UNIT_WORDS
from deterioration.errors import Fault, InputError
from deterioration.survival.lives import Lives
from deterioration.survival.survivor_fit import (
    DISTRIBUTIONS,
    SurvivorFit,
    fit_survivor,
    shape_interval,
)
from paveplan.analyses.fitting import display
from paveplan.analyses.fitting.families import Setting
from paveplan.analyses.fitting.life_figures import PERCENTILES, SHARES_FAILED, life_points, life_row
from paveplan.analyses.fitting.read_lives import LifeTable
from paveplan.analyses.fitting.result import Fitted, Page
from paveplan.base.wording import plural
from paveplan.write.pages import Band
from paveplan.write.pages.colours import GREY, PALETTE

_FEW_FAILURES = 10


def fit_lives(table: LifeTable, distribution: str, setting: Setting) -> Fitted:
    names = table.families.unique(maintain_order=True)
    groups = {name: table.lives[(table.families == name).to_numpy()] for name in names}
    fits: dict[str, SurvivorFit] = {}
    failures: dict[str, Fault] = {}
    for name, lives in groups.items():
        try:
            fits[name] = fit_survivor(lives, DISTRIBUTIONS[distribution])
        except InputError as error:
            failures[name] = replace(error.faults[0], place=f"family {name}")
    if not fits:
        raise InputError(failures.values())
    rows = display.frame(
        {"family": name, "status": failures[name].problem if name in failures else "fitted"}
        | {"observations": len(lives), **lives.counts()}
        | (_fit_row(fits[name]) if name in fits else {})
        for name, lives in groups.items()
    )
    models = {
        name: {"name": "survivor", "distribution": distribution}
        | {"characteristic_life": display.rounded(fit.life.scale)}
        | {"shape": display.rounded(fit.life.shape)}
        for name, fit in fits.items()
    }
    families, lacking = setting.life_families(models, table.unit)
    cautions = [
        f"{name}: {text}."
        for name, fit in fits.items()
        for text in thin_evidence(groups[name], fit.life.median)
    ]
    unit = UNIT_WORDS[table.unit]
    charts = [
        _chart(name, fits[name], groups[name], unit) for name in list(fits)[: display.MOST_CHARTS]
    ]
    return Fitted(
        "survival",
        {"fits": rows, "points": pl.concat(_points(name, fit) for name, fit in fits.items())},
        _page(rows, distribution, unit, charts),
        families,
        {"distribution": distribution, "unit": table.unit},
        (*table.warnings, *map(str, failures.values()), *cautions),
        (*table.notes, *lacking),
        table.path,
    )


def thin_evidence(lives: Lives, median: float) -> list[str]:
    failures, cautions = int((~lives.right).sum()), []
    if failures < _FEW_FAILURES:
        cautions.append(f"only {failures} have failed, so the true intervals are wider")
    if median > lives.longest:
        cautions.append("the median life is beyond every observation")
    return cautions


def _fit_row(fit: SurvivorFit) -> dict[str, Any]:
    lows, highs = fit.quantile_interval(list(PERCENTILES.values()))
    intervals = {
        "scale": fit.scale_interval,
        "shape": shape_interval(fit.life.shape, fit.shape_variance),
        **dict(zip(PERCENTILES, zip(lows.tolist(), highs.tolist(), strict=True), strict=True)),
    }
    limits = {
        f"{name}_{end}": limit
        for name, interval in intervals.items()
        for end, limit in zip(("low", "high"), interval, strict=True)
    }
    return life_row(fit.life) | limits | {"log_likelihood": fit.log_likelihood}


def _points(family: str, fit: SurvivorFit) -> pl.DataFrame:
    low, high = fit.quantile_interval(SHARES_FAILED)
    points = life_points(fit.life, family=family)
    return display.finite(points.with_columns(exposure_low=low, exposure_high=high))


def _page(rows: pl.DataFrame, distribution: str, unit: str, charts: list[Markup]) -> Page:
    table = display.shown_table(
        f"Life in {unit}",
        rows,
        family="Family",
        observations="Lives",
        right_censored="Unfailed",
        scale="Scale",
        shape="Shape",
        p10="10% fail",
        median="Median",
        median_low="95% from",
        median_high="to",
        p90="90% fail",
    )
    kind = "Weibull" if distribution == "weibull" else "Inverse Weibull"
    pavements = plural(int(rows["observations"].sum()), "pavement")
    return Page(f"{kind} survivor curves, from {pavements}.", [table], charts)


def _chart(family: str, fit: SurvivorFit, lives: Lives, unit: str) -> Markup:
    at = np.linspace(0, 1.25 * lives.longest, 101)
    series = [display.line("Fitted", at, fit.life.survival(at), colour=PALETTE[0])]
    if (lives.exact | lives.right).all():
        seen = at[at <= lives.longest]
        steps = stats.ecdf(stats.CensoredData.right_censored(lives.low, lives.right)).sf
        x, y = np.repeat(seen, 2)[1:], np.repeat(steps.evaluate(seen), 2)[:-1]
        series.insert(0, display.line("Observed (Kaplan–Meier)", x, y, colour=GREY))
    shares = np.linspace(0.001, 0.999, 300)
    low, high = (np.interp(at, np.sort(x), 1 - shares) for x in fit.quantile_interval(shares))
    band = Band("95% confidence", at.tolist(), low.tolist(), high.tolist())
    return display.survival_chart(family, series, unit, [band])
