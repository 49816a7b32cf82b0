"""A file past a limit is refused before the step that would spend the memory."""

import io
import zipfile

import pytest
import xlsxwriter

from paveplan.read.tables import delimited, limits
from paveplan.read.tables import read as reader
from tests.paveplan.read import roads


@pytest.fixture
def forbid(monkeypatch):
    def forbid_(module, name):
        monkeypatch.setattr(module, name, lambda *_: pytest.fail(f"{name} was reached"))

    return forbid_


def zipped(text):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("roads.csv", text)
    return data.getvalue()


def test_file_size(refusal, forbid, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 1_000_000)
    forbid(reader, "_read_text")
    assert "2 MB is over the limit of 1 MB. Export only" in refusal(b"1" * 2_000_000)


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("MAX_UNPACKED_BYTES", "over the limit of 1 MB. Export only"),
        ("_RATIO_APPLIES_FROM_BYTES", "200 times its packed size. Unzip it"),
    ],
)
def test_unpacked_size(refusal, forbid, monkeypatch, limit, message):
    monkeypatch.setattr(limits, limit, 1_000_000)
    forbid(reader, "unpack_table")
    assert message in refusal(zipped("1" * 2_000_000))


@pytest.mark.parametrize(("rows", "columns"), [(5_000_001, 1), (1, 2_001), (60_000, 1_900)])
def test_rows_and_columns_of_text(refusal, forbid, rows, columns):
    forbid(delimited, "_split_plain")
    message = refusal("a," * (columns - 1) + "a" + "\n" * (rows - 1))
    assert f"{rows:,} rows by {columns:,} columns is over the limit" in message


@pytest.mark.parametrize("cell", ["a", '"a"'])
def test_one_very_long_line_among_many(refusal, cell):
    assert "Delete the stray cells" in refusal(f"{cell},b\n" * 10_000 + "," * 1_900)


@pytest.mark.parametrize("column", [90, 16_383])
def test_a_stray_cell_in_the_far_corner_of_a_sheet(refusal, forbid, tmp_path, column):
    forbid(reader, "_read_workbook")
    with xlsxwriter.Workbook(tmp_path / "roads.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, roads.HEADER)
        sheet.write(1_048_575, column, "x")
    assert "stray cells far from the table" in refusal(tmp_path / "roads.xlsx")


def test_cells_of_a_layer(refusal, monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "MAX_CELLS", 20)
    assert "4 rows by 7 columns" in refusal(roads.write_layer(tmp_path / "a.gpkg", "EPSG:3857"))
