"""What other files know of the surveyed sections: their families, and the work done on them."""

import re
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from deterioration.errors import Fault, InputError, refuse
from deterioration.scale import Scale
from paveplan.base.faults import listed, shown
from paveplan.read.inventory import InventoryOptions
from paveplan.read.inventory.reading import Reading
from paveplan.read.surveys.columns import FileOptions, free_columns, recognise
from paveplan.read.tables import read_table
from paveplan.read.tables.names import squashed

_WHEN = "(?:date|year|yr)"
_WORK = "(?:work|treatment|project|job|construction|completion|completed|paving|paved)"
_SUFFIX = r"[-_. ][^-_. ]*$"
_MOST_FAULTS = 10


@dataclass(frozen=True, eq=False)
class Lookup:
    """A table with a column id, and one of family or of year. Only a study gives a `scale`."""

    file_name: str
    table: pl.DataFrame
    scale: Scale | None = None


def read_history(path: Path, options: FileOptions) -> Lookup:
    """The id and year of each job. A job that cannot be read would pass for wear, so is a fault."""
    table = read_table(path, encoding=options.encoding)
    if not len(table):
        raise refuse(table.place(), "there are no jobs", "List them, or leave out --history")
    reading = Reading(table, InventoryOptions())
    recognise(reading, "id")
    id_column = table.find(options.columns.get("id") or "id") or reading.columns.get("id")
    pattern = f"{_WORK}?{_WHEN}|{_WHEN}(?:of)?{_WORK}|completed"
    dates = [column for column in free_columns(reading) if re.fullmatch(pattern, squashed(column))]
    year_column = table.find("year") or (dates[0] if len(dates) == 1 else None)
    if id_column is None or year_column is None:
        raise refuse(
            table.place(),
            f"a work history needs one id and one year; the columns are {listed(table.columns)}",
            "Name its columns id and year",
        )
    jobs = pl.DataFrame(
        {"id": table.cells[id_column], "year": table.years(year_column), "row": table.rows}
    ).with_columns(text=table.cells[year_column])
    dated = pl.col("year").is_between(1800, 2200).fill_null(False)
    unread = jobs.filter(pl.col("id").is_not_null() & ~dated)
    if len(unread):
        more = f" ({len(unread):,} rows are like this)" if len(unread) > _MOST_FAULTS else ""
        raise InputError(
            Fault(
                table.place(row, year_column),
                f"{shown(text or 'a blank')} is not a year or a date{more}",
                "Write it like 2021 or 2021-06-30, or delete the row",
            )
            for row, text in unread.select("row", "text").head(_MOST_FAULTS).rows()
        )
    return Lookup(table.file_name, jobs.select("id", "year").drop_nulls().unique())


def matched(lookup: Lookup, surveyed: pl.Series) -> tuple[pl.DataFrame, str]:
    """The lookup's table under the surveys' ids, and a sentence that says how they matched.

    A looser match is taken only if it finds twice as many sections.
    """
    ids, own = surveyed.unique().sort().to_frame("id"), pl.col("id")
    bare = own.str.to_lowercase().str.replace(r"^0+(.)", "$1")
    ways = {
        "": (own, own),
        ", ignoring letter case and leading zeros": (bare, bare),
        ", once the surveys' ids lose their endings": (own.str.replace(_SUFFIX, ""), own),
    }
    best, found, how = lookup.table.clear(), 0, ""
    for way, (survey_key, lookup_key) in ways.items():
        keyed = lookup.table.with_columns(key=lookup_key).drop("id")
        joined = ids.with_columns(key=survey_key).join(keyed, on="key", maintain_order="left")
        if joined["id"].n_unique() > 2 * found:
            best, found = joined.drop("key"), joined["id"].n_unique()
            how = way and f"{way} ({shown(joined['id'][0])} is {shown(joined['key'][0])})"
        if 2 * found >= len(ids):
            break
    if not found and len(ids):
        raise refuse(
            lookup.file_name,
            f"none of its ids ({listed(lookup.table['id'].sort().head(2))}) is in the surveys "
            f"({listed(ids['id'].head(2))})",
            "Use the same ids in both",
        )
    return best, f"{found:,} of the {len(ids):,} surveyed sections are in {lookup.file_name}{how}."
