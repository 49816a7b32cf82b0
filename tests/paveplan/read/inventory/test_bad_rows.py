"""A few bad rows are set aside or filled, and every row is accounted for."""

import pytest

ROADS = """id,length_ft,width_ft,paser,survey_year
a,90,20,7,2024
b,90,30,,2024
c,90,30,44,2024
d,90,530187,6,2024
e,90,40,5,1000
a,90,20,9,2020
f,,30,5,2024
g,90,30,8,2024
h,90,30,8,2024
,90,30,8,2024
i,90,30,8,2024
"""


def test_each_bad_row_is_noted_with_its_value(read):
    notes = read(ROADS).record.row_notes
    assert notes["row", "value", "reason", "action"].rows() == [
        (3, None, "not rated", "set aside"),
        (4, "44", "outside 1–10", "set aside"),
        (5, "530187", "an impossible width", "width taken as the file's median width, 30 ft"),
        (6, "1000", "not a date from 1950 to 2026", "taken as the median year, 2024"),
        (7, "a", "repeats the id of row 2", "set aside"),
        (8, None, "no length", "set aside"),
        (11, None, "no id", "set aside"),
    ]


def test_filled_rows_are_planned_by_the_stated_rule(read):
    inventory = read(ROADS)
    assert inventory.record.rows_read == 11
    assert inventory.sections["id"].to_list() == list("adeghi")
    assert inventory.sections["area"].to_list() == pytest.approx([200, 300, 400, 300, 300, 300])
    assert set(inventory.sections["survey_year"]) == {2024}


def test_of_repeated_ids_the_latest_survey_is_planned(read):
    inventory = read(ROADS.replace("9,2020", "9,2025"))
    assert inventory.sections.filter(id="a")["condition"].to_list() == [9]


def test_a_file_of_mostly_bad_rows_is_refused(refusal):
    assert "2 of 3 rows" in refusal("id,area_sy,pci\na,9,\nb,9,\nc,9,50\n")


def test_an_old_survey_is_pointed_out(read):
    inventory = read("id,area_sy,pci,survey_year\na,9,50,2013\n")
    assert any("about 13 years old in 2026" in line for line in inventory.record.understood)


def test_a_subtotal_after_its_districts_name_is_no_section(read):
    rows = (
        "N,A,70,50\nN,B,60,50\nN,Subtotal,65,100\nS,Total Loss Rd,50,30\nS,D,40,20\nS,Total,46,150"
    )
    inventory = read(f"district,street,pci,area_sy\n{rows}\n")
    assert inventory.sections["street"].to_list() == ["A", "B", "Total Loss Rd", "D"]


@pytest.mark.parametrize(
    ("row", "note"),
    [("90,20,2000", "5 times length × width in row 5"), ("90000,20,200000", "the median in row 5")],
)
def test_an_area_with_a_slipped_digit_is_pointed_out(read, row, note):
    inventory = read("pci,length_ft,width_ft,area_sy\n" + "50,90,20,200\n" * 3 + f"50,{row}\n")
    assert note in " ".join(inventory.record.understood)
