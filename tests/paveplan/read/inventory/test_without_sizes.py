"""Made-up files of ratings with no sizes. Worked by hand."""

import pytest

import paveplan
from paveplan.read.inventory import read_inventory
from tests.command_line import output_of
from tests.paveplan.read.inventory.advice import (
    SQYD_IN_M2,
    START_YEAR,
    USUAL,
    figures,
    table,
)


def test_a_partial_survey_needs_no_size(saved):
    text = table("id,PCI,Date Collected", "a,70,2025-05-01", "b,50,2026-05-01", "c,,", "d,,", "e,,")
    inventory = read_inventory(saved(text), start_year=START_YEAR, needs_size=False)
    rows = inventory.sections["id", "condition", "survey_year", "area"].rows()
    assert rows == [("a", 70, 2025, None), ("b", 50, 2026, None)]


RATINGS = table("Seg No,PCI", "007-PV1,80", "8-PV1,60", "9-PV1,40", "10-PV1,99")
SIZES = (
    "OBJECTID;SEGID;OCI;Insp Date;Area (SY)\n"
    "1;9;5;2001;1.000\n2;7;5;2001;2.000,0\n3;8;5;2001;1.000\n"
)


def test_sizes_come_from_a_second_file_but_its_survey_does_not(saved, read):
    inventory = read(RATINGS, sizes_file=str(saved(SIZES, "sizes.csv")))
    assert figures(inventory) == USUAL
    assert inventory.sections["survey_year"].count() == 0
    assert inventory.record.row_notes["section_id", "reason"].rows() == [("10-PV1", "no area")]


def test_a_second_file_with_other_ids_is_refused(saved, refusal):
    sizes = saved("id,sqyd\nx,900\n", "sizes.csv")
    assert "no column has most of the ids" in refusal(RATINGS, sizes_file=str(sizes))


@pytest.mark.parametrize(
    ("size", "sqyd"),
    [
        ("1,500 sq yd", 1500),
        ("450 ft x 30 ft", 1500),
        ("450ft", 1200),
        ("900 m²", 900 * SQYD_IN_M2),
    ],
)
def test_a_typical_size_stands_in_with_a_warning(read, size, sqyd):
    inventory = read(RATINGS, typical_size=size)
    assert figures(inventory)[1] == pytest.approx(4 * sqyd)
    assert "typical size" in inventory.record.warnings[0]


@pytest.mark.parametrize("size", ["1500", "big", "0 ft", "3 sqyd x 4 ft", "1,5 km"])
def test_a_typical_size_needs_a_number_and_a_unit(refusal, size):
    assert "is not a size with a unit" in refusal(RATINGS, typical_size=size)


def test_the_advice_for_a_file_without_sizes_can_be_followed(saved, tmp_path):
    ratings, sizes = saved(RATINGS), saved(SIZES, "sizes.csv")
    advice = output_of(f"check {ratings} --budget 1M", 2)
    for flag, gap, answer in (
        ("--sizes FILE", "FILE", sizes),
        ('--typical-size "NUMBER sqyd"', "NUMBER", 900),
    ):
        assert flag in " ".join(advice.split())
        given = flag.replace(gap, str(answer))
        output_of(f"init {ratings} {given} --out {tmp_path / gap}")
        study = paveplan.load_study(tmp_path / gap / "study.toml")
        assert study.problem.sections.area.sum() == {"FILE": 4000, "NUMBER": 3600}[gap]
