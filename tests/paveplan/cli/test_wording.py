"""Expected values are hand arithmetic."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from deterioration.errors import InputError
from deterioration.scale import PASER, PCI
from paveplan.base.wording import condition_text, gap_text, money, percent, plural
from paveplan.cli.flag_values import parse_budget, parse_gap, parse_pairs
from paveplan.planning.rule_words import year_spans


@pytest.mark.parametrize(
    ("amount", "text"),
    [(80e6, "80.0M"), (412_345, "412k"), (999_600, "1.00M"), (-2.5e9, "-2.50B"), (-1e-9, "0")],
)
def test_money(amount, text):
    assert money(amount) == text


def test_small_words():
    assert " ".join(map(percent, (0, 0.001, 0.5, 0.999, 1))) == "0% <1% 50% >99% 100%"
    assert [gap_text(gap) for gap in (0, 0.001, 0.0010001)] == ["0%", "0.1%", "0.11%"]
    assert (condition_text(71.57, PCI), condition_text(6.512, PASER)) == ("71.6", "6.51")
    assert (plural(1, "job"), plural(1200, "family")) == ("1 job", "1,200 families")
    assert year_spans([2027, 2028, 2029, 2033]) == "2027-2029, 2033"


@given(st.floats(1e-11, 1))
def test_a_gap_is_never_rounded_down(gap):
    assert float(gap_text(gap).rstrip("%")) / 100 >= gap * (1 - 1e-9)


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
