"""Generated files with one habit each. The right readings are in cases.json (model-labelled)."""

import json
import re
import shutil

import pytest

import paveplan
from deterioration.errors import InputError
from tests.paths import ROOT
from tests.paveplan.read.inventory.advice import figures, read_by_advice, read_with, said

FILES = ROOT / "tests" / "cases" / "files"
HPMS = ROOT / "tests" / "cases" / "hpms"
CASES = {case["file"]: case for case in json.loads((FILES / "cases.json").read_text("utf-8"))}
# These may be read or refused. Nothing gives the posts' unit or the sheet, so each is asked for.
ASKED = ["from_to_distance.csv", "error_cell.xlsx"]
REFUSED = [name for name, case in CASES.items() if "sections" not in case["want"]] + ASKED


def wanted(name):
    want = CASES[name]["want"]
    return pytest.approx((want["sections"], want["area_sqyd"], want["mean_condition"]), rel=1e-3)


@pytest.mark.parametrize("name", [name for name in CASES if name not in REFUSED])
def test_the_file_is_read_rightly(name, tmp_path):
    case, path = CASES[name], FILES / name
    also = case.get("also", {})
    if folder := also.get("copy_to_folder"):
        (tmp_path / folder).mkdir()
        path = tmp_path / folder / name
        shutil.copy(FILES / name, path)
    inventory = read_with(path, case.get("flags", ()))
    assert figures(inventory) == wanted(name)
    sections = inventory.sections
    for right, column in (
        (case["want"].get("ids"), "id"),
        (also.get("survey_years"), "survey_year"),
        (also.get("streets"), "street"),
    ):
        assert right is None or sections[column].to_list() == right
    assert inventory.scale.name == also.get("scale", inventory.scale.name)
    assert re.search(also.get("says", ""), said(inventory))


@pytest.mark.parametrize("name", REFUSED)
def test_the_file_is_refused_with_its_cause(name):
    with pytest.raises(InputError, match=CASES[name]["want"]["refuse"]):
        read_with(FILES / name, CASES[name].get("flags", ()))


@pytest.mark.parametrize("name", ASKED)
def test_the_advice_leads_to_the_right_reading(name):
    assert figures(read_by_advice(FILES / name)) == wanted(name)


@pytest.mark.parametrize(
    ("name", "classes"),
    [("advice_rates_poor_as_80.csv", "PPP"), ("words_only.csv", "GFPG")],
)
def test_the_ratings_offered_for_words_are_in_the_words_classes(name, classes):
    inventory = read_by_advice(FILES / name)
    scale, ratings = inventory.scale, inventory.sections["condition"]
    assert "".join("GFP"[(r < scale.good) + (r < scale.fair)] for r in ratings) == classes


def test_the_advised_scale_turns_a_low_is_good_index_round(tmp_path):
    name = "low_is_good_index.csv"
    with pytest.raises(InputError) as refusal:
        read_with(FILES / name, CASES[name]["flags"])
    line = re.search(r"scale = \{.*?\}", str(refusal.value))[0]
    (tmp_path / "study.toml").write_text(f"budget = 1\n{line}\n")
    columns = {"condition": "ICM", "length": "Extensao_km"}
    inventory = {"file": str(FILES / name), "columns": columns}
    study = paveplan.load_study(tmp_path / "study.toml", inventory=inventory)
    # Three of six equal sections are BOM, and two are RUIM or PÉSSIMO.
    shares = [study.inventory.surveyed[f"share_{each}"] for each in ("good", "fair", "poor")]
    assert shares == pytest.approx([3 / 6, 1 / 6, 2 / 6])
    assert not study.inventory.warnings


def test_no_meaning_is_offered_for_an_unknown_code():
    name = "advice_calls_concrete_asphalt.csv"
    notes = " ".join(paveplan.load_study(FILES / name, budget=1).notes)
    assert 'MEANING = ["PC"]' in notes
    assert not re.search(CASES[name]["also"]["never_says"], notes)


@pytest.mark.parametrize("name", ["hpms_cut_names.zip", "hpms_both_directions.csv"])
def test_hpms_is_one_network_under_cut_names_or_with_the_other_direction(name):
    full, other = (
        paveplan.load_study(HPMS / each, budget=1).problem for each in ("hpms_full_names.csv", name)
    )
    # 1.2 miles of four 12 ft lanes.
    assert other.sections.area.sum() == pytest.approx(1.2 * 5280 * 48 / 9)
    assert list(other.sections.ids) == list(full.sections.ids)
    families = [other.families[index].name for index in other.sections.family]
    assert families == [full.families[index].name for index in full.sections.family]
    assert sum("concrete" in family for family in families) == 6
