"""Reading surveys: one long table, one file a survey, or one column a survey."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path

import polars as pl

from deterioration.arrays import Floats
from deterioration.errors import Fault, InputError, refuse
from deterioration.scale import Scale, named_scale
from paveplan.base.faults import Faults, listed, shown
from paveplan.read.inventory import condition, vocabulary
from paveplan.read.inventory.condition_column import recognise_condition
from paveplan.read.inventory.reading import Reading
from paveplan.read.surveys.columns import FileOptions, free_columns, open_table, recognise
from paveplan.read.surveys.dating import read_years, year_in_name

_KEY = ("id", "year")


@dataclass(frozen=True, eq=False)
class Surveys:
    """`ratings` has the columns id, year, condition, family, and source and row for their place."""

    ratings: pl.DataFrame
    scale: Scale
    bad_rows: pl.DataFrame
    understood: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class _Survey:
    reading: Reading
    ratings: Floats
    years: Floats
    scale: Scale


def read_surveys(
    paths: Sequence[Path], years: Sequence[int], scale: Scale | str | None, options: FileOptions
) -> Surveys:
    """`years` is empty, or has one for each file."""
    surveys: list[_Survey] = []
    faults = Faults()
    for path, year in zip_longest(paths, years):
        with faults.gathering():
            surveys += _read_file(path, year, scale, options)
    faults.raise_any()
    _refuse_mixed_scales(surveys)
    ratings = _without_repeats(surveys)
    understood = (_understood(one.reading) for one in surveys)
    bad_rows = pl.concat(_bad_rows(one.reading) for one in surveys)
    return Surveys(ratings, surveys[0].scale, bad_rows, tuple(understood))


def _read_file(
    path: Path, year: int | None, scale: Scale | str | None, options: FileOptions
) -> list[_Survey]:
    reading = open_table(path, options)
    if not len(reading.table):
        remedy = "Give a row of column names, and under it one row for each rating"
        raise refuse(reading.table.place(), "there are no ratings", remedy)
    recognise(reading, "family")
    if by_year := _columns_by_year(reading):
        reading.faults.raise_any()
        return [_read_survey(_with_condition(reading, column), None, scale) for column in by_year]
    recognise_condition(reading, scale)
    reading.faults.raise_any()
    return [_read_survey(reading, year, scale)]


def _columns_by_year(reading: Reading) -> list[str]:
    """The rating columns of a table with one for each year, such as PCI_2016 and PCI_2019."""
    columns = [
        column
        for column in free_columns(reading)
        if vocabulary.index_named(column)
        and year_in_name(column)
        and reading.table.holds_numbers(column)
    ]
    is_wide = 1 < len(columns) == len(set(map(year_in_name, columns)))
    return columns if is_wide and "condition" not in reading.options.columns else []


def _with_condition(reading: Reading, column: str) -> Reading:
    """A fresh reading of one of several surveys. A column of dates cannot date them all."""
    options = replace(reading.options, columns={**reading.options.columns, "survey_date": ""})
    columns = {role: name for role, name in reading.columns.items() if role != "survey_date"}
    return Reading(reading.table, options, columns | {"condition": column})


def _read_survey(reading: Reading, year: int | None, scale: Scale | str | None) -> _Survey:
    reading.understood.append(f"The id is column {reading.name('id')}.")
    reading.set_aside(reading.blank("id"), "id", "no id")
    years = read_years(reading, year)
    ratings = condition.read_ratings(reading)
    settled = condition.settle_scale(reading, ratings, scale)
    reading.faults.raise_any()
    if not isinstance(settled, Scale):
        settled = named_scale(settled, metric=reading.units.get("condition") == "m/km")
    ratings = condition.usable_ratings(reading, ratings, settled)
    if "family" in reading.columns:
        reading.understood.append(f"The family is column {reading.name('family')}.")
    _refuse_if_mostly_bad(reading)
    return _Survey(reading, ratings, years, settled)


def _refuse_if_mostly_bad(reading: Reading) -> None:
    """Refuse a survey in which most ratings are unusable. Blank ratings are not counted."""
    if reading.kept.sum() >= (~reading.blank("condition")).sum() / 2:
        return
    bad = _bad_rows(reading).filter(pl.col("reason") != "not rated")
    kinds = bad.group_by("column", "reason", maintain_order=True).agg(
        pl.col("row", "value").first(), pl.len()
    )
    if len(bad) > reading.kept.sum():
        raise InputError(
            Fault(
                reading.table.place(row, column),
                f"{'a blank' if value is None else shown(value)} cannot be used ({reason}), "
                f"as in {count:,} of {len(reading.table):,} rows",
                "Correct such rows, or name the right column with --column ROLE=NAME",
            )
            for column, reason, row, value, count in kinds.rows()
        )


def _refuse_mixed_scales(surveys: list[_Survey]) -> None:
    places = {one.scale: one.reading.place("condition") for one in surveys}
    if len(places) > 1:
        names = listed(f"{scale.name.upper()} {scale.unit}".strip() for scale in places)
        raise refuse(
            " and ".join(places.values()),
            f"the surveys are on different scales ({names})",
            "Give surveys on one scale, and name it with --scale",
        )


def _without_repeats(surveys: list[_Survey]) -> pl.DataFrame:
    """The first rating of each section in each year. The same rating twice is no fault."""
    ratings = pl.concat(_ratings(one, source) for source, one in enumerate(surveys))
    ratings = ratings.sort("id", "year", maintain_order=True)
    is_first = pl.any_horizontal(pl.col(key).ne_missing(pl.col(key).shift()) for key in _KEY)
    first = pl.when(is_first).then("condition").forward_fill()
    clashes = ratings.filter(pl.col("condition") != first)
    if len(clashes) > len(ratings) / 3:
        clash = clashes.row(0, named=True)
        raise refuse(
            surveys[clash["source"]].reading.table.place(clash["row"]),
            f"section {shown(clash['id'])} has another rating in {clash['year']}, "
            f"and {len(clashes):,} of {len(ratings):,} rows are like it",
            "Check each file's year (--year), and that ids tell sections apart (--column id=NAME)",
        )
    for (source,), rows in clashes.group_by("source"):
        reading = surveys[source].reading
        repeats = reading.table.rows.is_in(rows["row"].implode()).to_numpy()
        reading.set_aside(repeats, "condition", "a second rating of the section in that year")
    return ratings.filter(is_first)


def _ratings(survey: _Survey, source: int) -> pl.DataFrame:
    reading = survey.reading
    table = pl.DataFrame(
        {
            "id": reading.text("id"),
            "year": survey.years,
            "condition": survey.ratings,
            "family": reading.text("family"),
            "row": reading.table.rows.cast(pl.Int64),
        }
    )
    return table.filter(reading.kept).cast({"year": pl.Int64}).with_columns(source=source)


def _understood(reading: Reading) -> str:
    """What was understood of a file, reworded for a survey in place of a plan."""
    warnings = (f"Warning: {each.problem}." for each in reading.warnings)
    text = " ".join([*reading.understood, *reading.table.number_notes(), *warnings])
    text = text.replace("are planned as failed", "count as failed")
    return f"{reading.table.file_name}: {text}"


def _bad_rows(reading: Reading) -> pl.DataFrame:
    notes = reading.close(reading.text("id")).drop("action").rename({"section_id": "id"})
    return notes.select(pl.lit(reading.table.file_name).alias("file"), pl.all())
