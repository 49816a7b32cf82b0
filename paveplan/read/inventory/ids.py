"""Each row's id, and the rows that repeat one."""

import polars as pl

from deterioration.arrays import Floats
from paveplan.base.faults import shown
from paveplan.read.inventory import vocabulary
from paveplan.read.inventory.reading import Reading
from paveplan.read.tables.numbers import number_text

# A few mistyped ids must not change the form of all the others.
_MOSTLY_DISTINCT = 0.9
_FROM_STREET = ("from", "from_street", "from_location", "begin_location", "street_from")
_QUALIFIERS = (("county", "county_name", "county_code"), ("direction", "dir", "travel_direction"))


def read_ids(reading: Reading) -> pl.Series:
    if "id" not in reading.columns:
        reading.understood.append("No column is the id, so the rows are numbered from 1.")
        # Counted among the data rows, so that a title or a blank line changes no id.
        return pl.int_range(1, len(reading.table) + 1, eager=True).cast(pl.String)
    reading.set_aside(reading.blank("id"), "id", "no id")
    parts = _parts_of_id(reading)
    ids = _joined(parts)
    if len(parts) == 1:
        reading.understood.append(f"The id is column {reading.name('id')}.")
    else:
        names = " and ".join(shown(part.name) for part in parts)
        reading.understood.append(
            f"Column {reading.name('id')} repeats, so the id joins {names}, "
            f"as in {shown(ids.drop_nulls()[0])}."
        )
    return ids


def set_aside_repeats(reading: Reading, ids: pl.Series, survey_year: Floats) -> None:
    """Of the usable rows with one id, the latest survey is planned, and of equals the first."""
    if "id" not in reading.columns or ids.n_unique() == len(ids):
        return
    rows = pl.DataFrame(
        {"id": ids, "row": reading.table.rows, "kept": reading.kept, "year": survey_year}
    )
    order = ("kept", pl.col("year").fill_nan(0), -pl.col("row"))
    planned = rows.select(pl.col("row").sort_by(order).last().over("id")).to_series()
    repeated = reading.kept & (planned != rows["row"]).to_numpy()
    if repeated.sum() > reading.kept.sum() / 2:
        problem = f"{repeated.sum():,} of {len(ids):,} rows repeat another row's id"
        action = "Name a column that tells the sections apart, or have the rows numbered"
        reading.ask(reading.place("id"), problem, action, "columns.id", "")
    reading.set_aside(repeated, "id", "repeats the id of row " + planned.cast(pl.String))


def _parts_of_id(reading: Reading) -> list[pl.Series]:
    """The id, with the county or direction where rows differ only in those."""
    table = reading.table
    if reading.text("id").n_unique() == len(table):
        return [reading.text("id")]
    parts = _parts_along_road(reading)
    for column in filter(None, (table.find(*names) for names in _QUALIFIERS)):
        share = _MOSTLY_DISTINCT if len(parts) == 1 else 1
        wider = [*parts, table.cells[column]]
        if share * _joined(wider).n_unique() > _joined(parts).n_unique():
            parts = wider
    return parts


def _parts_along_road(reading: Reading) -> list[pl.Series]:
    """HPMS names a section by route and milepost; PAVER and StreetSaver number it in its street."""
    table, own = reading.table, reading.text("id")
    if vocabulary.names_a_road(own.name):
        for column in table.columns:
            if vocabulary.match("begin_milepost", column):
                numeric = table.holds_numbers(column)
                parts = [
                    own,
                    number_text(table.numbers(column)) if numeric else table.cells[column],
                ]
                if _joined(parts).n_unique() > own.n_unique():
                    return parts
        if start := table.find(*_FROM_STREET):
            parts = [own, table.cells[start]]
            if _MOSTLY_DISTINCT * _joined(parts).n_unique() > own.n_unique():
                return parts
    else:
        for column in filter(vocabulary.names_a_road, table.columns):
            parts = [table.cells[column], own]
            if _MOSTLY_DISTINCT * _joined(parts).n_unique() > own.n_unique():
                return parts
    return [own]


def _joined(parts: list[pl.Series]) -> pl.Series:
    if len(parts) == 1:
        return parts[0]
    joined = pl.concat_str(map(pl.lit, parts), separator="_", ignore_nulls=True)
    return pl.select(joined.replace("", None)).to_series()
