"""Finding the table in a grid of cells: below any titles, and without totals and footnotes."""

import re

import polars as pl

from deterioration.errors import refuse
from paveplan.base.faults import listed
from paveplan.read.tables.table import Table, distinct_names, trimmed

_HEADER_SEARCH_ROWS = 60
_FOOTER_SEARCH_ROWS = 20
_YEAR = re.compile(r"(19|20)\d\d")
_VALUE = re.compile(r"[-+]?\d[\d\s.,:/-]*")
_RANGE = re.compile(r"[01] ?- ?\d+")
_UNIT = re.compile(
    r"(?i)[(\[]?(?:(?:sq\.? ?)?(?:ft|feet|yds?|mi|miles|k?m|met(?:er|re)s)[2²]?|s[fy]|in/mi|m/km)"
    r"\.?[)\]]?"
)
# Excel labels its subtotals like "North Total".
_TOTAL = r"(?i)^(?:.* |sub-?)?totals? ?:?$|^(?:sub[ -]?)?totals? (?:for|of) "
_SUMMARY = re.compile(r"(?i)\b(totals?|totaal|summe|gesamt|sum|average|avg|mean|count)\b")
_FOOTNOTE = re.compile(r"(?i)[#*]|\(?\d+ (rows|records)|(source|notes?|page|end of|\w+ed)\b.* ")


def table_in_grid(file_name: str, grid: pl.DataFrame, stored: pl.DataFrame | None = None) -> Table:
    """The table in `grid`, which starts at row 1. `stored` has the same cells' stored numbers."""
    grid = trimmed(grid)
    if all(column.null_count() == len(grid) for column in grid):
        raise refuse(file_name, "the file is empty", "Export it again, with a row of column names")
    at = grid.select(pl.any_horizontal(pl.all().is_not_null())).to_series().arg_true()
    header_index = _header_index(grid[at.head(_HEADER_SEARCH_ROWS)].rows())
    header_row = int(at[header_index]) + 1
    header = grid.row(header_row - 1)
    at = at.slice(header_index + 1)
    notes = [f"The column names are in row {header_row}."] if header_index else []
    body = grid[at]
    _check_later_headings(file_name, body, at, header)
    skipped = _not_data(body, at, header)
    if len(at) > 1 and _holds_units(units := grid.row(at[0]), grid.row(at[1])):
        header = tuple(
            " ".join(filter(None, two)) or None for two in zip(header, units, strict=True)
        )
        notes.append(f"Row {at[0] + 1} continues the column names, with their units.")
        at, skipped = at.slice(1), skipped.slice(1)
    if skipped.any():
        notes.append(f"Skipped as totals, notes or headings: row {listed(at.filter(skipped) + 1)}.")
    at = at.filter(~skipped)
    body = grid[at]
    renamed = [
        pl.col(column).alias(name)
        for column, name, heading in zip(grid.columns, distinct_names(header), header, strict=True)
        if heading is not None or body[column].null_count() < len(body)
    ]
    return Table(
        file_name,
        cells=body.select(renamed),
        rows=(at.cast(pl.Int64) + 1).alias("row"),
        stored_numbers=pl.DataFrame() if stored is None else stored[at].select(renamed),
        notes=tuple(notes),
    )


def _header_index(rows: list[tuple[str | None, ...]]) -> int:
    """The first row of names that spans most of the table, unless the next one spans more."""
    texts = [[cell for cell in row if cell is not None] for row in rows]
    widths = [len(row) for row in texts]
    widest = widths.index(max(widths))
    for index in range(widest + 1):
        if 2 * widths[index] > widths[widest] and _could_be_names(texts[index]):
            while (
                index < widest
                and widths[index + 1] > widths[index]
                and not any(map(_VALUE.fullmatch, texts[index + 1]))
            ):
                index += 1
            return index
    return next(index for index, width in enumerate(widths) if 2 * width > widths[widest])


def _could_be_names(cells: list[str]) -> bool:
    if cells[0].endswith(":") or cells[0].startswith("# "):
        return False
    return all(_YEAR.fullmatch(cell) or not _VALUE.fullmatch(cell) for cell in cells)


def _holds_units(row: tuple[str | None, ...], below: tuple[str | None, ...]) -> bool:
    """Whether a row has no number of its own, and a unit above a number."""
    if any(cell and _VALUE.fullmatch(cell) and not _RANGE.fullmatch(cell) for cell in row):
        return False
    return any(
        _UNIT.fullmatch(cell or "") and _VALUE.fullmatch(number or "")
        for cell, number in zip(row, below, strict=True)
    )


def _check_later_headings(
    file_name: str, body: pl.DataFrame, at: pl.Series, header: tuple[str | None, ...]
) -> None:
    """Refuse a second table whose columns are in another order than the first's."""
    names = [name for name in header if name and not _VALUE.fullmatch(name)]
    starts_with_name = pl.coalesce(pl.all()).is_in(names).fill_null(False)
    for index in body.select(starts_with_name).to_series().arg_true().head(_HEADER_SEARCH_ROWS):
        row = body.row(index)
        moved = [cell for cell, name in zip(row, header, strict=True) if cell != name]
        if set(moved) & set(names) and len(set(row) & set(names)) > max(1, len(names) / 2):
            problem = "the column names come again, in another order"
            remedy = "Put each table's columns in the same order, or each table in its own file"
            raise refuse(f"{file_name}, row {at[index] + 1}", problem, remedy)


def _not_data(body: pl.DataFrame, at: pl.Series, header: tuple[str | None, ...]) -> pl.Series:
    """Marks totals, headings repeated on each printed page, and the notes under the table."""
    repeats_header = pl.all_horizontal(
        pl.col(column).eq_missing(name) for column, name in zip(body.columns, header, strict=True)
    )
    is_total = pl.coalesce(pl.all()).str.contains(_TOTAL)
    skipped = body.select(repeats_header | is_total).to_series()
    width = sum(name is not None for name in header)
    for index in range(len(body) - 1, max(0, len(body) - _FOOTER_SEARCH_ROWS), -1):
        if not skipped[index]:
            above = body.row(index - 1)
            if not _is_footer(body.row(index), above, width, at[index] - at[index - 1] > 1):
                break
            skipped[index] = True
    return skipped


def _is_footer(
    row: tuple[str | None, ...], above: tuple[str | None, ...], width: int, after_gap: bool
) -> bool:
    cells = [cell for cell in row if cell is not None]
    if len(cells) == 1 and width > 1:
        return bool(_FOOTNOTE.match(cells[0])) or (after_gap and " " in cells[0])
    sparser = len(cells) < sum(cell is not None for cell in above)
    labelled = _SUMMARY.fullmatch(cells[0].rstrip(":")) or (sparser and _SUMMARY.search(cells[0]))
    return bool(labelled) and all(map(_VALUE.fullmatch, cells[1:]))
