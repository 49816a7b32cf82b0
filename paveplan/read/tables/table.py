"""A table as it stood in a file, whatever the file's format."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import polars as pl

from deterioration.errors import InputError
from paveplan.base.faults import shown, unsettled
from paveplan.read.tables.dates import parse_years
from paveplan.read.tables.names import find_name
from paveplan.read.tables.numbers import (
    could_be_thousands,
    evident_decimal,
    looks_numeric,
    open_to_doubt,
    parse_numbers,
)

_SAMPLE_ROWS = 5_000


@dataclass(frozen=True, eq=False)
class Table:
    """Cells as trimmed text, null where blank, under the file's own column names.

    `rows` has each row's number as a spreadsheet shows it; a GIS layer's features count from 1.
    `stored_numbers` has the values of the cells that a workbook or layer stores as numbers.
    `geometry` is WKB in longitude and latitude (WGS 84). `notes` say, a sentence each, what was
    inferred or skipped. `decimal` is the decimal mark, if the user gave one. `uneven_rows` are the
    numbers of the rows with a cell too many or too few, whose values may be in the wrong columns.
    """

    file_name: str
    cells: pl.DataFrame
    rows: pl.Series
    stored_numbers: pl.DataFrame = field(default_factory=pl.DataFrame)
    geometry: pl.Series | None = None
    notes: tuple[str, ...] = ()
    sheet: str | None = None
    layer: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    uneven_rows: tuple[int, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def columns(self) -> list[str]:
        return self.cells.columns

    def find(self, *names: str) -> str | None:
        """The column with the first of these names, ignoring case, spaces and punctuation."""
        return next(filter(None, (find_name(name, self.columns) for name in names)), None)

    def place(self, row: int | None = None, column: str | None = None) -> str:
        """Such as `roads.csv, row 214, column PCI`, for a row number from `rows`."""
        parts = [self.file_name]
        if self.sheet is not None:
            parts.append(f"sheet {shown(self.sheet)}")
        if row is not None:
            parts.append(f"{'row' if self.layer is None else 'feature'} {row}")
        if column is not None:
            parts.append(f"column {shown(column)}")
        return ", ".join(parts)

    def numbers(self, column: str) -> pl.Series:
        """The column as floats: null where a cell is blank or is not a finite number.

        Raises InputError where nothing in the file says whether 1,234 is about one or a thousand.
        """
        parsed = parse_numbers(self._typed_text(column), self.decimal_mark(column) or ".")
        if column in self.stored_numbers.columns:
            return self.stored_numbers[column].fill_null(parsed)
        return parsed

    def years(self, column: str) -> pl.Series:
        """The year of each date or year in the column: null where a cell is neither."""
        return parse_years(self.cells[column])

    def holds_numbers(self, column: str) -> bool:
        """Whether the column is one of numbers, allowing for many a "not rated"."""
        filled = self.cells[column].drop_nulls().head(_SAMPLE_ROWS)
        return int(looks_numeric(filled).sum()) > 0.2 * len(filled)

    def decimal_mark(self, column: str) -> str | None:
        """The mark that the column's numbers are read with, or None if it makes no difference."""
        text = self._typed_text(column)
        mark = self.decimal or evident_decimal(text)
        doubtful = open_to_doubt(text)
        if mark or not doubtful.any():
            return mark
        first = int(doubtful.arg_true()[0])
        if self._decimal_of_other_columns:
            return self._decimal_of_other_columns
        # Those who write decimal commas separate their cells with semicolons.
        has_point = "." in text[first]
        grouped = has_point and could_be_thousands(text)
        if not grouped and (self.separator == "," or (self.separator != ";" and has_point)):
            return "."
        place = self.place(self.rows[first], column)
        problem = f"the mark in {text[first]} could be a decimal mark or a thousands mark"
        guess = "," if self.separator == ";" or grouped else "."
        raise InputError([unsettled(place, problem, "Give the decimal mark", "decimal", guess)])

    def _typed_text(self, column: str) -> pl.Series:
        text = self.cells[column]
        if column in self.stored_numbers.columns:
            return text.set(self.stored_numbers[column].is_not_null(), None)
        return text

    @cached_property
    def _decimal_of_other_columns(self) -> str | None:
        numeric = filter(self.holds_numbers, self.columns)
        marks = {evident_decimal(self._typed_text(column)) for column in numeric} - {None}
        return marks.pop() if len(marks) == 1 else None


def trimmed(cells: pl.DataFrame) -> pl.DataFrame:
    """Cells without stray spaces or the ="007" wrapper that keeps zeros in Excel; blanks null."""
    text = (
        pl.all()
        .str.replace_all("[\u00a0\u2009\u202f]", " ")
        .str.strip_chars(" \t\r\n\0\u200b\ufeff\u3000")
        .str.replace(r'^="([^"]*)"$', "$1")
    )
    return cells.select(text.replace("", None))


def distinct_names(names: Iterable[str | None]) -> list[str]:
    """Column names on one line, with `column 3` for a blank one and `PCI (2)` for a repeat."""
    taken: dict[str, None] = {}
    for position, name in enumerate(names, start=1):
        # Polars would take ^…$ and * for patterns.
        base = " ".join((name or "").lstrip("^").split()).replace("\0", "")
        base = base if base not in ("", "*") and base[0] != "^" else f"column {position}"
        distinct, copy = base, 1
        while distinct in taken:
            copy += 1
            distinct = f"{base} ({copy})"
        taken[distinct] = None
    return list(taken)
