"""`duration` on a table of lives: a Weibull regression on their covariates."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl
from markupsafe import Markup
from scipy import stats

from deterioration.arrays import Floats
from deterioration.curves.exposure import UNIT_WORDS
from deterioration.survival.distributions import Weibull
from deterioration.survival.duration import Z_95, DurationModel, fit_duration
from deterioration.survival.terms import Term
from paveplan.analyses.fitting import display
from paveplan.analyses.fitting.families import Model, Setting
from paveplan.analyses.fitting.life_figures import life_points, life_row
from paveplan.analyses.fitting.read_lives import LifeTable
from paveplan.analyses.fitting.result import Fitted, Page
from paveplan.analyses.fitting.sheet import ONE_FAMILY
from paveplan.analyses.fitting.survival_fits import thin_evidence
from paveplan.base.wording import plural
from paveplan.write.pages import Axis, Table, line_chart


def fit_regression(table: LifeTable, setting: Setting) -> Fitted:
    fit, lives, unit = (
        fit_duration(table.lives, table.covariates),
        table.lives,
        UNIT_WORDS[table.unit],
    )
    means = {name: float(values.mean()) for name, values in table.covariates.items()}
    typical = fit.model.life(list(means.values()))
    coefficients = coefficient_table(fit.model, fit.standard_errors)
    low, high = fit.quantile_interval(0.5, list(means.values()))
    limits = {"median_low": float(low[0]), "median_high": float(high[0])}
    life = display.frame([life_row(typical) | limits])
    families, lacking = setting.life_families({ONE_FAMILY: _model(fit.model, table)}, table.unit)
    counts = lives.counts()
    tally = ", ".join(f"{n:,} {kind.replace('_', '-')}" for kind, n in counts.items() if n)
    charts = life_charts(typical, unit) + [
        _effect_chart(fit.model, means, name, values, unit)
        for name, values in list(table.covariates.items())[: display.MOST_CHARTS]
    ]
    page = Page(
        f"A Weibull duration model of life in {unit}, from {plural(len(lives), 'pavement')}.",
        [
            shown_coefficients(coefficients),
            shown_life(life, f"Life at the mean covariates, in {unit}"),
        ],
        charts,
    )
    return Fitted(
        "duration",
        {"coefficients": coefficients, "life": life, "points": life_points(typical)},
        page,
        families,
        {"unit": table.unit, "observations": len(lives), **counts}
        | {"log_likelihood": fit.log_likelihood},
        (
            *table.warnings,
            *(f"{text.capitalize()}." for text in thin_evidence(lives, typical.median)),
        ),
        (*table.notes, f"Lives: {tally}. Log-likelihood: {fit.log_likelihood:,.3f}.", *lacking),
        table.path,
    )


def coefficient_table(model: DurationModel, standard_errors: Floats) -> pl.DataFrame:
    estimates = np.append(model.coefficients, model.sigma)
    t_statistics = estimates / standard_errors
    return pl.DataFrame(
        {
            "term": ["constant", *model.names, "sigma"],
            "estimate": estimates,
            "standard_error": standard_errors,
            "t_statistic": t_statistics,
            "p_value": 2 * stats.norm.sf(np.abs(t_statistics)),
            "low": estimates - Z_95 * standard_errors,
            "high": estimates + Z_95 * standard_errors,
        }
    )


def shown_coefficients(coefficients: pl.DataFrame) -> Table:
    return display.shown_table(
        "Effects on the logarithm of life",
        coefficients,
        term="Term",
        estimate="Estimate",
        standard_error="Standard error",
        t_statistic="t",
        low="95% from",
        high="to",
    )


def shown_life(life: pl.DataFrame, title: str, **more: str) -> Table:
    headings = {"scale": "Scale", "mean": "Mean", "p10": "10% fail", "median": "Median"}
    return display.shown_table(title, life, **headings, p90="90% fail", **more)


def life_charts(life: Weibull, unit: str) -> list[Markup]:
    at = np.linspace(0, float(life.quantile(0.98)), 101)
    survival = display.survival_chart("Survival", [display.line("", at, life.survival(at))], unit)
    # Per axle, a hazard is too small for an axis.
    per, many = (1e6, "million") if at[-1] > 1e4 else (100, "100")
    hazard = display.line("", at[1:], per * life.hazard(at[1:]))
    rate = Axis(f"failures per {many} {unit}", include=(0,))
    return [survival, line_chart("Hazard", [hazard], display.exposure_axis(unit), rate)]


def _effect_chart(
    model: DurationModel, means: dict[str, float], name: str, values: Floats, unit: str
) -> Markup:
    ends = [float(values.min()), float(values.max())]
    labels = ["No", "Yes"] if Term.parse(name).level else map("{:g}".format, _own_units(name, ends))
    lives = {
        label: model.life(list((means | {name: end}).values()))
        for label, end in zip(labels, ends, strict=True)
    }
    at = np.linspace(0, max(float(life.quantile(0.95)) for life in lives.values()), 101)
    series = [display.line(label, at, life.survival(at)) for label, life in lives.items()]
    return display.survival_chart(
        f"Survival by {replace(Term.parse(name), is_log=False)}", series, unit
    )


def _own_units(name: str, values: Sequence[float]) -> list[float]:
    """A covariate's values before any logarithm."""
    return [float(f"{np.exp(x) if Term.parse(name).is_log else x:.12g}") for x in values]


def _model(model: DurationModel, table: LifeTable) -> Model:
    # Not rounded: with a covariate such as the year built, the constant nearly cancels its term.
    constant, *slopes = model.coefficients.tolist()
    columns = table.covariates.items()
    return {
        "name": "duration",
        "constant": constant,
        "sigma": model.sigma,
        "coefficients": dict(zip(model.names, slopes, strict=True)),
        "typical": {name: display.rounded(_own_units(name, [x.mean()])[0]) for name, x in columns},
        "ranges": {name: _own_units(name, [x.min(), x.max()]) for name, x in columns},
    }
