import pytest

from paveplan.read.tables import read_table
from tests.paveplan.read.roads import delimited

BODY = ["A,900,20,80", "B,450,22,60", "C,450,24,40"]


@pytest.fixture
def table(saved):
    return lambda *lines: read_table(saved(delimited(line.split(",") for line in lines)))


@pytest.mark.parametrize(
    ("upper", "lower", "names"),
    [
        ("ID,Size (ft),,PCI", ",Length,Width,", "ID|Length (ft)|Width (ft)|PCI"),
        ("ID,Shoulder,,PCI", ",Length,Width,", "ID|Shoulder Length|Shoulder Width|PCI"),
        ("ID,Area,PCI,", ",sq yd,2021,2025", "ID|Area sq yd|PCI 2021|PCI 2025"),
        ("ID,Area,PCI,PCI", ",SY,2021,2025", "ID|Area SY|PCI 2021|PCI 2025"),
        ("ID,Length,,PCI", ",ft,m,", "ID|Length ft|Length m|PCI"),
        (",,PCI,", "ID,Area,2021,2025", "ID|Area|PCI 2021|PCI 2025"),
        (",Left,Right,", "ID,IRI,IRI,PCI", "ID|Left IRI|Right IRI|PCI"),
        ("ID,Size,,", ",Length,Width,PCI", "ID|Length|Width|PCI"),
        ("ID,Size,,", ",Length,Width,", "ID|Length|Width|column 4"),
    ],
)
def test_two_rows_give_one_name_a_column(table, upper, lower, names):
    found = table("Streets", "", upper, lower, *BODY[:2], upper, lower, BODY[2])
    assert found.columns == names.split("|")
    assert found.rows.to_list() == [5, 6, 9]
    assert "two rows, 3 and 4" in found.notes[0]


@pytest.mark.parametrize(
    "lines",
    [
        ["Streets 2025,,,", "ID,Length,Width,PCI"],
        [",Size,,Condition", "ID,Length,Width,PCI"],
        ["ID,Length,Width,PCI", "Z,n/a,unknown,not rated"],
        ["ID,Length,Width,PCI", "Z,,,Good"],
    ],
)
def test_a_title_or_a_bad_first_row_is_no_part_of_the_names(table, lines):
    found = table(*lines, *BODY)
    assert found.columns == ["ID", "Length", "Width", "PCI"]
    assert len(found) == 3 + lines[1].startswith("Z")


def test_a_study_that_names_a_column_by_one_row_still_finds_it(table):
    found = table("Street,Area,Cracking,", ",,Long,Across", *BODY)
    assert found.find("Cracking") == found.find("long") == "Cracking Long"
    # Release 0.1.0 took the second row for section 1, and set it aside.
    assert found.row_ids().to_list() == ["2", "3", "4"]
