"""Whatever a file holds, reading it gives a sound result or an InputError."""

import io
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import paveplan
from paveplan.planning.load import load_work_plan
from paveplan.read.inventory import read_inventory
from tests.paveplan.read import roads

NAMES = [
    *("id", "Route_ID", "BranchID", "pci", "IRI", "rating", "area_sy", "Area", "length_ft"),
    *("width_m", "lanes", "lane_width", "BMP", "EMP", "aadt", "year", "WKT", "*", "^a$", ""),
]
NUMBERS = ["0", "1", "7", "50", "85%", "-3", "1e999", "nan", "1,250", "1.250", "2,5", "2024"]
TEXTS = ["", "5/4/23", "Total", '"', "é", "LINESTRING (0 0, 0 .01)"]
CELLS = st.sampled_from(NUMBERS + TEXTS) | st.text(max_size=4)
EDITS = st.lists(
    st.tuples(st.integers(0, 10**6), st.integers(0, 8), st.binary(max_size=4)), max_size=3
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("any") / "roads.csv"


def edited(data, edits):
    for place, length, new in edits:
        at = place % (len(data) + 1)
        data = data[:at] + new + data[at + length :]
    return data


def with_a_part_edited(data, part, edits):
    """An edit to a zip file's own bytes seldom gets past its checksums."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(packed, "w") as new:
        for name in old.namelist():
            new.writestr(name, edited(old.read(name), edits if name.endswith(part) else []))
    return packed.getvalue()


def assert_sound_or_refused(path, data):
    path.write_bytes(data)
    try:
        inventory = read_inventory(path, start_year=2026, guess=True)
    except paveplan.InputError as error:
        faults = error.faults
    else:
        sections, record = inventory.sections, inventory.record
        set_aside = record.row_notes.filter(action="set aside")
        assert len(sections) + len(set_aside) == record.rows_read
        assert sections["id"].drop_nulls().n_unique() == len(sections) == len(record.columns)
        assert np.isfinite(sections["condition", "area", "length"].to_numpy()).all()
        return
    assert faults
    assert all(fault.place and fault.problem and fault.remedy for fault in faults)


@given(st.sampled_from([b"", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\xff\xfe", b'{"']), st.binary())
def test_any_bytes(path, start, rest):
    assert_sound_or_refused(path, start + rest)


@settings(max_examples=50)
@given(st.lists(st.sampled_from(NAMES), max_size=4), st.sampled_from(",;|\t"), st.data())
def test_any_cells_under_known_names(path, names, separator, data):
    rows = data.draw(
        st.lists(st.lists(CELLS, min_size=len(names), max_size=len(names)), max_size=5)
    )
    table = [["oci", "miles", *names], *(["50", "1", *row] for row in rows)]
    assert_sound_or_refused(path, roads.delimited(table, delimiter=separator).encode())


@settings(max_examples=60)
@given(st.sampled_from([roads.delimited(), roads.geojson()]), EDITS)
def test_damaged_text(path, text, edits):
    assert_sound_or_refused(path, edited(text.encode(), edits))


@pytest.fixture(scope="module")
def packed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("packed")
    shapefile = roads.write_layer(folder / "roads.shp.zip", "EPSG:32616").read_bytes()
    book = roads.workbook(Roads=[roads.HEADER, *roads.ROWS])
    parts = [(book, part) for part in ("sheet1.xml", "sharedStrings.xml", "workbook.xml")]
    return parts + [(shapefile, part) for part in (".shp", ".shx", ".dbf", ".prj")]


@settings(max_examples=60)
@given(st.integers(0, 6), EDITS)
def test_damaged_workbooks_and_shapefiles(path, packed, index, edits):
    assert_sound_or_refused(path, with_a_part_edited(*packed[index], edits))


@pytest.fixture(scope="module")
def hamlet(cases):
    return paveplan.load_study(cases / "hamlet" / "study.toml")


@settings(max_examples=60)
@given(EDITS)
def test_a_damaged_work_plan(path, cases, hamlet, edits):
    path.write_bytes(edited((cases / "hamlet" / "best_work_plan.csv").read_bytes(), edits))
    try:
        _, schedule, _ = load_work_plan(path, hamlet)
    except paveplan.InputError:
        return
    assert schedule.shape == (12, 8)
    assert schedule.max() < len(hamlet.problem.treatments)
