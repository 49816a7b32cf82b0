"""`paveplan.duration`. Each keyword is the flag of the same name."""

from collections.abc import Mapping, Sequence

from deterioration.survival.road_test import STANDARD_AXLE_KIP, STRUCTURAL_NUMBER_LIMITS
from paveplan.analyses.duration.fits import fit_regression
from paveplan.analyses.duration.road_test import road_test_model
from paveplan.analyses.fitting.choices import READING, SETTING, Choices
from paveplan.analyses.fitting.result import Fitted
from paveplan.read.cases.fitting.lives import read_lives
from paveplan.read.cases.fitting.sheet import Source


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
        table=("covariates", "scale", *SETTING, *READING),
        road_test=("structural_number", "load_kip", "tandem", "esal_per_year"),
    )
    setting, reading = choices.setting(), choices.reading()
    number = choices.number("structural_number", *STRUCTURAL_NUMBER_LIMITS) or 3.0
    load = choices.number("load_kip", 0.1, 200) or STANDARD_AXLE_KIP
    choices.faults.raise_any()
    if table is None:
        return road_test_model(number, load, 2 if tandem else 1, setting.esal_per_year)
    terms = [covariates] if isinstance(covariates, str) else covariates
    return fit_regression(read_lives(table, reading, terms), setting)
