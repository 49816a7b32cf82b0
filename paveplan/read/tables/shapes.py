"""Shapes: bringing them to longitude and latitude, and measuring them on the ellipsoid."""

from typing import Any, TypeAlias

import numpy as np
import polars as pl
import pyproj
import shapely
from numpy.typing import NDArray

from deterioration.arrays import Bools, Floats
from deterioration.errors import refuse
from paveplan.base.faults import setting, shown

Shapes: TypeAlias = NDArray[Any]

_WGS84 = "EPSG:4326"
_EQUAL_AREA = "EPSG:6933"
_CRS_REMEDY = f"Name the coordinate system by its EPSG code, {setting('crs', 'EPSG:2230')}"


def from_wkt(text: pl.Series) -> Shapes:
    return np.asarray(shapely.from_wkt(text.to_numpy(), on_invalid="ignore"))


def from_wkb(binary: Shapes) -> Shapes:
    return np.asarray(shapely.from_wkb(binary, on_invalid="ignore"))


def in_degrees(file_name: str, shapes: Shapes, crs: str | None) -> pl.Series | None:
    """WKB in WGS 84, null for a missing or stray shape. Without a `crs`, degrees are expected."""
    present = ~(shapely.is_missing(shapes) | shapely.is_empty(shapes))
    if not present.any():
        return None
    try:
        moved = _transformed(shapes, crs or _WGS84, _WGS84)
    except (pyproj.exceptions.ProjError, shapely.errors.GEOSException):
        problem = f"{shown(crs)} is not a coordinate system that these shapes can be in"
        raise refuse(file_name, problem, _CRS_REMEDY) from None
    on_earth = (np.abs(shapely.bounds(moved)) <= (180, 90, 180, 90)).all(axis=1)
    if on_earth.sum() <= present.sum() / 2:
        x, y = shapely.get_coordinates(shapes[present & ~on_earth])[0]
        system = "longitude and latitude" if crs in (None, _WGS84) else f"in {shown(crs)}"
        raise refuse(
            file_name, f"coordinates such as {x:.0f}, {y:.0f} are not {system}", _CRS_REMEDY
        )
    binary = shapely.to_wkb(_only(moved, on_earth))
    return pl.Series("geometry", binary.tolist(), pl.Binary)


def measure(geometry: pl.Series) -> tuple[Floats, Floats]:
    """Each line's length in metres and each polygon's area in square metres; otherwise zero."""
    shapes = from_wkb(geometry.to_numpy())
    dimensions = shapely.get_dimensions(shapes)
    # Parts are measured one by one, so that the gaps between them do not count.
    parts, owner = shapely.get_parts(_only(shapes, dimensions == 1), return_index=True)
    points, part = shapely.get_coordinates(parts, return_index=True)
    joined = part[1:] == part[:-1]
    steps_m = pyproj.Geod(ellps="WGS84").inv(*points[:-1][joined].T, *points[1:][joined].T)[2]
    length_m = np.bincount(owner[part[1:][joined]], steps_m, minlength=len(shapes))
    polygons = _transformed(_only(shapes, dimensions == 2), _WGS84, _EQUAL_AREA)
    return length_m.astype(np.float64), np.nan_to_num(shapely.area(polygons))


def _only(shapes: Shapes, kept: Bools) -> Shapes:
    return np.where(kept, shapes, np.array(None))


def _transformed(shapes: Shapes, source: str, target: str) -> Shapes:
    transformer = pyproj.Transformer.from_crs(source, target, always_xy=True)
    return np.asarray(shapely.transform(shapes, transformer.transform, interleaved=False))
