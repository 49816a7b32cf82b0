"""Made-up files in the shapes of agencies' exports. Expected sizes are worked by hand."""

import pytest

from tests.paveplan.read.roads import HEADER, delimited

SQYD_IN_A_MILE_BY_A_FOOT = 5280 / 9
HPMS = """Year_Record|State_Code|Route_ID|Begin_Point|End_Point|Through_Lanes|Lane_Width|IRI|PSR
2024|25|I95|0|0.10|3|11|85|
2024|25|I95|0.10|0.4|3|12|185|
2024|25|I93|0|0.2|2||60|
"""


@pytest.mark.parametrize(
    ("names", "values", "area"),
    [
        ("area_sq_ft", "900", 100),
        ("True Area (SY)", "100", 100),
        ("area_m2", "100", 100),
        ("SegLength_ft,Pavement Width (ft)", "90,20", 200),
        ("length_km,width_m", "0.5,7", 3500),
        ("Miles,Lanes", "1,4", 48 * SQYD_IN_A_MILE_BY_A_FOOT),
        ("length_mi", "1", 24 * SQYD_IN_A_MILE_BY_A_FOOT),
        ("BMP,EMP,width_ft", "5,4.5,30", 15 * SQYD_IN_A_MILE_BY_A_FOOT),
        ("from_km,to_km,width_m", "2,2.5,6", 3000),
        ("Begin Station,End Station,width_ft", "12+50,13+40,20", 200),
        ("Start Chainage (km),End Chainage (km),width_m", "0+750,1+250,6", 3000),
        ("Lane Miles", "3", 36 * SQYD_IN_A_MILE_BY_A_FOOT),
        ("Miles,Lane Miles", "1,3", 36 * SQYD_IN_A_MILE_BY_A_FOOT),
        ("Miles,Lane Miles,Curb to Curb Width (ft)", "1,3,40", 40 * SQYD_IN_A_MILE_BY_A_FOOT),
        ("Length,Width,True Area,True Area Units", "90,10,900,SqFt", 100),
    ],
)
def test_each_source_of_size(read, names, values, area):
    assert read(f"id,pci,{names}\na,50,{values}\n").sections["area"][0] == pytest.approx(area)


def test_hpms_is_in_miles_and_named_by_route_and_milepost(read):
    inventory = read(HPMS)
    assert inventory.sections["id"].to_list() == ["I95_0", "I95_0.1", "I93_0"]
    areas = inventory.sections["area"] / SQYD_IN_A_MILE_BY_A_FOOT
    assert areas.to_list() == pytest.approx([0.1 * 33, 0.3 * 36, 0.2 * 24])
    assert inventory.scale.unit == "in/mi"
    assert inventory.record.columns["Route_ID"].to_list() == ["I95", "I95", "I93"]


def test_sections_numbered_within_their_street_are_not_repeats(read):
    text = "BranchID,SectionID,Area (SqFt),PCI\nMAIN,01,900,80\nMAIN,02,900,70\nELM,01,900,60\n"
    assert read(text).sections["id"].to_list() == ["MAIN_01", "MAIN_02", "ELM_01"]


def test_one_mistyped_id_leaves_the_others_as_they_are(read):
    rows = [[number % 19, f"R{number}", 100, 50] for number in range(20)]
    inventory = read(delimited([["id", "street_id", "area_sy", "pci"], *rows]))
    assert inventory.sections["id"].to_list() == [str(number) for number in range(19)]


def test_rows_with_no_id_are_numbered_whatever_stands_above_them(read):
    text = "Our roads\n\nstreet,area_sy,pci\nElm,100,50\n\nOak,150,60\n,250,55\n"
    assert read(text).sections["id", "street"].rows() == [("1", "Elm"), ("2", "Oak")]


def test_metric_roughness_converts_to_a_us_study(read):
    text = "ID;Length (m);Width (m);IRI (m/km)\n1;1.250,5;7,5;2,5\n"
    assert read(text).sections["condition", "area"].row(0) == (2.5, 1250.5 * 7.5)
    # A mile has 63,360 inches.
    assert read(text, system="us").sections["condition"][0] == pytest.approx(2.5 * 63.36)


def test_words_get_their_ratings_from_the_study(read, refusal):
    text = "id,area_sy,Condition\na,100,Good\nb,100,VERY  POOR\nc,100,Meh\n"
    assert '{ Good = 80, "VERY  POOR" = 18, Meh = NUMBER }' in refusal(text)
    inventory = read(text, condition_words={"good": 85, "Very poor": 15})
    assert inventory.sections["condition"].to_list() == [85, 15]
    assert inventory.record.row_notes["value"].to_list() == ["Meh"]


def test_an_index_may_be_written_as_a_percentage(read):
    inventory = read("id;area_m2;pci\na;100;85%\nb;100;42,5 %\n")
    assert inventory.sections["condition"].to_list() == [85, 42.5]


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("id,length,pci\na,500,50\n", "--unit length=UNIT"),
        ("id,length,width,pci\na,500,24,50\n", "--unit length=ft"),
        ("id,length,width,pci\na,500,7,50\n", "--unit length=m,"),
        ("id,length_furlongs,pci\na,2,50\n", "unit of this length is unknown"),
        ("id,area_sy,pci\na,9,4.2\nb,9,3.1\nc,9,2\n", "--scale psi"),
        ("id,area_sy,paser\na,9,42\nb,9,31\nc,9,80\n", "--scale pci"),
        ("id,area_sy,iri_m_km\na,9,95\n", "--unit condition=in/mi"),
        (
            "id,area_sy,IRI,PSI\na,9,50,4\n",
            "columns IRI, PSI. Choose one with --column condition=NAME",
        ),
        ("id,pci\na,50\n", "no column gives the sections' size"),
        ("id,area_sy\na,50\n", "no column gives the condition"),
        ("id,length_ft,width_ft,pci\na,90,24 to 30,50\n", "not plain numbers"),
        ("id,area_sy,pci,year\na,9,50,1985\n", "may be those of construction"),
        ("length_ft,pci\n1.5,50\n2,50\n3.25,50\n", "--unit length=mi"),
        ("length_km,pci\n150,50\n90,50\n125,50\n", "--unit length=m,"),
        ("length_ft,width_ft,area_sy,pci\n" + "90,20,1800,50\n" * 3, "--unit area=sqft"),
        ("from_sta,to_sta,width_m,pci\n0+00,2+50,7,50\n", "--unit begin_milepost=m"),
        ("area,area_units,pci\n900,SqFt,50\n100,SqYd,50\n", "the units differ"),
    ],
)
def test_nothing_is_guessed_in_silence(refusal, text, remedy):
    assert remedy in refusal(text)


def test_a_bare_width_beside_metres_is_not_taken_for_feet(refusal):
    assert "--unit width=m" in refusal("id,length_m,width,pci\na,90,7,50\n", system="us")


def test_guesses_are_recorded_and_read_the_same_way_again(read):
    text = "id,Length,Width,Area,Rating\na,100,20,2000,7\nb,200,30,6000,9\n"
    guessed = read(text, guess=True)
    assert guessed.options.units == {"length": "ft", "width": "ft", "area": "sqft"}
    assert sum(line.startswith("Guess") for line in guessed.record.understood) == 4
    again = read(text, scale="paser", **vars(guessed.options))
    assert again.sections.equals(guessed.sections)


def test_every_other_column_stays_with_its_section(read):
    inventory = read(delimited().replace(",45,", ",,").replace("Year", "Bus route"))
    assert inventory.record.columns.columns == [*HEADER[1:-1], "Bus route"]
    assert inventory.record.columns["District"].to_list() == ["North", "South", "South"]


def test_a_unit_that_the_user_gives_is_not_doubted(read):
    inventory = read("length_km,pci\n150,50\n90,50\n125,50\n", units={"length": "km"})
    assert inventory.sections["length"].to_list() == [150, 90, 125]


def test_stations_may_be_of_100_metres(read):
    text = "from_sta,to_sta,width_m,pci\n0+00,2+50,7,50\n"
    assert read(text, units={"begin_milepost": "m"}).sections["area"].item() == 1750


def test_lane_miles_with_lanes_give_the_length(read):
    inventory = read("lane_miles,lanes,pci\n6,4,50\n")
    assert inventory.sections["length"].item() == pytest.approx(1.5)


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("Route_ID,Dir,BMP,EMP,iri\nI5,N,0,1,70\nI5,S,0,1,90\n", ["I5_N", "I5_S"]),
        (
            "County,Route_ID,BMP,EMP,iri\nAda,5,0,1,70\nAda,5,1,2,70\nGem,5,0,1,90\n",
            ["5_0_Ada", "5_1_Ada", "5_0_Gem"],
        ),
        ("Road No,From,miles,pci\n7,Elm,1,70\n7,Oak,2,50\n", ["7_Elm", "7_Oak"]),
    ],
)
def test_other_parts_of_one_road_are_not_repeats(read, text, ids):
    assert read(text).sections["id"].to_list() == ids


def test_counts_of_traffic_have_no_decimals(read):
    inventory = read("miles,pci,AADT (veh/day)\n0.5,50,1.200\n0.25,50,12.000\n1,50,40\n")
    assert inventory.sections["aadt"].to_list() == [1200, 12000, 40]


def test_a_rating_may_carry_its_word_and_a_name_its_range(read):
    inventory = read("miles,PASER (1-10)\n1,7 - Good\n1,3 (Poor)\n1,1 - Not rated\n")
    assert inventory.sections["condition"].to_list() == [7, 3]


def test_an_iri_of_999_is_no_rating(read):
    assert read("miles,iri\n1,70\n1,999\n1,90\n").sections["condition"].to_list() == [70, 90]


def test_a_likely_column_that_was_passed_over_is_named(read):
    understood = " ".join(read("miles,pci,Zorp_Traffic\n1,50,900\n").record.understood)
    assert "--column aadt=Zorp_Traffic" in understood
