"""`curve --predict`: the Texas curves of sites, from their climate and structure."""

from dataclasses import asdict
from typing import Any

import numpy as np
import polars as pl
from markupsafe import Markup

from deterioration.curves import texas_regression as regression
from deterioration.curves.exposure import PER_YEAR
from deterioration.curves.texas_regression import LIMITS, MEASURES, Prediction, Site
from deterioration.curves.texas_tables import PAVEMENTS
from deterioration.errors import InputError
from paveplan.analyses.fitting import display, texas
from paveplan.analyses.fitting.families import Model
from paveplan.analyses.fitting.result import Fitted, Page
from paveplan.analyses.fitting.sheet import Reading, Sheet, Source
from paveplan.base.wording import plural
from paveplan.read.tables.names import squashed
from paveplan.write.pages import Axis, line_chart

_AGES = np.linspace(0, 20, 41)
_MOST_WARNINGS = 20


def predict_sites(source: Source, reading: Reading) -> Fitted:
    sheet = Sheet(source, reading, ("id", "pavement", *LIMITS))
    sites = _read_sites(sheet)
    rows, points, warnings = [], [], []
    for name, site in sites.items():
        cautions = regression.climate_warnings(site)
        cautions += regression.traffic_warnings(site, site.esal_per_year * _AGES[-1] / 1e6)
        for measure in MEASURES:
            row: dict[str, Any] = {"id": name, "measure": measure}
            try:
                found = regression.predict(site, measure)
            except InputError as error:
                rows.append(row | {"status": error.faults[0].problem})
                cautions.append(f"no curve of {measure}, as {error.faults[0].problem}")
                continue
            rows.append(row | {"status": found.form, "unit": found.unit} | vars(found.curve))
            points.append(pl.DataFrame(row | _by_age(site, found)))
            cautions += found.warnings
        warnings += [f"{name}: {caution}." for caution in cautions]
    if (more := len(warnings) - _MOST_WARNINGS) > 0:
        warnings[_MOST_WARNINGS:] = [f"There are {more:,} more warnings of these kinds."]
    fits, curves = display.frame(rows), pl.concat(points)
    with_psi = set(curves.filter(measure="psi")["id"])
    return Fitted(
        "curve",
        {"fits": fits, "points": curves},
        _page(fits, curves),
        {name: _model(site) for name, site in sites.items() if name in with_psi},
        warnings=tuple(warnings),
        notes=(*sheet.notes, f"Tables 4 to 8 of {texas.REPORT}, which calls them preliminary."),
        source=sheet.path,
    )


def _read_sites(sheet: Sheet) -> dict[str, Site]:
    columns = {role: sheet.find(role) for role in ("id", "pavement", *LIMITS)}
    if lacking := [role for role, column in columns.items() if not column and role != "initial"]:
        sheet.fault(f"no column gives {', '.join(lacking)}", "Add each, or give --column ROLE=NAME")
    sheet.raise_faults()
    ids, known = sheet.labels(columns["id"]), {squashed(name): name for name in PAVEMENTS}
    repeated = (~ids.is_first_distinct() & (ids != "")).to_numpy()
    sheet.refuse_cells(str(columns["id"]), repeated, "is there twice", "Give each site its own id")
    pavements = [
        known.get(squashed(x or ""), "") for x in sheet.table.cells[str(columns["pavement"])]
    ]
    remedy = f"Write one of {', '.join(PAVEMENTS)}"
    sheet.refuse_cells(str(columns["pavement"]), np.array(pavements) == "", "is not known", remedy)
    figures = {
        role: sheet.numbers(column, *LIMITS[role], blanks=role == "initial")
        for role in LIMITS
        if (column := columns[role])
    }
    sheet.raise_faults()
    rows = pl.DataFrame(figures).fill_nan(None).to_dicts()
    return {name: Site(kind, **row) for name, kind, row in zip(ids, pavements, rows, strict=True)}


def _by_age(site: Site, found: Prediction) -> dict[str, Any]:
    exposure = _AGES * PER_YEAR.get(found.unit, site.esal_per_year / 1e6)
    return {"age_years": _AGES, "exposure": exposure, "condition": found.curve.condition(exposure)}


def _model(site: Site) -> Model:
    given = {key: value for key, value in asdict(site).items() if value is not None}
    return {"name": "s_curve_texas"} | given


def _page(fits: pl.DataFrame, points: pl.DataFrame) -> Page:
    table = display.shown_table(
        "PSI against million ESAL",
        fits.filter(measure="psi").with_columns(
            pl.when(pl.col("rho").is_not_null()).then("status").otherwise(pl.lit("none"))
        ),
        id="Site",
        status="Model",
        initial="Initial",
        final="Final",
        rho="Rho",
        beta="Beta",
    )
    charts = [
        _chart(f"{site['id'][0]}: {title}", part, axis)
        for site in points.partition_by("id")[: display.MOST_CHARTS // 2]
        for title, part, axis in (
            ("serviceability", site.filter(measure="psi"), Axis("PSI", include=(0, 5))),
            (
                "distress",
                site.filter(pl.col("measure") != "psi"),
                Axis("1 is none", include=(0, 1)),
            ),
        )
        if len(part)
    ]
    sites = plural(fits["id"].n_unique(), "site")
    return Page(f"Curves of PSI and distress for {sites}, by the Texas models.", [table], charts)


def _chart(title: str, points: pl.DataFrame, axis: Axis) -> Markup:
    series = [
        display.line(part["measure"][0].replace("_", " "), _AGES, part["condition"].to_numpy())
        for part in points.partition_by("measure")
    ]
    return line_chart(title, series, Axis("years, at steady traffic"), axis)
