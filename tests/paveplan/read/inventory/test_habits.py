"""Made-up files with agencies' habits, under other names than cases.json's. Worked by hand."""

import json

import pyproj
import pytest

from paveplan.read.inventory import read_inventory
from tests.paveplan.read.inventory.advice import (
    SQYD_IN_M2,
    START_YEAR,
    USUAL,
    figures,
    offers,
    read_by_advice,
    read_with,
    said,
    table,
)


def lines(*features):
    """GeoJSON of lines that run north from 60° N, each from its metres and its properties."""
    forward = pyproj.Geod(ellps="WGS84").fwd
    made = [
        {
            "type": "Feature",
            "properties": properties,
            "geometry": {
                "type": "LineString",
                "coordinates": [(10 + at / 100, 60), forward(10 + at / 100, 60, 0, metres)[:2]],
            },
        }
        for at, (metres, properties) in enumerate(features)
    ]
    return json.dumps({"type": "FeatureCollection", "features": made})


READ = {
    "a table's name before each": (
        table(
            "Tbl9.Hansen_No,Tbl9.OCI,Tbl9.Len_Feet,Tbl9.Wid_Feet",
            *("a,80,900,20", "b,60,450,20", "c,40,300,30"),
        ),
        USUAL,
    ),
    "the roadside's sizes first": (
        table(
            "id,PCI,Footpath Width (ft),Kerb Length ft,CarriagewayPavedSqYds",
            *("a,80,5,1700,2000", "b,60,5,800,1000", "c,40,6,500,1000"),
        ),
        USUAL,
    ),
    "a forecast and an old survey": (
        table(
            "id,sqyd,PCI_2035,Prior PCI,PCI FY24",
            *("a,2000,50,90,80", "b,1000,30,75,60", "c,1000,9,55,40"),
        ),
        USUAL,
    ),
    "the plain name is the older": (
        table(
            "id,sqyd,OCI,OCI_2025",
            *("a,2000,88,80", "b,1000,71,60", "c,1000,52,40"),
        ),
        USUAL,
    ),
    "streets rated in turn": (
        table(
            "id,sqyd,PCI 2022,PCI 2023,PCI 2024",
            *("a,2000,85,,80", "b,1000,,60,", "c,1000,,40,"),
        ),
        USUAL,
    ),
    "a history under numbered rows and unknown names": (
        table(
            "OBJECTID,Gisno,Kampanje,PCI,sqyd",
            *("1,71,2019,95,2000", "2,72,2019,75,1000", "3,73,2019,55,1000"),
            *("4,71,2024,80,2000", "5,72,2024,60,1000", "6,73,2024,40,1000"),
        ),
        USUAL,
    ),
    "a history whose sizes were measured afresh, or not at all": (
        table(
            "Gisno,Survey Year,PCI,sqyd",
            *("71,2019,95,1985", "72,2019,75,n/a", "73,2019,55,1012"),
            *("71,2024,80,2000", "72,2024,60,1000", "73,2024,40,1000"),
        ),
        USUAL,
    ),
    "a history by street and block": (
        table(
            "Street,From,Inspected,PCI,sqyd",
            *("Elm,1st,2020,90,2000", "Elm,2nd,2020,70,1000"),
            *("Oak,1st,2020,50,1000", "Elm,1st,2023,80,2000"),
            *("Elm,2nd,2023,60,1000", "Oak,1st,2023,40,1000"),
        ),
        USUAL,
    ),
    "two surveys in one year": (
        table(
            "id,Date Tested,PCI,sqyd",
            *("a,3/14/2024,85,2000", "a,10/2/2024,80,2000", "b,3/14/2024,70,1000"),
            *("b,10/2/2024,60,1000", "c,11/2/2024,40,1000", "c,3/15/2024,45,1000"),
        ),
        USUAL,
    ),
    "passes of a profiler": (
        table(
            "Site Code,Pass,Mean IRI,sqyd",
            *("k,1,78,2000", "k,2,82,2000", "m,1,57,1000", "m,2,63,1000"),
            *("n,1,39,1000", "n,2,41,1000", "n,3,40,1000"),
        ),
        USUAL,
    ),
    "a street's id on each of its blocks": (
        table("StreetID,From_St,PCI,sqyd", "7,A,80,2000", "7,B,60,1000", "8,A,40,1000"),
        USUAL,
    ),
    "a row a defect": (
        table(
            "FID,Ramme,Defect Type,PCI,sqyd",
            *("1,x1,Rut,80,2000", "2,x1,Crack,80,2000", "3,x2,Rut,60,1000"),
            *("4,x3,Rut,40,1000", "5,x3,Patch,40,1000", "6,x3,Crack,40,1000"),
        ),
        USUAL,
    ),
    "a row a measure": (
        table(
            "Link,Metric,Result,sqyd",
            *("a,Rut depth,0.2,2000", "a,PCI,80,2000", "b,Rut depth,0.3,1000"),
            *("b,PCI,60,1000", "c,Rut depth,0.5,1000", "c,PCI,40,1000"),
        ),
        USUAL,
    ),
    "a post named miles": (
        table(
            "Route,Miles,To Mile,Width ft,PCI",
            *("9,12,12.5,18,80", "9,12.5,12.75,18,60", "9,12.75,13,18,40"),
        ),
        (3, 5280 * 18 / 9, 65),
    ),
    "French posts": (
        table(
            "PK début (km),PK fin (km),Largeur (m),PCI",
            *("3,5,6,80", "5,6,6,60", "6,7,6,40"),
        ),
        (3, 24_000 * SQYD_IN_M2, 65),
    ),
    "Web Mercator feet with no unit": (
        # At 60° it doubles every length.
        lines(
            *(
                (m, {"PCI": r, "Length": 2 * m / 0.3048, "width_m": 5})
                for m, r in ((200, 80), (100, 60), (100, 40))
            )
        ),
        (3, 2000 * SQYD_IN_M2, 65),
    ),
    "an unknown word that the lines confirm": (
        lines(
            *(
                (m, {"PCI": r, "Veg_Length": m + 1, "width_m": 5})
                for m, r in ((199, 80), (99, 60), (99, 40))
            )
        ),
        (3, 2000 * SQYD_IN_M2, 65),
    ),
}


@pytest.mark.parametrize("habit", READ)
def test_the_habit_is_read(saved, habit):
    text, right = READ[habit]
    inventory = read_with(saved(text))
    assert figures(inventory) == pytest.approx(right, rel=1e-3)
    # As `init` writes it, and in the format that recognises least.
    again = read_inventory(
        saved(text), inventory.options, start_year=START_YEAR, keeps_figures=True
    )
    assert again.sections.equals(inventory.sections)


ASKED = {
    "an unknown word": (
        table("PCI,Zorp Area SY", "80,2000", "60,1000", "40,1000"),
        "zorp in its name is not understood",
    ),
    "a layer's areas without its shapes": (
        table("PCI,Shape_Area_sqyd", "80,2000", "60,1000", "40,1000"),
        "perhaps in Web Mercator",
    ),
    "posts of unknown names": (
        table("PCI,Alku,Loppu,width_ft", "80,0,900,20", "60,900,1350,20", "40,1350,1800,20"),
        "as with mileposts",
    ),
    "an own index beside its words": (
        table("sqyd,Speed,KQ,Class Word", "2000,25,80,Good", "1000,45,60,Fair", "1000,35,40,Poor"),
        "KQ follows the rating words",
    ),
}


@pytest.mark.parametrize("habit", ASKED)
def test_the_cause_is_named_and_the_advice_is_right(saved, refusal, habit):
    text, cause = ASKED[habit]
    assert cause in refusal(text)
    assert figures(read_by_advice(saved(text))) == pytest.approx(USUAL)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table("sqyd,IRI_Left,IRI_Right", "900,70,90"), "IRI_Left, IRI_Right"),
        (table("sqyd,Rating", "900,1", "900,3", "900,5"), "top out at 5"),
        (table("PCI,Area", "80,9000"), "unit of this area"),
        (table("id,PCI,sqyd", *(f"a,{r},900" for r in (80, 60, 40))), "survey_date=NAME"),
    ],
)
def test_without_evidence_only_a_placeholder_is_offered(refusal, text, cause):
    message = refusal(text)
    assert cause in message
    assert all(value.endswith(("NAME", "UNIT")) for _, value in offers(message))
    assert offers(message)


def test_a_lone_post_is_no_length(refusal):
    text = table("km,PCI", *(f"{40 + at / 2},60" for at in range(8)))
    assert "km does not, as it moves by steps of 0.5" in refusal(text)


def test_german_words_show_that_low_is_good(refusal):
    text = table("sqyd,Score,Note", "900,15,sehr gut", "900,45,mittel", "900,90,schlecht")
    assert "low is good" in refusal(text)


def test_letter_grades_show_that_low_is_good(refusal):
    assert "low is good" in refusal(table("sqyd,Score,Grade", "900,15,A", "900,45,C", "900,90,F"))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (
            table("PCI,length_mi,BMP,EMP", "80,2,0,1", "60,4,1,3"),
            "average 3 mi, but the distances from BMP to EMP average 1.5 mi",
        ),
        (table("PCI,sqyd", "80,2", "60,1.5", "40,3"), "median section's area is 2 sqyd"),
        (table("PCI,miles,width_ft,lanes", "80,1,12,4"), "12 ft for 4 lanes"),
        (table("PCI,sqyd,PCI Adj", "80,900,60"), "averages 80, but column PCI Adj"),
        (table("PCI,miles,Bredde", "80,1,22", "60,1,30", "40,1,26"), "Bredde is not used"),
    ],
)
def test_a_disagreement_is_a_warning_with_its_figures(read, text, warning):
    assert warning in " ".join(read(text).record.warnings)


@pytest.mark.parametrize(
    "name",
    [
        "last_work_date",
        "dateLastOverlay",
        "Last Treatment Yr",
        "Paved_Year",
        "Next Insp Date",
        "Overlay Inspection Date",
        "Seal_Date",
        "EditDate",
        "ADT_Year",
        "Last_Work_",
    ],
)
def test_other_dates_are_never_the_surveys(read, name):
    inventory = read(table(f"PCI,sqyd,{name}", "80,900,2021-06-01"))
    assert inventory.sections["survey_year"].to_list() == [None]
    assert "survey_date=" not in said(inventory)


def test_blocks_of_one_size_are_not_one_section(read):
    rows = (f"Elm,North,{2021 + at},900,{80 - at}" for at in range(4))
    assert len(read(table("Street,Crew,Survey Year,sqyd,PCI", *rows)).sections) == 4


def test_two_carriageways_are_not_two_surveys(read):
    rows = [f"{n},{n // 2},{'NS'[n % 2]},{2022 + n % 2},{900 + n // 2},70" for n in range(8)]
    inventory = read(table("FID,Link No,Bound,Survey Year,sqyd,PCI", *rows))
    assert (len(inventory.sections), inventory.record.warnings) == (8, ())


def test_the_advice_dates_ratings_by_their_columns_name(saved, refusal):
    path = saved(table("PCI_2019,sqyd", "80,900"))
    [offer] = offers(said(read_with(path)))
    assert read_with(path, offer).sections["survey_year"].to_list() == [2019]
    assert "name has no year" in refusal("PCI,sqyd\n80,900\n", columns={"survey_date": "PCI"})
