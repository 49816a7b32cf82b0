"""One small, made-up inventory, and ways to save it."""

import csv
import io
import json

import numpy as np
import pyogrio.raw
import pyproj
import shapely
import xlsxwriter

HEADER = ["Section ID", "Street", "District", "Length (ft)", "Width (ft)", "PCI", "AADT", "Year"]
ROWS = [
    ["007", "Peña Blvd", "North", 1250.5, 24, 71.5, 12500, 2023],
    ["012", "Main St, East", "North", 830, 30.5, 45, 800, 2024],
    ["A-13", "O'Neil Ave", "South", 2640, 36, 88.25, 4300, 2022],
    ["14", "Café Row", "South", 415.25, 22, 23, 150, 2023],
]
# By hand: nine square feet to the yard, and 5,280 feet to the mile.
SECTIONS = [
    (name, street, district, feet / 5280, feet * width / 9, pci, aadt, year)
    for name, street, district, feet, width, pci, aadt, year in ROWS
]


def figures(inventory):
    names = ("id", "street", "district", "length", "area", "condition", "aadt", "survey_year")
    return inventory.sections.select(names).rows()


def delimited(rows=(HEADER, *ROWS), **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def workbook(**sheets):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return data.getvalue()


def lines_in_degrees():
    """Lines in Madison, each as long on the ellipsoid as its row says, by pyproj."""
    starts = [(-89.4 + index / 100, 43.07) for index in range(len(ROWS))]
    forward = pyproj.Geod(ellps="WGS84").fwd
    return [
        [start, forward(*start, 30, row[3] * 0.3048)[:2]]
        for start, row in zip(starts, ROWS, strict=True)
    ]


def geojson(**members):
    features = [
        {
            "type": "Feature",
            "properties": dict(zip(HEADER, row, strict=True)),
            "geometry": {"type": "LineString", "coordinates": line},
        }
        for row, line in zip(ROWS, lines_in_degrees(), strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", **members, "features": features})


def write_layer(path, crs, layer="roads"):
    """The rows in a projected layer, with no column of length."""
    project = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform
    lines = shapely.transform(shapely.linestrings(lines_in_degrees()), project, interleaved=False)
    columns = {"id": 0, "street": 1, "district": 2, "width_ft": 4, "pci": 5, "aadt": 6, "year": 7}
    fields = [
        np.array([row[at] for row in ROWS], dtype=object if at < 3 else float)
        for at in columns.values()
    ]
    options = {"layer": layer, "crs": crs, "geometry_type": "LineString"}
    options |= {"driver": "OpenFileGDB"} if path.suffix == ".gdb" else {}
    pyogrio.raw.write(str(path), shapely.to_wkb(lines), fields, list(columns), **options)
    return path
