"""CSV files that a spreadsheet opens safely."""

import csv
import io
from pathlib import Path
from typing import IO, Any

import polars as pl

_FORMULA_START = r"^[=+\-@\t\r]"
_PLAIN_NUMBER = r"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?$"
_DECIMALS = 6
_ROWS_A_CHUNK = 100_000


def write_csv(table: pl.DataFrame, path: Path) -> None:
    """Comma-separated UTF-8, in which no text can run as a formula."""
    header = io.StringIO()
    # With this line end, the writer quotes a name that holds either of its characters.
    csv.writer(header, lineterminator="\r\n").writerow(_as_text(pl.Series(table.columns)))
    with path.open("wb") as file:
        file.write(f"{header.getvalue()[:-2]}\n".encode())
        for rows in table.iter_slices(_ROWS_A_CHUNK):
            # Columns go by position: a user's name may read as a pattern, or clash once marked.
            cells = [_cells(column.alias(str(i))) for i, column in enumerate(rows.get_columns())]
            write_lines(pl.DataFrame(cells), file, float_scientific=False)


def write_lines(table: pl.DataFrame, file: IO[bytes], **options: Any) -> None:
    """The rows alone, with polars' CSV `options`."""
    relay: Any = _Relay(file)
    table.write_csv(relay, include_header=False, **options)
    if relay.failure:
        raise relay.failure


class _Relay:
    """Python writes the file, since polars does not say which failure of the disk it met."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.failure: Exception | None = None

    def write(self, piece: bytes) -> int:
        if not self.failure:
            try:
                self._file.write(piece)
            except Exception as error:
                self.failure = error
        return len(piece)

    def flush(self) -> None:
        """Closing the file does that."""


def _cells(column: pl.Series) -> pl.Series:
    if column.dtype.is_float():
        return column.fill_nan(None).round(_DECIMALS)
    return column if column.dtype.is_numeric() else _as_text(column.cast(pl.String))


def _as_text(texts: pl.Series) -> pl.Series:
    if not texts.str.contains(_FORMULA_START).any():
        return texts
    text = pl.col("text")
    risky = text.str.contains(_FORMULA_START) & ~text.str.contains(_PLAIN_NUMBER)
    marked = pl.when(risky).then("'" + text).otherwise(text)
    return texts.to_frame("text").select(marked.alias(texts.name)).to_series()
