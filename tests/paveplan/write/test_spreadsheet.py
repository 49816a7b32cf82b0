import openpyxl
import polars as pl

from paveplan.write.spreadsheet import Spreadsheet


def test_a_cell_is_cut_at_excels_limit_in_utf16_units(tmp_path):
    """Excel's limit is 32,767, and a character beyond U+FFFF takes two."""
    book = Spreadsheet()
    book.add_table("Notes", pl.DataFrame({"note": ["🚧" * 20_000, "é" * 40_000, "a", None]}), {})
    book.save(tmp_path / "a.xlsx")
    cells = [cell.value for cell in openpyxl.load_workbook(tmp_path / "a.xlsx")["Notes"]["A"]]
    assert cells[1:] == ["🚧" * 16_383, "é" * 32_767, "a", None]
