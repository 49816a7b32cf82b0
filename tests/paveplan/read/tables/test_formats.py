"""However the same rows are saved, they give the figures worked by hand in roads.py."""

import errno
import shutil

import polars as pl
import pytest
import xlsxwriter

from paveplan.read.tables import read_table
from paveplan.read.tables.dates import parse_years
from tests.paveplan.read import roads
from tests.paveplan.read.roads import (
    HEADER,
    ROWS,
    SECTIONS,
    delimited,
    figures,
    geojson,
    workbook,
)

PLAIN = delimited()
TITLED = [["City streets"], ["Printed:", "May"], [], HEADER, *ROWS[:2], [], *ROWS[2:]]
TOTAL = ["Total", "", "", 5135.75]


def with_numbers(spell):
    return [HEADER, *([*row[:3], *map(spell, row[3:7]), row[7]] for row in ROWS)]


def european(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


SAVED = {
    "plain": PLAIN,
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "utf-16 with tabs": delimited(delimiter="\t").encode("utf-16"),
    "unmarked utf-16": PLAIN.encode("utf-16-le"),
    "windows-1252": PLAIN.encode("cp1252"),
    "old mac lines": delimited(lineterminator="\r"),
    "bars": delimited(delimiter="|"),
    "declared separator": "sep=;\n" + delimited(delimiter=";"),
    "decimal commas": delimited(with_numbers(european), delimiter=";"),
    "thousands commas": delimited(with_numbers("{:,}".format)),
    "thousands spaces": delimited(with_numbers(lambda n: f"{n:,}".replace(",", "\u00a0"))),
    "case and spaces": delimited(
        [[f" {name.upper()} " for name in HEADER], *([f"{c} " for c in row] for row in ROWS)]
    ),
    "titles and a total": delimited([*TITLED, TOTAL, [], ["Source: the 2024 survey"]]),
    "subtotals": delimited(
        [HEADER, *ROWS[:2], ["", "", "North Total", 2080.5, 27, 58], *ROWS[2:], TOTAL]
    ),
    "units under the names": delimited(
        [
            [*HEADER[:3], "Length", "Width", *HEADER[5:]],
            ["", "", "", "(ft)", "ft", "0-100", "", ""],
            *ROWS,
        ]
    ),
    "repeated heading": delimited([HEADER, *ROWS[:2], HEADER, *ROWS[2:]]),
    "ids kept as text by a formula": PLAIN.replace("007", '"=""007"""'),
    "workbook": workbook(Roads=[HEADER, *ROWS]),
    "workbook with a cover": workbook(Cover=[["Streets"]], Roads=[*TITLED, TOTAL]),
    "workbook of text": workbook(Roads=with_numbers("{:,}".format)),
    "geojson": geojson(),
}


def assert_same_sections(inventory, tolerance=1e-12):
    for found, expected in zip(figures(inventory), SECTIONS, strict=True):
        assert found[:3] == expected[:3]
        assert found[3:] == pytest.approx(expected[3:], rel=tolerance)
    assert inventory.record.rows_read == len(ROWS)
    assert inventory.record.row_notes.is_empty()


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_sections(read, way):
    assert_same_sections(read(SAVED[way]))


@pytest.mark.parametrize("crs", ["EPSG:2289", "EPSG:32616", "EPSG:3857"])
def test_a_projected_geopackage_is_measured_on_the_ground(read, tmp_path, crs):
    assert_same_sections(read(roads.write_layer(tmp_path / "roads.gpkg", crs)), 1e-6)


def test_a_shapefile_zipped_or_not_and_without_its_system(read, refusal, tmp_path):
    (tmp_path / "gis").mkdir()
    path = roads.write_layer(tmp_path / "gis" / "roads.shp", "EPSG:32616")
    shutil.make_archive(tmp_path / "roads", "zip", tmp_path, "gis")
    for named in (path, path.with_suffix(".dbf"), tmp_path / "roads.zip"):
        assert_same_sections(read(named), 1e-6)
    system = path.with_suffix(".prj")
    system.write_bytes(system.read_bytes().replace(b'PROJCS["', b'PROJCS["R\xe9seau'))
    assert "--crs" in refusal(path)
    system.unlink()
    assert "--crs" in refusal(path)
    assert_same_sections(read(path, crs="EPSG:32616"), 1e-6)


def test_several_sheets_or_layers_need_a_choice(read, refusal, tmp_path):
    book = workbook(Old=[HEADER, ROWS[0]], Roads=[HEADER, *ROWS])
    assert "--sheet Roads" in refusal(book)
    assert_same_sections(read(book, sheet="roads"))
    for layer in ("streets", "alleys"):
        path = roads.write_layer(tmp_path / "city.gpkg", "EPSG:32616", layer)
    assert "several layers (streets, alleys)" in refusal(path)
    assert_same_sections(read(path, layer="alleys"), 1e-6)


def test_a_label_merged_down_several_rows_belongs_to_each(read, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "roads.xlsx") as book:
        book.add_worksheet("Cover").merge_range("C4:C9", "Streets")
        sheet = book.add_worksheet("Roads")
        sheet.merge_range("C2:C3", "surface")
        sheet.merge_range("C4:C5", "Concrete")
        for number, row in enumerate([["pci", "area"], ["", "sq yd"], *[[50, 90]] * 3], 1):
            sheet.write_row(number, 3, row)
    surfaces = read(tmp_path / "roads.xlsx").sections["surface"]
    assert surfaces.to_list() == ["Concrete", "Concrete", None]


def test_a_feature_is_never_dropped_in_silence(refusal):
    misspelled = geojson().replace('"Feature"', '"feature"', 1)
    assert 'feature 1: its type is "feature"' in refusal(misspelled)


def test_a_linked_coordinate_system_is_not_followed(refusal, tmp_path):
    link = {"type": "link", "properties": {"href": (tmp_path / "roads.prj").as_uri()}}
    assert "is a link, which is not followed" in refusal(geojson(crs=link))


def test_a_full_disk_is_not_blamed_on_the_file(refusal, monkeypatch):
    def full():
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("paveplan.read.tables.json_layers.TemporaryDirectory", full)
    assert "Free some space" in refusal(geojson())


def test_missing_shapes_are_counted(read):
    inventory = read(geojson().replace("LineString", "Line", 1))
    assert "There is no usable shape in 1 of 4 rows." in inventory.record.understood


def test_a_little_windows_text_does_not_spoil_utf8(saved):
    data = "street,n\nPeña,1\nRío Frío,2\n".encode() + "Café,3\n".encode("cp1252")
    assert read_table(saved(data)).cells["street"].to_list() == ["Peña", "Río Frío", "Café"]


def test_rows_keep_the_numbers_that_a_spreadsheet_shows(saved):
    assert read_table(saved(delimited(TITLED))).rows.to_list() == [5, 6, 8, 9]


def test_a_short_row_is_pointed_out(saved):
    assert "column names in row 3." in read_table(saved("a,b,c\n1,2,3\n4,6\n")).notes[0]


@pytest.mark.parametrize("row", ["b,1,250,24,55,", "b,600,55,", "b,600,55,90"])
def test_a_row_whose_values_may_have_shifted_is_set_aside(read, row):
    inventory = read(f"id,length_ft,width_ft,pci,notes\na,90,20,70,\n{row}\nc,90,20,40,x\n")
    assert inventory.sections["id"].to_list() == ["a", "c"]
    assert "too many or too few cells" in inventory.record.row_notes["reason"].item()


@pytest.mark.parametrize(
    "rows",
    ["a,90,20,70,\nb,60,55,\nc,90,20,40,x\nd,70,55,", "a,90,20,70\nb,60,55\nc,90,20,40"],
    ids=["several, where others keep their blanks", "one, where others leave them off"],
)
def test_a_missing_middle_cell_shifts_nothing(read, rows):
    inventory = read(f"id,length_ft,width_ft,pci,notes\n{rows}\n")
    assert inventory.sections["id"].to_list() == ["a", "c"]
    assert set(inventory.record.row_notes["reason"]) == {"the row has too many or too few cells"}


@pytest.mark.parametrize("ends", [("", "", ",x"), (",,", ",,", ",x,")])
def test_a_habit_of_leaving_off_or_adding_separators_loses_no_row(read, ends):
    rows = "".join(f"{n},100,50{end}\n" for n, end in enumerate(ends))
    assert len(read(f"id,area_sy,pci,notes\n{rows}").sections) == 3


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Мира", "cp1251"), ("М-1", "cp1251"), ("西2", "gb18030"), ("Łódź", "cp1250")],  # noqa: RUF001
)
def test_too_little_text_to_tell_its_code_page_is_asked_about(read, refusal, name, encoding):
    data = f"id,area_m2,pci\n{name},100,50\n".encode(encoding)
    assert f"” in {encoding}" in refusal(data)
    assert read(data, encoding=encoding).sections["id"].item() == name


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("улица Ленина,проспект Мира,Садовая улица,Набережная реки,Школьный переулок", "cp1251"),
        ("中山路,人民路,解放大道,建设北路,长江东路,和平街,文化西路", "gb18030"),
        ("Rue à sens unique,Ø 300,Main – East,3 × 12", "cp1252"),
    ],
)
def test_enough_text_shows_its_code_page(read, names, encoding):
    rows = "".join(f"{name},100,50\n" for name in names.split(","))
    inventory = read(f"id,area_m2,pci\n{rows}".encode(encoding))
    assert inventory.sections["id"].to_list() == names.split(",")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("id,area_sy,pci\n", "there are no sections"),
        ("<html><table>", "not a table"),
        ("id,area_sy,pci\na,90,50\n\nid,pci,area_sy\nb,60,80\n", "row 4: the column names come"),
        ('id,area_sy,pci\n"a,1,50\nb,2,60\n', "line 2: a quotation mark"),
        ("id,area_sy,pci\na,100,50\nb,1,200,60\nc,100,50\n", "row 3: it has 4 cells for 3"),
        ("id;length_m;pci\na;1.250;50\nb;2.100;60\n", "--decimal"),
        ("id\tlength_m\tpci\na\t1.250\t50\nb\t830\t60\n", "--decimal"),
    ],
)
def test_a_broken_or_ambiguous_file_is_refused_with_its_cause(refusal, text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(("decimal", "length_km"), [(",", 1.25), (".", 0.00125)])
def test_the_decimal_mark_settles_it(read, decimal, length_km):
    inventory = read("id;length_m;pci\na;1.250;50\n", decimal=decimal)
    assert inventory.sections["length"][0] == pytest.approx(length_km)


def test_dates_in_the_usual_spellings():
    spellings = (
        "2023|2023.0|FY23|2023-05-14|2023-05-14T08:00:00Z|20230514|5/14/2023|14.05.2023|5/14/23|"
        "05/2023|14-May-23|May 14, 2023|May-23|45060|1684022400000"
    )
    assert parse_years(pl.Series([*spellings.split("|"), "soon"])).to_list() == [2023] * 15 + [None]


@pytest.mark.parametrize(
    "dates", ["24/05/13 24/06/21", "24-05-13 24-06-21", "05-13-24", "13-05-24 21-06-24", "13/05/24"]
)
def test_a_column_shows_which_end_of_a_short_date_is_the_year(dates):
    assert set(parse_years(pl.Series(dates.split()))) == {2024}


def test_month_and_year_is_read_only_where_it_cannot_be_month_and_day():
    assert parse_years(pl.Series(["4/19", "12/98"])).to_list() == [2019, 1998]
    assert parse_years(pl.Series(["4/19", "12/28"])).to_list() == [None, None]


def test_a_stray_nul_is_a_space(saved):
    table = read_table(saved("street,pci\nMain\0,50\nElm,1\x005\n"))
    assert table.cells["street"].to_list() == ["Main", "Elm"]
    assert table.numbers("pci").to_list() == [50, None]
    assert "from line 2 on" in table.notes[0]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"id,pci\na,5" + bytes(4096) + b"0\nz,60\n", "line 2: a part of the file is blanked out"),
        (bytes(range(256)) * 9, "this is not a table"),
        (b"\x1f\x8b\x08\x00\xe9\xff", "this is a gzip archive"),
    ],
    ids=["hole", "binary", "gzip"],
)
def test_what_is_not_text_is_not_blamed_on_its_encoding(refusal, data, message):
    assert message in refusal(data)
