"""`curve`, `survival` and `duration`. Each keyword is the flag of the same name."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from deterioration.scale import PSI, SCALE_NAMES, named_scale
from deterioration.survival.road_test import STANDARD_AXLE_KIP, STRUCTURAL_NUMBER_LIMITS
from deterioration.survival.survivor_fit import DISTRIBUTIONS
from paveplan.analyses.fitting.choices import READING, Choices
from paveplan.analyses.fitting.curve_fits import SHAPES, fit_histories, method_for
from paveplan.analyses.fitting.curve_predictions import predict_sites
from paveplan.analyses.fitting.duration_fits import fit_regression
from paveplan.analyses.fitting.duration_road_test import road_test_model
from paveplan.analyses.fitting.families import Setting
from paveplan.analyses.fitting.read_histories import SCALES, read_histories
from paveplan.analyses.fitting.read_lives import read_lives
from paveplan.analyses.fitting.result import Fitted
from paveplan.analyses.fitting.sheet import Source
from paveplan.analyses.fitting.survival_censoring import compare_censoring
from paveplan.analyses.fitting.survival_fits import fit_lives
from paveplan.analyses.fitting.survival_published import PUBLISHED
from paveplan.analyses.fitting.texas import HISTORIES, REPORT

_FITTING = ("shape", "residuals", "initial", "final", "esal_per_year")
_SETTING = ("initial", "critical", "esal_per_year")


def curve(
    table: Source | None = None,
    *,
    texas: bool = False,
    predict: Source | None = None,
    shape: str | None = None,
    residuals: str | None = None,
    scale: str | None = None,
    initial: float | None = None,
    final: float | None = None,
    esal_per_year: float | None = None,
    columns: Mapping[str, str] | None = None,
    unit: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Fitted:
    """Fit curves to a table of histories or to the Texas ones, or predict those of some sites."""
    choices = Choices(**locals())
    choices.mode(
        "curve",
        table=(*_FITTING, "scale", *READING),
        texas=_FITTING,
        predict=set(READING) - {"unit"},
    )
    reading, scale_name = choices.reading(), choices.word("scale", SCALES)
    shape_name = choices.word("shape", SHAPES) or "s"
    errors = choices.word("residuals", ("condition", "log"))
    traffic = choices.esal_per_year()
    choices.raise_faults()
    if predict is not None:
        return predict_sites(predict, reading)
    histories = read_histories(HISTORIES if table is None else table, reading, scale_name)
    ends = choices.conditions(histories.scale, "final")
    choices.raise_faults()
    if texas:
        histories = replace(
            histories, notes=(f"The histories are Appendix 1 of {REPORT}.",), warnings=()
        )
    method = method_for(histories.scale, shape_name, errors or "condition", *ends)
    return fit_histories(histories, method, traffic)


def survival(
    table: Source | None = None,
    *,
    texas: bool = False,
    published: str | None = None,
    distribution: str | None = None,
    scale: str | None = None,
    initial: float | None = None,
    critical: float | None = None,
    esal_per_year: float | None = None,
    columns: Mapping[str, str] | None = None,
    unit: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Fitted:
    """Fit survivor curves to a table of lives or to the Texas histories, or give published ones."""
    choices = Choices(**locals())
    own = ("distribution", "scale", *_SETTING, *READING)
    choices.mode("survival", table=own, texas=(), published=_SETTING)
    name, kind = choices.word("published", PUBLISHED), choices.word("distribution", DISTRIBUTIONS)
    if name == "distress":
        choices.only("--published distress", "published")
    setting, reading = _setting(choices, PSI.name if published else None), choices.reading()
    if name == "psi" and setting.critical not in (None, 1, 2, 3):
        choices.fault("critical", f"no curve is published for PSI {critical:g}", "Give 1, 2 or 3")
    choices.raise_faults()
    if table is not None:
        return fit_lives(read_lives(table, reading), kind or "weibull", setting)
    return compare_censoring() if texas else PUBLISHED[name](setting)


def duration(
    table: Source | None = None,
    *,
    covariates: Sequence[str] = (),
    road_test: bool = False,
    structural_number: float | None = None,
    load_kip: float | None = None,
    tandem: bool = False,
    scale: str | None = None,
    initial: float | None = None,
    critical: float | None = None,
    esal_per_year: float | None = None,
    columns: Mapping[str, str] | None = None,
    unit: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Fitted:
    """Fit a Weibull regression to a table of lives, or give that of the AASHO Road Test."""
    choices = Choices(**locals())
    choices.mode(
        "duration",
        table=("covariates", "scale", *_SETTING, *READING),
        road_test=("structural_number", "load_kip", "tandem", "esal_per_year"),
    )
    setting, reading = _setting(choices), choices.reading()
    number = choices.number("structural_number", *STRUCTURAL_NUMBER_LIMITS) or 3.0
    load = choices.number("load_kip", 0.1, 200) or STANDARD_AXLE_KIP
    choices.raise_faults()
    if table is None:
        return road_test_model(number, load, 2 if tandem else 1, setting.esal_per_year)
    terms = [covariates] if isinstance(covariates, str) else covariates
    return fit_regression(read_lives(table, reading, terms), setting)


def _setting(choices: Choices, scale: str | None = None) -> Setting:
    scale = scale or choices.word("scale", SCALE_NAMES)
    if scale is None:
        return Setting(
            critical=choices.number("critical", 0, 1000), esal_per_year=choices.esal_per_year()
        )
    return Setting(
        scale, *choices.conditions(named_scale(scale), "critical"), choices.esal_per_year()
    )
