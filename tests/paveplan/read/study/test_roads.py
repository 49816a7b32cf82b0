"""Class and surface in files that do not state them plainly, and studies as people type them."""

import pytest

from deterioration.errors import InputError
from paveplan.read.study.load import load_study


def families_of(study):
    return [study.problem.families[at].name for at in study.problem.sections.family]


def test_a_numbered_route_with_no_class_or_count_is_not_a_local_street(load):
    roads = "route,miles,iri\nI-35,1,80\nUS 20,1,90\nI-35 Frontage Rd,1,90\nIris Ln,1,90\n"
    study = load(roads=roads)
    assert families_of(study) == ["highway_asphalt", "arterial_asphalt", *["local_asphalt"] * 2]
    assert "class from route (highway)" in [each.name for each in study.assumptions]


def test_a_quiet_interstate_is_a_highway_and_gets_no_chip_seal(load):
    study = load(roads="route,miles,pci,aadt\nI-15,1,70,1400\nI-90,1,70,7000\n")
    assert families_of(study) == ["highway_asphalt"] * 2
    assert "chip_seal" not in [each.name for each in study.problem.treatments]
    assert "class from traffic" not in [each.name for each in study.assumptions]


def test_a_highway_of_a_town_or_county_is_no_freeway(load):
    study = load(roads="class,miles,pci\nTown Highway,1,70\nCounty Highway,1,70\nHighway,1,70\n")
    assert families_of(study) == ["local_asphalt", "collector_asphalt", "highway_asphalt"]


def test_hpms_has_no_local_streets_unless_it_says_so(load):
    roads = "State_Code|Route_ID|Begin_Point|End_Point|IRI\n48|IH0010|0|1|80\n48|0071|0|1|90\n"
    assert families_of(load(roads=roads)) == ["highway_asphalt", "arterial_asphalt"]


def test_a_column_of_surfaces_under_another_name_is_pointed_out(load):
    study = load(roads="miles,pci,Type\n1,50,Gravel\n1,60,Asphalt\n")
    assert "--column surface=Type" in " ".join(study.notes)


@pytest.mark.parametrize(("best", "noted"), [(5, True), (8, False)])
def test_gravel_that_may_be_rated_out_of_5_is_pointed_out(load, best, noted):
    rows = "".join(f"1,Gravel,{rating}\n" for rating in (1, 2, 3, 4, best))
    study = load(roads=f"miles,surface,paser\n{rows}")
    assert ("from 1 to 5" in " ".join(study.notes)) is noted


def test_numbers_may_be_in_quotes(load):
    seal = '[treatments.seal]\ncost = "$4.50"\ngain = "8"\ncondition = ["50", 90]'
    problem = load(f'discount_rate = "0.035"\nyears = 10.0\n{seal}').problem
    assert (problem.discount_rate, problem.years, problem.treatments[0].cost) == (0.035, 10, 4.5)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('discount_rate = "4"', "400% a year"),
        ('years = "7.5"', "not a whole number"),
        ('traffic.local = "1.200"', "not a number"),
    ],
)
def test_a_quoted_number_is_still_checked(faults, line, message):
    assert message in faults(line)[0]


def saved_as(write, title, encoding):
    path = write(f'title = "{title}"')
    path.write_bytes(path.read_text(encoding="utf-8").encode(encoding))
    return path


def test_a_study_in_another_code_page_is_read(write):
    title = "市道の舗装を維持するための計画と、今後十年間の予算の見通しについての一覧表"
    assert load_study(saved_as(write, title, "cp932")).title == title


# The second byte of 表 is a backslash.
@pytest.mark.parametrize(
    ("title", "encoding"), [("表", "cp932"), ("Мира", "cp1251"), ("中山", "gbk")]
)
def test_too_little_of_another_code_page_is_refused(write, title, encoding):
    with pytest.raises(InputError, match="save it as UTF-8"):
        load_study(saved_as(write, title, encoding))


def test_a_huge_study_is_refused_unread(write, monkeypatch):
    monkeypatch.setattr("paveplan.read.toml.document.MAX_BYTES", 10)
    with pytest.raises(InputError, match="over the limit"):
        load_study(write())


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("[treatments.chip_seal]\ncost = 3", "paveplan init"),
        ("[treatments.Mill and fill]", "in quotes, as in"),
        ("[[treatments]]\ncost = 3", "[treatments.NAME]"),
        ("carry_forward = True", "small letters"),
    ],
)
def test_usual_slips_get_their_own_remedy(faults, text, remedy):
    assert remedy in faults(text)[0]


@pytest.mark.parametrize(
    ("keys", "note"),
    [
        ("cost = 250000\nresets_to = 95", "A cost is per square yard"),
        ("cost = 20\nresets_to = 50\ncondition = [60, 90]", "every such section worse"),
    ],
)
def test_a_treatment_that_can_be_of_no_use_is_pointed_out(load, keys, note):
    assert note in " ".join(load(f"[treatments.overlay]\n{keys}").notes)


def test_a_column_of_text_named_as_the_traffic_is_refused(faults):
    assert "such as Local" in faults(inventory={"columns": {"aadt": "class"}})[0]
