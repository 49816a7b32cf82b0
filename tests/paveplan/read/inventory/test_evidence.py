"""Generated files in which only the evidence around a column tells its meaning. Worked by hand."""

import json

import pytest
import shapely

import paveplan
from deterioration.errors import InputError
from paveplan.planning.study_summary import caution_lines, reading_lines
from tests.paveplan.read.inventory.advice import figures, offers, read_with, said

# 2,000, 1,000 and 1,000 sq yd, rated 80, 60 and 40.
USUAL = (3, 4000, 65)
ROWS = ("a,900,20,80", "b,450,20,60", "c,300,30,40")
SIZED = "id,length_ft,width_ft"


@pytest.fixture
def write(tmp_path):
    def written(*lines):
        (tmp_path / "roads.csv").write_text("\n".join(lines) + "\n", "utf-8")
        return tmp_path / "roads.csv"

    return written


def brief(path):
    study = paveplan.load_study(path, budget=1, start_year=2027)
    return "\n".join((*caution_lines(study), *reading_lines(study)))


def numbered_in_streets(parent, visits):
    sizes = {"Oak": (900, 450), "Elm": (300, 1350), "Ash": (600, 900)}
    return (
        f"{parent},Section,length_ft,width_ft,PCI,Rated",
        *(
            f"{street},{number},{length},18,{rating},{year}"
            for year, rating in visits
            for street, lengths in sizes.items()
            for number, length in enumerate(lengths, 1)
        ),
    )


READ = {
    "names stacked with no group": (
        ("Section,Length,Shoulder,Paved,Current", "No,in feet,Width ft,Width ft,PCI"),
        ("a,900,4,20,80", "b,450,4,20,60", "c,300,4,30,40"),
    ),
    "a title between the heading's rows": (
        ("id,Size,,PCI,", "North ward,,,,", ",Length (ft),Width (ft),2024,2018"),
        [f"{row},99" for row in ROWS],
    ),
    "a shoulder's width under a caption": (
        (",,Shoulder,,", "id,length_ft,width_ft,Paved Wd ft,PCI"),
        ("a,900,8,20,80", "b,450,8,20,60", "c,300,8,30,40"),
    ),
    "units in the cells, against the name": (
        ("id,Length (m),Width,PCI",),
        ("a,900 ft,20',80", "b,450 ft,20',60", "c,300 ft,30',40"),
    ),
    "a unit in the next column": (
        ("id,Area,UOM,PCI",),
        ("a,2000,SY,80", "b,1000,SY,60", "c,1000,SY,40"),
    ),
    "an undated 0 among dated ratings": (
        (f"{SIZED},PCI,survey_date",),
        (*(f"{row},2025" for row in ROWS), "d,900,20,0,"),
    ),
}


@pytest.mark.parametrize("habit", READ)
def test_the_file_is_read_rightly(habit, write):
    heading, rows = READ[habit]
    assert figures(read_with(write(*heading, *rows))) == pytest.approx(USUAL)


def test_a_cell_in_another_unit_is_set_aside(write):
    rows = ("a,900 ft,20,80", "b,450 ft,20,60", "c,300 ft,30,40", "d,2 mi,20,10")
    assert figures(read_with(write("id,Length,width_ft,PCI", *rows))) == pytest.approx(USUAL)


@pytest.mark.parametrize("parent", ["Street", "Corridor"])
@pytest.mark.parametrize("visits", [[(2025, 60)], [(2019, 90), (2025, 60)]])
def test_sections_are_numbered_within_whatever_keeps_their_size(parent, visits, write):
    inventory = read_with(write(*numbered_in_streets(parent, visits)))
    assert figures(inventory) == pytest.approx((6, 9000, 60))
    assert "Elm_2" in inventory.sections["id"]


def test_numbering_is_not_offered_where_it_would_count_a_section_twice(write):
    lines = numbered_in_streets("", [(2019, 90), (2025, 60)])
    with pytest.raises(InputError) as refusal:
        read_with(write(*(line.partition(",")[2] for line in lines)))
    assert offers(str(refusal.value)) == [("--column", "id=NAME")]


def test_an_index_of_damage_waits_for_its_scale(write):
    path, named = write(f"{SIZED},Damage Index", *ROWS), ("--column", "condition=Damage Index")
    with pytest.raises(InputError, match="whether high or low is good"):
        read_with(path, named)
    assert figures(read_with(path, (*named, "--scale", "pci"))) == pytest.approx(USUAL)


def test_grades_that_run_the_other_way_start_at_one(write):
    rows = ("a,900,20,1,Good", "b,450,20,3,Fair", "c,300,30,5,Poor")
    with pytest.raises(InputError, match="best = 1, worst = 5"):
        read_with(write(f"{SIZED},Condition,Band", *rows), ("--scale", "psi"))


def test_shares_of_one_are_not_offered_as_psi(write):
    with pytest.raises(InputError) as refusal:
        read_with(write(f"{SIZED},PCI", "a,900,20,0.8", "b,450,20,0.6", "c,300,30,0.4"))
    assert offers(str(refusal.value)) == [("--scale", "NAME")]


@pytest.mark.parametrize(
    ("heading", "cell", "shown"),
    [
        ("Score,Remark", "x", "Nothing names the scale"),
        ("PCI,DateReleve", "2021-05-04", "DateReleve is not used"),
        ("PCI,PCI_Change_Date", "2021-05-04", "survey date: PCI_Change_Date"),
        ("PCI,AVG_DAILY_", "1200", "AVG_DAILY_ is not used"),
    ],
)
def test_a_doubt_reaches_the_brief_account(heading, cell, shown, write):
    assert shown in brief(write(f"{SIZED},{heading}", *(f"{row},{cell}" for row in ROWS)))


def test_a_tidy_file_raises_no_doubt(write):
    path = write(f"{SIZED},PCI,PCI High,PCI Low", *(f"{row},90,30" for row in ROWS))
    record = read_with(path).record
    assert not record.warnings + record.doubts


def test_earlier_surveys_are_no_bad_rows(write):
    rows = (f"{row},{year}" for row in ROWS for year in (2021, 2025))
    account = brief(write(f"{SIZED},PCI,survey_date", *rows))
    assert "a row for each survey" in account
    assert "bad row" not in account


def test_the_evidence_quotes_numbers_as_they_are_read(write):
    rows = ("a;274,320;6,1;80", "b;137,161;6,1;60", "c;191,442;9,1;40")
    assert "median, 191.44," in said(read_with(write("id;Longueur (m);Largeur (m);PCI", *rows)))


def test_a_column_of_spare_shapes_stays_with_its_section(write):
    line = shapely.to_wkb(shapely.LineString([(10, 60), (10, 60.002)]), hex=True)
    inventory = read_with(write(f"{SIZED},PCI,geom", *(f"{row},{line}" for row in ROWS)))
    assert inventory.record.columns["geom"].to_list() == [line] * 3


def test_a_cell_may_list_the_years_of_several_jobs(write):
    cells = ('"92,99"', '"2008; 2014"', "1988")
    rows = (f"{row},{cell}" for row, cell in zip(ROWS, cells, strict=True))
    study = paveplan.load_study(write(f"{SIZED},PCI,dateLastOverlay", *rows), budget=1)
    jobs = sorted(study.past_work["section_id", "year"].rows())
    assert jobs == [("a", 1992), ("a", 1999), ("b", 2008), ("b", 2014), ("c", 1988)]


@pytest.mark.parametrize(
    ("ids", "stored"),
    [
        (("01-02-04", "01-02-03"), "2001-02-03"),
        (("2001/01/02", "2001/01/03"), "2001-01-03"),
        (("10:15", "11:20"), "11:20:00"),
    ],
)
def test_a_plan_opens_under_the_ids_that_the_first_release_gave(ids, stored, tmp_path):
    """`stored` is what release 0.1.0 made of the second id."""
    features = [
        {"type": "Feature", "geometry": None, "properties": {"id": id_, "pci": 30, "area_sy": 900}}
        for id_ in ids
    ]
    layer, plan = tmp_path / "roads.geojson", tmp_path / "work_plan.csv"
    layer.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    plan.write_text(f"section_id,year,treatment\n{stored},2027,reconstruct\n")
    study = paveplan.load_study(layer, budget="1M", start_year=2027, years=1)
    assert paveplan.evaluate(study, plan).work_plan["section_id"].to_list() == [ids[1]]
