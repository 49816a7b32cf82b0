"""`paveplan.survival`. Each keyword is the flag of the same name."""

from collections.abc import Mapping

from deterioration.scale import PSI
from deterioration.survival.survivor_fit import DISTRIBUTIONS
from paveplan.analyses.fitting.choices import READING, SETTING, Choices
from paveplan.analyses.fitting.result import Fitted
from paveplan.analyses.survival.censoring import compare_censoring
from paveplan.analyses.survival.fits import fit_lives
from paveplan.analyses.survival.published import PUBLISHED
from paveplan.read.cases.fitting.lives import read_lives
from paveplan.read.cases.fitting.sheet import Source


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
    own = ("distribution", "scale", *SETTING, *READING)
    choices.mode("survival", table=own, texas=(), published=SETTING)
    name, kind = choices.word("published", PUBLISHED), choices.word("distribution", DISTRIBUTIONS)
    if name == "distress":
        choices.only("--published distress", "published")
    setting, reading = choices.setting(PSI.name if published else None), choices.reading()
    if name == "psi" and setting.critical not in (None, 1, 2, 3):
        choices.fault("critical", f"no curve is published for PSI {critical:g}", "Give 1, 2 or 3")
    choices.faults.raise_any()
    if table is not None:
        return fit_lives(read_lives(table, reading), kind or "weibull", setting)
    return compare_censoring() if texas else PUBLISHED[name](setting)
