"""A workbook's merged cells, which fastexcel reads as one value above blanks."""

import io
import re
from collections.abc import Iterable
from xml.etree.ElementTree import ParseError, fromstring
from zipfile import BadZipFile, ZipFile

import numpy as np
import polars as pl

_SCAN_BYTES = 16_000_000
_OVERLAP_BYTES = 100
_DOWN_A_COLUMN = re.compile(rb"""mergeCell ref=["']([A-Z]{1,3})([0-9]{1,7}):\1([0-9]{1,7})["']""")


def merged_ranges(data: bytes, sheet: str) -> list[tuple[int, int, int]]:
    """The column, first row and last row of each merge down one column, counted from 0."""
    found: set[tuple[bytes, bytes, bytes]] = set()
    try:
        with ZipFile(io.BytesIO(data)) as archive, archive.open(_part(archive, sheet)) as stream:
            carried = b""
            while block := stream.read(_SCAN_BYTES):
                found.update(_DOWN_A_COLUMN.findall(carried + block))
                carried = block[-_OVERLAP_BYTES:]
    except (BadZipFile, KeyError, ParseError):
        return []  # the old XLS format, which is no zip file
    return sorted((column_number(c.decode()) - 1, int(a) - 1, int(b) - 1) for c, a, b in found)


def with_merged_labels(
    text: pl.DataFrame,
    stored: pl.DataFrame,
    places: list[int],
    ranges: Iterable[tuple[int, int, int]],
) -> pl.DataFrame:
    """Copy a label that is merged down several rows into each of those rows.

    A merged number may be a sum, so it is not copied. `places` are the columns' sheet positions.
    """
    sources: dict[str, np.ndarray] = {}
    names = dict(zip(places, text.columns, strict=True))
    for place, first, last in ranges:
        name = names.get(place)
        if name and 0 <= first < len(text) and stored[name][first] is None:
            if name not in sources:
                sources[name] = np.arange(len(text))
            sources[name][first : last + 1] = first
    if not sources:
        return text
    # Headings are merged too, but have no numbers beside them.
    is_data = stored.select(pl.any_horizontal(pl.all().is_not_null())).to_series().to_numpy()
    return text.with_columns(
        text[name].gather(np.where(is_data & is_data[rows], rows, np.arange(len(text))))
        for name, rows in sources.items()
    )


def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[:8][::-1]))


def _part(archive: ZipFile, sheet: str) -> str:
    """The name of the sheet's file in the archive."""
    sheets = fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    keys = {each.get("name"): each.attrib for each in sheets}[sheet]
    wanted = [value for key, value in keys.items() if key.endswith("}id")]
    target = next((link.get("Target", "") for link in links if link.get("Id") in wanted), "")
    return target[1:] if target.startswith("/") else f"xl/{target}"
