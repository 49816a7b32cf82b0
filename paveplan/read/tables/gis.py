"""One layer of a GeoJSON file, shapefile or GeoPackage."""

import json
import re
import warnings
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import polars as pl
import pyogrio
from numpy.typing import NDArray
from pyogrio.errors import DataLayerError, DataSourceError

from deterioration.errors import InputError, refuse
from paveplan.base.faults import setting, shown
from paveplan.read.tables import limits, shapes
from paveplan.read.tables.names import named_part, only_part
from paveplan.read.tables.numbers import number_text
from paveplan.read.tables.table import Table, distinct_names, trimmed

_DEGREES_NOTE = "The file names no coordinate system; its shapes were read as longitude, latitude."
# GDAL would fetch a coordinate system that is given as a link.
_LINKED_CRS = re.compile(r'(?i)"crs"\s*:\s*\{(?:[^{}]|\{[^{}]*\})*?"type"\s*:\s*"(?:link|url)')


def read_geojson(file_name: str, text: str, crs: str | None) -> Table:
    if _LINKED_CRS.search(text):
        remedy = f"Delete its crs member, and name the system {setting('crs', 'EPSG:2230')}"
        raise refuse(file_name, "its coordinate system is a link, which is not followed", remedy)
    with TemporaryDirectory() as folder:
        path = Path(folder) / "features.geojson"
        path.write_text(text.strip(), encoding="utf-8", errors="replace")
        # The prefix keeps GDAL from trying its other formats, some of which name remote data.
        table = read_layer(file_name, f"GeoJSON:{path}", None, None, crs)
    if text.count('"geometry"') > len(table):
        _check_feature_types(table, text)
    return table


def _check_feature_types(table: Table, text: str) -> None:
    """Refuse a feature whose type is misspelled, which GDAL would skip silently."""
    try:
        outline = json.loads(
            text, strict=False, object_hook=lambda d: d.get("features", d.get("type"))
        )
    except (ValueError, RecursionError):
        return  # GDAL forgives more, such as a trailing comma
    if isinstance(outline, list) and len(outline) > len(table):
        for number, kind in enumerate(outline, 1):
            if kind != "Feature":
                problem = f'its type is "{shown(kind or "")}"'
                raise refuse(table.place(number), problem, 'Write "type": "Feature"')


def read_layer(
    file_name: str, source: str, layer: str | None, encoding: str | None, crs: str | None
) -> Table:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL remarks on things that do not matter here
            name = _layer_name(file_name, source, layer)
            meta, _, binary, fields = pyogrio.raw.read(
                source, layer=name, encoding=encoding, force_2d=True, datetime_as_string=True
            )
    except InputError:
        raise
    except UnboundLocalError:  # how pyogrio fails on a .prj that is not UTF-8
        remedy = f"Delete its .prj file, and name the system {setting('crs', 'EPSG:2230')}"
        raise refuse(file_name, "its coordinate system cannot be read", remedy) from None
    except (UnicodeError, LookupError):
        remedy = f"Name it {setting('encoding', 'cp1252')}"
        raise refuse(file_name, "the layer's text is in another encoding", remedy) from None
    except (DataSourceError, DataLayerError, ValueError) as error:
        cause = shown(str(error).replace(source, file_name))
        remedy = "Export it again from your GIS, as GeoJSON, a shapefile or a GeoPackage"
        raise refuse(file_name, f"the layer cannot be read ({cause})", remedy) from None
    if not len(fields):
        remedy = "Export it with its attributes; a shapefile keeps those in its .dbf file"
        raise refuse(file_name, "the layer has no columns", remedy)
    table = _attributes(file_name, name, list(map(_column, distinct_names(meta["fields"]), fields)))
    if binary is None:
        return table
    return with_shapes(table, shapes.from_wkb(binary), crs or meta["crs"])


def with_shapes(table: Table, found: shapes.Shapes, crs: str | None) -> Table:
    geometry = shapes.in_degrees(table.file_name, found, crs)
    notes = [_DEGREES_NOTE] if geometry is not None and crs is None else []
    if lacking := (len(table) if geometry is None else geometry.null_count()):
        notes.append(f"There is no usable shape in {lacking:,} of {len(table):,} rows.")
    return replace(table, geometry=geometry, notes=(*table.notes, *notes))


def _layer_name(file_name: str, source: str, wanted: str | None) -> str:
    layers = dict(pyogrio.list_layers(source).tolist())
    if wanted is not None:
        names = [named_part(file_name, "layer", wanted, list(layers))]
    else:
        # A GeoPackage also keeps styles and look-ups, in layers without shapes.
        names = [name for name, shape in layers.items() if shape] or list(layers)
    if source.startswith("GeoJSON:"):
        return str(names[0])  # bounded by the file's size, and slow to count
    sizes = {}
    for name in names:
        info = pyogrio.read_info(source, layer=name)
        limits.check_shape(file_name, info["features"], len(info["fields"]))
        sizes[name] = info["features"]
    return only_part(file_name, "layer", sizes)


def _column(name: str, values: NDArray[Any]) -> pl.Series:
    if values.dtype.kind in "iu":
        return pl.Series(name, values)
    if values.dtype.kind == "f":
        numbers = pl.Series(name, values)
        return numbers.set(~numbers.is_finite(), None)
    return pl.Series(name, [None if value is None else str(value) for value in values], pl.String)


def _attributes(file_name: str, layer: str, columns: list[pl.Series]) -> Table:
    cells = trimmed(pl.DataFrame([number_text(c) if c.dtype.is_numeric() else c for c in columns]))
    # By way of the text, so that a single-precision 0.1 stays 0.1.
    stored = [cells[c.name].cast(pl.Float64) for c in columns if c.dtype.is_numeric()]
    rows = pl.int_range(1, len(cells) + 1, eager=True).alias("row")
    return Table(file_name, cells, rows, pl.DataFrame(stored), layer=layer)
