import io
import zipfile

import pytest
import xlsxwriter

from paveplan.read.tables import read_table
from tests.paveplan.read.roads import HEADER, ROWS, workbook


def with_first_sheet_edited(data, old, new):
    edited = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(edited, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            if name.endswith("sheet1.xml"):
                assert old in content
                content = content.replace(old, new)
            target.writestr(name, content)
    return edited.getvalue()


@pytest.mark.parametrize("formula", [b"", b"<f>A2:A5</f>", b'<f t="shared" si="0"/>'])
@pytest.mark.parametrize("error", ["#SPILL!", "#CALC!", "#BLOCKED!"])
def test_a_newer_error_value_is_text(saved, refusal, error, formula):
    book = workbook(Roads=[HEADER, *ROWS], Old=[HEADER, ROWS[0]])
    cell = b'<c r="F3" t="e">%b<v>%b</v>' % (formula, error.encode())
    book = with_first_sheet_edited(book, b'<c r="F3"><v>45</v>', cell)
    assert "several sheets (Roads, Old)" in refusal(book)
    table = read_table(saved(book), sheet="Roads")
    assert table.cells["PCI"][1] == error
    assert table.numbers("PCI").to_list() == [71.5, None, 88.25, 23]


def test_a_damaged_sheet_is_not_replaced_by_another(refusal):
    book = workbook(Roads=[HEADER, *ROWS], Old=[HEADER, ROWS[0]])
    damaged = with_first_sheet_edited(book, b'<c r="F3">', b'<c r="F3" t="unknown">')
    assert "the workbook cannot be read" in refusal(damaged)


def test_hidden_rows_and_sheets_are_pointed_out(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "roads.xlsx") as book:
        sheet, newer = book.add_worksheet("Roads"), book.add_worksheet("Newer")
        for index, row in enumerate([HEADER, *ROWS]):
            sheet.write_row(index, 0, row)
            newer.write_row(index, 0, row)
        for index in (2, 30):
            sheet.set_row(index, options={"hidden": True})
        newer.hide()
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "=Roads!$F$2:$F$5"})
        book.add_chartsheet("Chart").set_chart(chart)
    table = read_table(tmp_path / "roads.xlsx")
    assert len(table) == 4
    assert "are read too: 1 of 4 (row 3)" in table.warnings[0]
    assert "Not read: sheet Newer (hidden)." in table.notes


def test_true_is_not_a_number(saved):
    table = read_table(saved(workbook(Roads=[["id", "pci"], ["a", 1], ["b", True], ["c", False]])))
    assert table.numbers("pci").to_list() == [1, None, None]


def test_merged_labels_in_the_old_format(cases):
    table = read_table(cases / "tables" / "merged_labels.xls")
    assert table.cells["street"].to_list() == ["Main", "Main", "Elm", "Elm"]
