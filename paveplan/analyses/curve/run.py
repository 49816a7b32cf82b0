"""`paveplan.curve`. Each keyword is the flag of the same name."""

from collections.abc import Mapping
from dataclasses import replace

from paveplan.analyses.curve.fits import fit_histories
from paveplan.analyses.curve.predictions import predict_sites
from paveplan.analyses.fitting.choices import READING, SHAPES, Choices, method_for
from paveplan.analyses.fitting.result import Fitted
from paveplan.read.cases.fitting.histories import SCALES, read_histories
from paveplan.read.cases.fitting.sheet import Source
from paveplan.read.cases.fitting.texas import HISTORIES, REPORT

_FITTING = ("shape", "residuals", "initial", "final", "esal_per_year")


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
    choices.faults.raise_any()
    if predict is not None:
        return predict_sites(predict, reading)
    histories = read_histories(HISTORIES if table is None else table, reading, scale_name)
    ends = choices.conditions(histories.scale, "final")
    choices.faults.raise_any()
    if texas:
        histories = replace(
            histories, notes=(f"The histories are Appendix 1 of {REPORT}.",), warnings=()
        )
    method = method_for(histories.scale, shape_name, errors or "condition", *ends)
    return fit_histories(histories, method, traffic)
