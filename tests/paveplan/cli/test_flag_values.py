"""Expected values are hand arithmetic."""

import pytest

from deterioration.errors import InputError
from paveplan.cli.flag_values import parse_budget, parse_gap, parse_pairs


@pytest.mark.parametrize(
    ("text", "years", "budget"),
    [
        ("80M", None, "80M"),
        ("1,500,000", 3, "1,500,000"),
        ("92,664", 8, "92,664"),
        ("1M,2M", None, ["1M", "2M"]),
        ("0,2M", None, ["0", "2M"]),
        ("50000,60000", None, ["50000", "60000"]),
        ("1,000,000; 2,000,000", 2, ["1,000,000", "2,000,000"]),
    ],
)
def test_budget_flag(text, years, budget):
    assert parse_budget(text, years) == budget


@pytest.mark.parametrize("text", ["1,5M", "100,200,300", "1,000,000,2,000,000"])
def test_commas_that_could_mean_two_things_are_refused(text):
    with pytest.raises(InputError, match="more than one way"):
        parse_budget(text, 3)


def test_gap_flag():
    assert parse_gap("0.1%") == parse_gap("0.001") == 0.001
    for text in ("1", "-0.1", "nan", "tight", "100%"):
        with pytest.raises(InputError, match="--gap"):
            parse_gap(text)


def test_pairs():
    assert parse_pairs("--column", ["ID=a=b", "aadt="], "") == {"id": "a=b", "aadt": ""}
    with pytest.raises(InputError) as caught:
        parse_pairs("--column", ["PCI", "id=a", "id=b"], "")
    assert len(caught.value.faults) == 2
