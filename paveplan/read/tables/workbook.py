"""One sheet of an Excel workbook."""

from dataclasses import replace
from zipfile import ZipFile

import fastexcel
import polars as pl

from deterioration.errors import refuse
from paveplan.base.faults import shown
from paveplan.read.tables import limits
from paveplan.read.tables.grid import table_in_grid
from paveplan.read.tables.merged import column_number, merged_ranges, with_merged_labels
from paveplan.read.tables.names import named_part, only_part
from paveplan.read.tables.table import Table

_SCAN_BYTES = 16_000_000
_CELL_WITH_VALUE = r"""<(?:\w+:)?c\s(?:[^>]*\s)?r=["'][A-Za-z]+[0-9]+["'](?:[^>]*[^>/])?>"""


def read_workbook(file_name: str, data: bytes, sheet: str | None) -> Table:
    try:
        # Given bytes, the reader goes by their content and not by the file's extension.
        workbook = fastexcel.read_excel(data)
        name = _sheet_name(file_name, workbook, sheet)
        sheets = [
            workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes=kind)
            for kind in ("string", "float", "boolean")
        ]
        text, numbers, is_number = (each.to_polars() for each in sheets)
    except (fastexcel.FastExcelError, pl.exceptions.PanicException) as error:
        problem = f"the workbook cannot be read ({shown(str(error).splitlines()[0])})"
        remedy = "Open it in Excel, remove any password, and save it as XLSX"
        raise refuse(file_name, problem, remedy) from None
    # Text that looks like a number converts to a float too, but never to a boolean.
    stored = pl.DataFrame(
        column.set(is_number[column.name].is_null() | ~column.is_finite().fill_null(False), None)
        for column in numbers
    )
    places = [column.absolute_index for column in sheets[0].selected_columns]
    text = with_merged_labels(text, stored, places, merged_ranges(data, name))
    table = table_in_grid(f"{file_name}, sheet {shown(name)}", text, stored)
    notes = (f"The table is on sheet {shown(name)}.",) if len(workbook.sheet_names) > 1 else ()
    return replace(table, file_name=file_name, sheet=name, notes=notes + table.notes)


def _sheet_name(file_name: str, workbook: fastexcel.ExcelReader, wanted: str | None) -> str:
    """The sheet asked for, or the only visible one that is more than a cover or a note."""
    if wanted is not None:
        return named_part(file_name, "sheet", wanted, workbook.sheet_names)
    if len(workbook.sheet_names) == 1:
        return workbook.sheet_names[0]
    sizes = {}
    for name in workbook.sheet_names:
        try:
            sheet = workbook.load_sheet(name, header_row=None, dtypes="string")
        except fastexcel.FastExcelError:
            continue  # a chart on a sheet of its own
        if sheet.visible == "visible" and sheet.height > 1 and sheet.width > 1:
            sizes[name] = sheet.height * sheet.width
    return only_part(file_name, "sheet", sizes)


def check_extents(file_name: str, archive: ZipFile) -> None:
    """Check each sheet's extent, since fastexcel allocates the whole rectangle of its values."""
    for member in archive.namelist():
        if "sheet" not in member.lower() or not member.lower().endswith(".xml"):
            continue
        rows = columns = cells = 0
        with archive.open(member) as stream:
            carried = b""
            while block := stream.read(_SCAN_BYTES):
                last_row, last_column, count = _extent((carried + block).decode("latin-1"))
                rows, columns = max(rows, last_row), max(columns, last_column)
                cells += count
                limits.check_shape(file_name, rows, columns)
                carried = block[-1000:]
        limits.check_spread(file_name, rows, columns, cells)


def _extent(xml: str) -> tuple[int, int, int]:
    """The last row and column that have a value, and the number of values."""
    tags = pl.Series([xml]).str.extract_all(_CELL_WITH_VALUE)[0]
    references = tags.str.extract(r"""\sr=["'](\w+)""").str.to_uppercase()
    rows = references.str.strip_chars_start("ABCDEFGHIJKLMNOPQRSTUVWXYZ").str.head(15)
    columns = references.str.strip_chars_end("0123456789").drop_nulls().unique()
    last_row = rows.cast(pl.Int64, strict=False).drop_nulls().to_numpy().max(initial=0)
    return int(last_row), max(map(column_number, columns), default=0), len(tags)
