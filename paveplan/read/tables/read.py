"""Recognising a file's format from its content, and handing it to that format's reader."""

import errno
import lzma
import re
import zlib
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import BadZipFile, ZipFile

from deterioration.errors import InputError, refuse
from paveplan.base.faults import setting, shown
from paveplan.read.tables import limits
from paveplan.read.tables.archive import unpack_table
from paveplan.read.tables.delimited import read_delimited
from paveplan.read.tables.encoding import code_page_note, decode
from paveplan.read.tables.table import Table

_ZIP = b"PK\x03\x04"
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_SHAPEFILE = b"\x00\x00\x27\x0a"
_GEOPACKAGE = b"SQLite format 3\x00"
_WKT = r"(?i)^(?:MULTI)?(?:LINESTRING|POLYGON)(?: ?[ZM]+)? ?\("
_DECIMAL_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
# zipfile raises RuntimeError for a password, and ValueError for a bad offset or name.
_ARCHIVE_ERRORS = (BadZipFile, EOFError, RuntimeError, ValueError, zlib.error, lzma.LZMAError)


@dataclass(frozen=True)
class _Request:
    file_name: str
    sheet: str | None
    layer: str | None
    encoding: str | None
    crs: str | None


def read_table(
    path: Path | str,
    *,
    sheet: str | None = None,
    layer: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    crs: str | None = None,
) -> Table:
    """Read delimited text, a workbook, GeoJSON, a shapefile or a GeoPackage, zipped or not.

    An option that does not apply to the file's format is ignored. The table may have no rows.
    """
    path = Path(path)
    if decimal is not None and decimal not in _DECIMAL_MARKS:
        remedy = f"Give a point or a comma, {setting('decimal', ',')}"
        raise refuse(path.name, f"{shown(decimal)} is not a decimal mark", remedy)
    request = _Request(path.name, sheet, layer, encoding, crs)
    try:
        if not path.is_file():
            problem = "this is a folder" if path.is_dir() else "there is no such file"
            raise refuse(str(path), problem, "Give the path of the file that holds the table")
        table = _read_file(_main_file(path), request, may_unpack=True)
    except OSError as error:
        if error.errno in _NO_ROOM:
            problem = "the disk of the temporary folder, where it is unpacked, is full"
            raise refuse(str(path), problem, "Free some space") from None
        problem = f"the file cannot be read ({error.strerror or error})"
        raise refuse(str(path), problem, "Close it in other programs, or copy it again") from None
    return replace(table, decimal=_DECIMAL_MARKS.get(decimal or ""))


def _main_file(path: Path) -> Path:
    """The .shp of a shapefile, whichever of its parts was named."""
    if path.suffix.lower() in (".dbf", ".shx", ".prj", ".cpg"):
        return next(filter(Path.is_file, map(path.with_suffix, (".shp", ".SHP"))), path)
    return path


def _read_file(path: Path, request: _Request, *, may_unpack: bool) -> Table:
    limits.check_file_size(request.file_name, path.stat().st_size)
    with path.open("rb") as stream:
        head = stream.read(len(_GEOPACKAGE))
    if head.startswith(_ZIP):
        return _read_zip(path, request, may_unpack=may_unpack)
    if head.startswith(_OLD_WORKBOOK):
        return _read_workbook(path, request)
    if head.startswith((_SHAPEFILE, _GEOPACKAGE)):
        from paveplan.read.tables.gis import read_layer

        layer, encoding = (request.layer, None) if head == _GEOPACKAGE else (None, request.encoding)
        return read_layer(request.file_name, str(path.resolve()), layer, encoding, request.crs)
    return _read_text(path, request)


def _read_zip(path: Path, request: _Request, *, may_unpack: bool) -> Table:
    with TemporaryDirectory() as folder:
        try:
            with ZipFile(path) as archive:
                limits.check_archive(request.file_name, archive)
                if "xl/workbook.xml" in archive.namelist():
                    from paveplan.read.tables.workbook import check_extents

                    check_extents(request.file_name, archive)
                    return _read_workbook(path, request)
                if not may_unpack:
                    raise BadZipFile("one zip file inside another")
                inner = unpack_table(request.file_name, archive, request.layer, Path(folder))
        except InputError:
            raise
        except _ARCHIVE_ERRORS as error:
            problem = f"the file cannot be unpacked ({shown(error)})"
            remedy = "Save or download it again, without a password"
            raise refuse(request.file_name, problem, remedy) from None
        return _read_file(inner, request, may_unpack=False)


def _read_workbook(path: Path, request: _Request) -> Table:
    from paveplan.read.tables.workbook import read_workbook

    return read_workbook(request.file_name, path.read_bytes(), request.sheet)


def _read_text(path: Path, request: _Request) -> Table:
    text, code_page = decode(request.file_name, path.read_bytes(), request.encoding)
    if re.match(r'\s*(\{\s*["}]|\[\s*\{)', text):
        from paveplan.read.tables.gis import read_geojson

        table = read_geojson(request.file_name, text, request.crs)
    else:
        table = _with_wkt_shapes(read_delimited(request.file_name, text), request.crs)
    if code_page is None:
        return table
    return replace(table, encoding=code_page, notes=(code_page_note(text, code_page), *table.notes))


def _with_wkt_shapes(table: Table, crs: str | None) -> Table:
    """Open-data portals and QGIS export a layer to CSV with its shapes in a column."""
    for column in table.cells:
        if column.head(20).str.contains(_WKT).any():
            from paveplan.read.tables import gis, shapes

            table = replace(table, cells=table.cells.drop(column.name))
            return gis.with_shapes(table, shapes.from_wkt(column), crs)
    return table
