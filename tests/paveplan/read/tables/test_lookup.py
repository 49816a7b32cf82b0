"""Excel on Windows reads UTF-8 with no byte-order mark as its own code page, and saves that."""

import pytest

from paveplan.read.tables import read_table
from paveplan.read.tables.lookup import Names, loose_id
from tests.paveplan.read.roads import delimited, workbook

IDS = ["Peña-1", "Pena-1", "Voilà", "à côté", "Álamo", "Łódź 3", "中山路"]


def opened_in_excel(text, code_page):
    # Windows gives a byte that its code page lacks the code point of the same number.
    return "".join(bytes([b]).decode(code_page, "ignore") or chr(b) for b in text.encode())


@pytest.mark.parametrize("code_page", ["cp1252", "cp1250"])
@pytest.mark.parametrize(
    "save",
    [lambda rows: delimited(rows).encode("utf-8-sig"), lambda rows: workbook(Plan=rows)],
    ids=["CSV UTF-8", "XLSX"],
)
def test_garbled_accents_still_find_their_names(saved, save, code_page):
    rows = [["section_id", "year"], *([opened_in_excel(id_, code_page), 2027] for id_ in IDS)]
    found = map(Names(IDS, loose_id).find, read_table(saved(save(rows))).cells["section_id"])
    assert list(found) == [[index] for index in range(len(IDS))]


def test_accents_typed_into_a_file_that_is_saved_as_plain_csv(saved):
    data = "id,year\nPeña,2027\n".encode() + "Río Frío,2028\n".encode("cp1252")
    assert read_table(saved(data)).cells["id"].to_list() == ["Peña", "Río Frío"]
