"""`curve` on histories: a curve for each section and for each family."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from markupsafe import Markup

from deterioration.curves.exposure import PER_ESAL, UNIT_WORDS
from deterioration.curves.histories import FamilyCurve, History, Method, SectionCurve
from deterioration.curves.least_squares import Ends, Residuals
from deterioration.curves.shapes import Curve, PowerCurve, SCurve
from deterioration.errors import Fault, InputError
from deterioration.scale import Scale
from deterioration.survival.road_test import FAILED_PSI
from paveplan.analyses.fitting import display
from paveplan.analyses.fitting.families import NO_FAMILIES, Model
from paveplan.analyses.fitting.read_histories import DISTRESS, Histories
from paveplan.analyses.fitting.result import Fitted, Page
from paveplan.base.wording import plural
from paveplan.write.pages import Axis, Band, line_chart
from paveplan.write.pages.colours import GREY, PALETTE

SHAPES: dict[str, type[Curve]] = {"s": SCurve, "power": PowerCurve}
_PARAMETERS = ("initial", "final", "rho", "beta")
_MOST_DOTS = 1500


def method_for(
    scale: Scale, shape: str, residuals: Residuals, initial: float | None, final: float | None
) -> Method:
    """A rating starts at its best. Ride does not, so its start is taken from the readings."""
    if initial is None and scale.name not in ("psi", "iri"):
        initial = scale.best
    if final is None and (shape == "power" or scale is DISTRESS):
        final = FAILED_PSI if scale.name == "psi" else scale.worst
    return Method(SHAPES[shape], Ends(scale.best, scale.worst, initial, final), residuals)


def fit_histories(histories: Histories, method: Method, esal_per_year: float | None) -> Fitted:
    sections = {
        family: {name: method.section(history) for name, history in members.items() if name}
        for family, members in histories.families.items()
    }
    curves: dict[str, FamilyCurve] = {}
    failures: dict[str, Fault] = {}
    for family, own in sections.items():
        try:
            curves[family] = _family_curve(histories, family, list(own.values()), method)
        except InputError as error:
            failures[family] = replace(error.faults[0], place=f"family {family}")
    if not curves:
        raise InputError(failures.values())
    fits = display.frame(_fit_row(histories, name, curves, failures) for name in sections)
    points = pl.concat(_points(histories, family, curve) for family, curve in curves.items())
    tables = {"fits": fits, "points": points}
    if any(sections.values()):
        tables["sections"] = _section_table(histories, sections)
    families, lacking = _families(histories, curves, esal_per_year)
    loose = [family for family, curve in curves.items() if curve.fit.is_loose]
    warnings = [f"The data do not settle the curve of {name}: do not extend it." for name in loose]
    shape = next(name for name, kind in SHAPES.items() if kind is method.shape)
    return Fitted(
        "curve",
        tables,
        _page(histories, fits, points, shape),
        families,
        {"shape": shape, "scale": histories.scale.name, "unit": histories.unit},
        (*histories.warnings, *map(str, failures.values()), *warnings),
        (*histories.notes, *_section_notes(sections, curves), *lacking),
        histories.path,
    )


def _family_curve(
    histories: Histories, family: str, sections: list[SectionCurve], method: Method
) -> FamilyCurve:
    members = list(histories.families[family].values())
    curves = [section.curve for section in sections if section.curve is not None]
    if histories.unit in PER_ESAL and len(curves) > max(1, len(members) / 2):
        return method.averaged(curves, _most_exposure(members))
    return method.pooled(members)


def _most_exposure(members: list[History]) -> float:
    return float(max(history.exposure[-1] for history in members))


def _parameters(curve: Curve | None) -> dict[str, float | None]:
    return {name: getattr(curve, name, None) for name in _PARAMETERS}


def _fit_row(
    histories: Histories, family: str, curves: dict[str, FamilyCurve], failures: dict[str, Fault]
) -> dict[str, Any]:
    members, found = list(histories.families[family].values()), curves.get(family)
    status = "loose fit" if found and found.fit.is_loose else "fitted"
    return {
        "family": family,
        "status": failures[family].problem if found is None else status,
        "readings": sum(len(history.exposure) for history in members),
        **_parameters(found.fit.curve if found else None),
        "spread": found.spread if found else None,
        "rms_error": found.fit.rms_error if found else None,
        "basis": found.basis if found else None,
        "most_exposure": _most_exposure(members),
    }


def _section_table(
    histories: Histories, sections: dict[str, dict[str, SectionCurve]]
) -> pl.DataFrame:
    return display.frame(
        {
            "id": name,
            "family": family,
            "status": section.status,
            "readings": len(histories.families[family][name].exposure),
            **_parameters(None if section.status == "no wear" else section.curve),
            "rms_error": section.rms_error,
        }
        for family, members in sections.items()
        for name, section in members.items()
    )


def _section_notes(
    sections: dict[str, dict[str, SectionCurve]], curves: dict[str, FamilyCurve]
) -> list[str]:
    counts = Counter(one.status for members in sections.values() for one in members.values())
    tally = ", ".join(f"{count:,} {status}" for status, count in counts.most_common())
    notes = [f"Sections' own curves: {tally}."] if counts else []
    if any(curve.basis == "section curves" for curve in curves.values()):
        notes.append(
            "A family's curve follows the mean of its sections' curves, each extended to the "
            "family's heaviest traffic."
        )
    return notes


def _points(histories: Histories, family: str, found: FamilyCurve) -> pl.DataFrame:
    exposure = np.linspace(0, _most_exposure(list(histories.families[family].values())), 61)
    curve, scale = found.fit.curve, histories.scale
    return pl.DataFrame(
        {
            "family": family,
            "exposure": exposure,
            "condition": curve.condition(exposure).clip(scale.low, scale.high),
            "spread": curve.spread(exposure, found.spread),
        }
    )


def _families(
    histories: Histories, curves: dict[str, FamilyCurve], esal_per_year: float | None
) -> tuple[dict[str, Model], list[str]]:
    if histories.scale is DISTRESS:
        return {}, [f"{NO_FAMILIES}: one distress is not a scale of condition."]
    families: dict[str, Model] = {}
    notes = []
    for family, found in curves.items():
        curve = found.fit.curve
        figures = vars(curve) | {"spread": found.spread}
        families[family] = {
            "name": "s_curve" if isinstance(curve, SCurve) else "power_curve",
            "scale": histories.scale.name,
            "unit": histories.unit,
        } | {name: display.rounded(value) for name, value in figures.items()}
        if histories.unit in PER_ESAL:
            if not (esal := esal_per_year or histories.esal_per_year.get(family)):
                return {}, [f"{NO_FAMILIES}: for one, give --esal-per-year."]
            families[family]["esal_per_year"] = esal
            notes = [] if esal_per_year else ["Each family is given its median section's traffic."]
    return families, notes


def _page(histories: Histories, fits: pl.DataFrame, points: pl.DataFrame, shape: str) -> Page:
    kind = "S-shaped" if shape == "s" else "Power"
    table = display.shown_table(
        "Each family's curve",
        fits,
        family="Family",
        readings="Readings",
        initial="Initial",
        final="Final",
        rho="Rho",
        beta="Beta",
        spread="Spread",
    )
    parts = points.partition_by("family")[: display.MOST_CHARTS]
    headline = (
        f"{kind} curves of {_label(histories.scale)} against {UNIT_WORDS[histories.unit]}, from "
        f"{plural(int(fits['readings'].sum()), 'reading')}."
    )
    return Page(headline, [table], [_chart(histories, part) for part in parts])


def _label(scale: Scale) -> str:
    return "a distress index" if scale is DISTRESS else scale.name.upper()


def _chart(histories: Histories, points: pl.DataFrame) -> Markup:
    family, scale = points["family"][0], histories.scale
    members = histories.families[family].values()
    seen = np.concatenate([[one.exposure, one.condition] for one in members], axis=1)
    seen = seen[:, :: 1 + seen.shape[1] // _MOST_DOTS]
    x, mean, spread = (points[name].to_numpy() for name in ("exposure", "condition", "spread"))
    low, high = ((mean + side * spread).clip(scale.low, scale.high).tolist() for side in (-1, 1))
    return line_chart(
        family,
        [
            display.line("Readings", seen[0], seen[1], style="points", colour=GREY),
            display.line("Curve", x, mean, colour=PALETTE[0]),
        ],
        display.exposure_axis(UNIT_WORDS[histories.unit]),
        Axis(_label(scale), flip=scale.direction < 0),
        bands=[Band("One standard deviation", x.tolist(), low, high)],
    )
