"""What may settle whether 1,500 is one and a half or fifteen hundred. Values are worked by hand."""

import pytest

from deterioration.errors import InputError
from paveplan.read.tables import read_table
from tests.paveplan.read.roads import delimited

SIZES = ["5,000", "2,000", "1,500", "1,250"]
AS_THOUSANDS, AS_DECIMALS = [5000, 2000, 1500, 1250], [5, 2, 1.5, 1.25]
DECOYS = {
    "ward": ["1", "4,7", "3", "4"],
    "Bezirke": ["1,2", "4,7", "3,5", "2,9"],
    "Area": ["1", "2,3", "3", "4"],
    "zip": ["92101,92102", "92103", "92104,92101", "92109,92110"],
    "PCI": ["80", "71,5", "60", "55"],
    "Section No": ["12,1", "12,2", "13,1", "9,4"],
}


@pytest.fixture
def table(saved):
    def table_(separator, **columns):
        rows = [list(columns), *zip(*columns.values(), strict=True)]
        return read_table(saved(delimited(rows, delimiter=separator)))

    return table_


@pytest.mark.parametrize("name", DECOYS)
def test_a_code_or_a_list_settles_nothing(table, name):
    found = table(",", size=SIZES, **{name: DECOYS[name]})
    assert found.numbers("size").to_list() == AS_THOUSANDS


@pytest.mark.parametrize("separator", ";\t")
@pytest.mark.parametrize("name", ["ward", "Bezirke", "zip", "Section No"])
def test_where_the_separator_leaves_doubt_a_list_does_not_end_it(table, name, separator):
    with pytest.raises(InputError, match="--decimal"):
        table(separator, size=SIZES, **{name: DECOYS[name]}).numbers("size")


@pytest.mark.parametrize(
    ("separator", "name", "values"),
    [
        (",", "width_m", ["5,5", "7,25", "6", "6"]),
        (";", "Breite (m)", ["3,5", "6", "6", "7"]),
        (";", "Breite", ["5,5", "7,25", "6,1", "6"]),
        (",", "y", ["45,123456", "45,12346", "45,123471", "45,1235"]),
    ],
)
def test_a_measurement_settles_it_and_is_named(table, separator, name, values):
    found = table(separator, size=SIZES, **{name: values})
    assert found.numbers("size").to_list() == AS_DECIMALS
    assert f"decimal mark, as {values[0]} in column {name} shows" in found.number_notes()[0]


def test_measurements_that_disagree_settle_nothing(table):
    found = table(";", size=SIZES, width_m=["5,5"] * 4, depth_mm=["0.5"] * 4)
    with pytest.raises(InputError, match="--decimal"):
        found.numbers("size")


def test_one_typo_does_not_shrink_a_column(table):
    found = table(",", id=range(101), size=[*SIZES * 25, "2,5"])
    assert found.numbers("size").to_list() == [*AS_THOUSANDS * 25, None]


def test_the_choice_is_stated_only_for_doubtful_columns_that_are_read(table):
    found = table(",", size=SIZES, cost=SIZES, pci=["71.5"] * 4)
    found.numbers("pci")
    assert found.number_notes() == []
    found.numbers("size")
    (note,) = found.number_notes()
    assert note.startswith("In column size, the comma in 5,000 is read as a thousands mark")
    assert '--decimal ","' in note
