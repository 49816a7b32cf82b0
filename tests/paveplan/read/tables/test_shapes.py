"""Lengths and areas come from plane geometry, or from pyproj's geodesics."""

import math
import struct

import polars as pl
import pyproj
import pytest
import shapely

from paveplan.read.tables import read_table, shapes
from tests.paveplan.read import roads

LINES = shapely.linestrings(roads.lines_in_degrees())
METRES = [row[3] * 0.3048 for row in roads.ROWS]
TO_UTM = pyproj.Transformer.from_crs(4326, 32616, always_xy=True).transform
PROJECTED = shapely.set_srid(shapely.transform(LINES, TO_UTM, interleaved=False), 32616)
CELLS = {
    "ewkt": [f"SRID=32616;{line.wkt}" for line in PROJECTED],
    "wkb": shapely.to_wkb(LINES, hex=True),
    "big-endian wkb": shapely.to_wkb(LINES, hex=True, byte_order=0),
    "ewkb": shapely.to_wkb(PROJECTED, hex=True, include_srid=True),
    "bytea": [f"\\x{line.wkb.hex()}" for line in LINES],
    "geojson": shapely.to_geojson(LINES),
}
ARC = "CIRCULARSTRING (1000 0, 1100 100, 1200 0)"


@pytest.mark.parametrize("save", [roads.delimited, lambda rows: roads.workbook(Roads=rows)])
@pytest.mark.parametrize("form", CELLS)
def test_shapes_in_cells(saved, form, save):
    table = read_table(saved(save([["pci", "geom"], *([50, cell] for cell in CELLS[form])])))
    assert table.columns == ["pci", "geom"]
    assert shapes.measure(table.geometry)[0] == pytest.approx(METRES, rel=1e-6)


def test_shapes_that_cannot_be_placed_do_not_refuse_a_table(saved):
    path = saved(roads.delimited([["pci", "geom"], *([50, line.wkb_hex] for line in PROJECTED)]))
    table = read_table(path)
    assert table.geometry is None
    assert "--crs" in table.warnings[0]
    placed = read_table(path, crs="EPSG:32616")
    assert shapes.measure(placed.geometry)[0] == pytest.approx(METRES, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "length", "area"),
    [
        (ARC, 100 * math.pi, 0),
        ("CIRCULARSTRING Z (1200 0 5, 1100 100 5, 1100 -100 5)", 150 * math.pi, 0),
        ("circularstring(1100 -100,1100 100,1200 0)", 150 * math.pi, 0),
        ("CIRCULARSTRING (1000 0, 1100 0, 1200 0)", 200, 0),
        (f"COMPOUNDCURVE ({ARC}, (1200 0, 1250 0))", 100 * math.pi + 50, 0),
        (f"MULTICURVE ((0 0, 0 30), {ARC})", 100 * math.pi + 30, 0),
        ("CURVEPOLYGON (CIRCULARSTRING (1000 0, 1200 0, 1000 0))", 200 * math.pi, 1e4 * math.pi),
        (
            f"MULTISURFACE (CURVEPOLYGON (COMPOUNDCURVE ({ARC}, (1200 0, 1000 0))), "
            "((0 0, 3 0, 3 4, 0 0)))",
            100 * math.pi + 212,
            5e3 * math.pi + 6,
        ),
    ],
)
def test_curves_keep_their_length_and_area(text, length, area):
    (shape,) = shapes.from_wkt(pl.Series([text]))
    assert (shape.length, shape.area) == pytest.approx((length, area), rel=3e-4)


def test_a_curve_in_wkb_keeps_its_length_and_its_system():
    arc = struct.pack("<BII6d", 1, 8, 3, 1000, 0, 1100, 100, 1200, 0)
    curve = struct.pack("<BIII", 1, 0x20000000 | 11, 32616, 1) + arc
    found = shapes.from_hex(pl.Series([curve.hex(), curve.hex()[:-16], None]))
    assert found[0].length == pytest.approx(100 * math.pi, rel=1e-4)
    assert found[1] is None
    assert shapes.stated_crs("", found) == "EPSG:32616"


def test_an_arc_in_degrees_is_round_on_the_ground():
    points = (pyproj.Geod(ellps="WGS84").fwd(-93, 55, bearing, 100) for bearing in (180, 90, 0))
    text = f"CIRCULARSTRING ({', '.join(f'{x} {y}' for x, y, _ in points)})"
    geometry = shapes.in_degrees("", shapes.from_wkt(pl.Series([text])), None)
    assert shapes.measure(geometry)[0] == pytest.approx([100 * math.pi], rel=2e-3)


def test_gaps_and_points_in_a_collection_have_no_length():
    parts = [shapely.multilinestrings(LINES[:2]), shapely.multipoints([(0, 0), (1, 1)])]
    nested = shapely.geometrycollections([shapely.geometrycollections(parts), LINES[2]])
    assert shapes.measure(pl.Series([nested.wkb]))[0] == pytest.approx([sum(METRES[:3])])
