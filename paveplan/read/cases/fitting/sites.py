"""Reading a table of sites: their climate, structure and traffic."""

import numpy as np
import polars as pl

from deterioration.curves.texas_regression import LIMITS, Site
from deterioration.curves.texas_tables import PAVEMENTS
from paveplan.read.cases.fitting.sheet import Sheet
from paveplan.read.tables.names import squashed

ROLES = ("id", "pavement", *LIMITS)


def read_sites(sheet: Sheet) -> dict[str, Site]:
    columns = {role: sheet.find(role) for role in ROLES}
    if lacking := [role for role, column in columns.items() if not column and role != "initial"]:
        sheet.fault(f"no column gives {', '.join(lacking)}", "Add each, or give --column ROLE=NAME")
    sheet.faults.raise_any()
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
    sheet.faults.raise_any()
    rows = pl.DataFrame(figures).fill_nan(None).to_dicts()
    return {name: Site(kind, **row) for name, kind, row in zip(ids, pavements, rows, strict=True)}
