"""GIS layers give the rows of roads.py, with their own ids and text, or a refusal."""

import json
import shutil
import struct
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pyogrio.raw
import pytest
import shapely

from paveplan.read.tables import read_table, shapes
from tests.paveplan.read import roads

IDS = [row[0] for row in roads.ROWS]
METRES = [row[3] * 0.3048 for row in roads.ROWS]


def assert_roads(table, id_column="id"):
    assert table.cells[id_column].to_list() == IDS
    assert shapes.measure(table.geometry)[0] == pytest.approx(METRES, rel=1e-6)


def with_ids(ids):
    layer = json.loads(roads.geojson())
    for feature, id_ in zip(layer["features"], ids, strict=True):
        feature |= {} if id_ is None else {"id": id_}
    return json.dumps(layer)


def esri_json(**members):
    features = [
        {"attributes": {"id": id_}, "geometry": {"paths": [line]}}
        for id_, line in zip(IDS, roads.lines_in_degrees(), strict=True)
    ]
    kind = {"geometryType": "esriGeometryPolyline", "spatialReference": {"wkid": 4326}}
    return json.dumps({**kind, **members, "features": features})


def write_streets(path, names, encoding):
    """A shapefile that does not say how its text is encoded."""
    lines = shapely.to_wkb(shapely.linestrings(roads.lines_in_degrees()))[: len(names)]
    options = {"geometry_type": "LineString", "crs": "EPSG:4326", "encoding": encoding}
    pyogrio.raw.write(str(path), lines, [np.array(names, dtype=object)], ["street"], **options)
    path.with_suffix(".cpg").unlink()
    return path


def test_feature_ids_are_keys(saved):
    table = read_table(saved(with_ids([950, 704, 0, 712])))
    assert table.with_keys().cells["feature_id"].to_list() == ["950", "704", "0", "712"]
    assert_roads(table, "Section ID")


@pytest.mark.parametrize("ids", [[None] * 4, [5, 5, 6, 7], [5, None, 6, 7]])
def test_ids_that_gdal_makes_up_are_not_keys(saved, ids):
    assert read_table(saved(with_ids(ids))).keys is None


def test_text_that_looks_like_a_date_stays_as_it_is(saved):
    text = roads.geojson().replace('"North"', '"12-03-04"').replace('"South"', '"03/05/25"')
    assert set(read_table(saved(text)).cells["District"]) == {"12-03-04", "03/05/25"}


def test_esri_json(saved):
    assert_roads(read_table(saved(esri_json())))


def test_json_that_gdal_forgives_is_still_read(saved):
    text = roads.geojson().replace("71.5", "071.50").replace("2024}", "nan,}")
    table = read_table(saved(text.replace("Main St, East", "a,} // 007")))
    assert table.cells.select("Street", "PCI").rows()[:2] == [
        ("Peña Blvd", "71.5"),
        ("a,} // 007", "45"),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (roads.geojson(exceededTransferLimit=True), "cut short at 4 features"),
        (roads.geojson(properties={"exceededTransferLimit": True}), "cut short at 4 features"),
        (roads.geojson(numberMatched=9), "cut short at 4 features"),
        (esri_json(exceededTransferLimit=True), "cut short at 4 features"),
        (roads.geojson()[:-90], "cut short"),
        (roads.geojson()[:-2], "cut short"),
        (roads.geojson() * 2, "line 1: the JSON cannot be read"),
        ('{"error": {"code": 499}}', "a server's error message"),
        ('[{"pci": 50}]', "neither GeoJSON nor Esri JSON"),
    ],
    ids=range(9),
)
def test_a_download_that_is_not_the_whole_layer(refusal, text, message):
    assert message in refusal(text)


@pytest.fixture
def server():
    """A server of our own on the loopback address: its URL, and the paths that it was asked for."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with HTTPServer(("127.0.0.1", 0), Handler) as httpd:
        threading.Thread(target=httpd.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{httpd.server_port}/roads.prj", asked
        httpd.shutdown()


@pytest.mark.parametrize("before", ['"features"', '"coordinates"'], ids=["layer", "shape"])
@pytest.mark.parametrize(
    "member",
    [
        '"crs": {"type": "link", "properties": {"href": "URL"}}',
        '"c\\u0072s": {"type": "\\u006cink", "properties": {"href": "URL"}}',
        '"CRS": {"properties": {"a": {"b": {}}, "url": "URL"}, "Type": "url"}',
        '"crs": {"type": "link", "properties": {"href": "URL"},}',
        '"crs": {"type": "link", "properties": {"href": "URL"}}, "crs": null',
        '"crs\\u0000": {"type": "Linked", "properties": {"href": "URL"}, "type": "name"}',
    ],
)
def test_a_linked_system_is_refused_however_it_is_spelled(refusal, server, member, before):
    url, asked = server
    text = roads.geojson().replace(before, f"{member.replace('URL', url)}, {before}", 1)
    assert "is a link, which is not followed" in refusal(text)
    assert not asked


def test_an_address_as_a_systems_name_is_not_opened(saved, server):
    url, asked = server
    table = read_table(saved(roads.geojson(crs={"type": "name", "properties": {"name": url}})))
    assert len(table) == 4
    assert not asked


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".gdb"])
@pytest.mark.parametrize(("folder", "stem"), [("Roads!2025", "a"), ("a;b", "c;d"), ("a", "!final")])
def test_a_path_is_taken_as_it_is(tmp_path, monkeypatch, suffix, folder, stem):
    made = tmp_path / "made"
    made.mkdir()
    roads.write_layer(made / f"roads{suffix}", "EPSG:32616")
    for part in list(made.iterdir()):
        part.rename(part.with_stem(stem))
    write_streets(made / "final.shp", ["Another"], "utf-8")
    monkeypatch.chdir(made.rename(tmp_path / folder))
    assert_roads(read_table(tmp_path / folder / f"{stem}{suffix}"))


def test_a_file_geodatabase_zipped_or_not(tmp_path):
    path = roads.write_layer(tmp_path / "city.gdb", "EPSG:32616")
    outside = shutil.make_archive(tmp_path / "outside", "zip", tmp_path, "city.gdb")
    inside = shutil.make_archive(tmp_path / "inside", "zip", path)
    for named in (path, path / "gdb", outside, inside):
        table = read_table(named, layer="roads")
        assert_roads(table)
        assert table.with_keys().cells["OBJECTID"].to_list() == ["1", "2", "3", "4"]


def test_a_curved_layer(tmp_path):
    arc = struct.pack("<BII6d", 1, 8, 3, 500_000, 0, 500_100, 100, 500_200, 0)
    shape = np.array([struct.pack("<BII", 1, 11, 1) + arc], dtype=object)
    options = {"geometry_type": "Unknown", "crs": "EPSG:32616"}
    pyogrio.raw.write(str(tmp_path / "a.gpkg"), shape, [np.array([50])], ["pci"], **options)
    length_m, _ = shapes.measure(read_table(tmp_path / "a.gpkg").geometry)
    assert length_m == pytest.approx([100 * np.pi / 0.9996], rel=1e-3)  # UTM's scale


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("Calle Peñón,Camino Álamo,Voilà", "utf-8"),
        ("Rue du Cœur,Chemin de l’Étang", "cp1252"),
        ("улица Ленина,проспект Мира,Садовая улица,Школьный переулок", "cp1251"),
    ],
)
def test_a_shapefiles_encoding_is_detected(tmp_path, names, encoding):
    table = read_table(write_streets(tmp_path / "a.shp", names.split(","), encoding))
    assert table.cells["street"].to_list() == names.split(",")
    assert (encoding in "".join(table.notes)) == (encoding != "utf-8")


@pytest.mark.parametrize("suffix", [".shp", ".dbf"])
def test_a_shapefile_cut_short(refusal, tmp_path, suffix):
    path = roads.write_layer(tmp_path / "roads.shp", "EPSG:32616")
    part = path.with_suffix(suffix)
    part.write_bytes(part.read_bytes()[:-30])
    assert f"its {suffix} file was cut short" in refusal(path)


def test_a_dbase_table_on_its_own(tmp_path):
    path = roads.write_layer(tmp_path / "roads.shp", "EPSG:32616")
    alone = shutil.copy(path.with_suffix(".dbf"), tmp_path / "alone.dbf")
    assert read_table(alone).cells["street"].to_list() == [row[1] for row in roads.ROWS]


def test_other_tables_in_a_zip_file_are_named(tmp_path):
    (tmp_path / "all").mkdir()
    roads.write_layer(tmp_path / "all" / "roads.shp", "EPSG:32616")
    (tmp_path / "all" / "ratings.csv").write_text("id,pci\n1,50\n")
    table = read_table(shutil.make_archive(tmp_path / "all", "zip", tmp_path / "all"))
    assert "Not read: ratings.csv" in table.notes[0]
