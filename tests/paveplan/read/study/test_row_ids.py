"""A layer's keys and its row numbers are both whole numbers, and are never taken for each other."""

import json

import polars as pl
import pytest

import paveplan

STREETS = {2: "Ash St", 3: "Birch St", 7: "Cedar St", 1: "Dogwood St"}  # by key, in row order
SETTINGS = {"budget": "1M", "years": 3, "start_year": 2027}


@pytest.fixture
def layer(tmp_path):
    features = [
        {"type": "Feature", "id": key, "properties": {"street": name, "pci": 30, "area_sqyd": 1200}}
        for key, name in STREETS.items()
    ]
    path = tmp_path / "roads.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def jobs(study, id_, street):
    treatment = max(study.problem.treatments, key=lambda each: each.cost).name
    job = {"section_id": id_, "year": 2027, "treatment": treatment}
    return pl.DataFrame([job | ({"street": street} if street else {})])


@pytest.mark.parametrize(
    ("id_", "street", "meant"),
    [
        ("2", "Ash St", "Ash St"),
        ("2", "Birch St", "Birch St"),
        ("7", None, "Cedar St"),
        ("4", None, "Dogwood St"),
    ],
    ids=["key", "row", "only a key", "only a row"],
)
def test_a_plan_or_a_commitment_shows_which_it_uses(layer, tmp_path, id_, street, meant):
    study = paveplan.load_study(layer, **SETTINGS)
    assert list(study.problem.sections.ids) == ["2", "3", "7", "1"]
    jobs(study, id_, street).write_csv(path := tmp_path / "jobs.csv")
    committed = paveplan.load_study(layer, **SETTINGS, committed={"a": {"file": str(path)}})
    for each in (study, committed):
        result = paveplan.evaluate(each, path, allow_breaches=True)
        assert result.work_plan.select("section_id", "street").rows() == [(id_, meant)]
    assert not result.breaches


def test_ids_that_could_be_either_are_refused_until_one_is_named(layer):
    study = paveplan.load_study(layer, **SETTINGS)
    plan = jobs(study, "2", None)
    with pytest.raises(paveplan.InputError, match="or its row numbers"):
        paveplan.evaluate(study, plan, allow_breaches=True)
    for column, meant in (("feature_id", "Ash St"), ("", "Birch St")):
        named = paveplan.load_study(layer, **SETTINGS, inventory={"columns": {"id": column}})
        result = paveplan.evaluate(named, plan, allow_breaches=True)
        assert result.work_plan["street"].item() == meant


def test_a_stored_study_keeps_its_row_numbers_and_notices_a_plan_by_key(layer):
    path = layer.with_name("study.toml")
    path.write_text('[inventory]\nfile = "roads.geojson"\n')
    study = paveplan.load_study(path, **SETTINGS)
    assert list(study.problem.sections.ids) == ["1", "2", "3", "4"]
    for street, is_doubted in (("Birch St", False), ("Ash St", True)):
        notes = paveplan.evaluate(study, jobs(study, "2", street), allow_breaches=True).study.notes
        assert any("name the same sections" in note for note in notes) == is_doubted


def test_a_plan_by_row_for_a_table_whose_id_has_an_unusual_name(tmp_path):
    rows = "".join(f"{key},{name},30,900\n" for key, name in STREETS.items())
    path = tmp_path / "roads.csv"
    path.write_text(f"Streets\n\nSegment Ref,street,pci,area_sqyd\n9,Alder St,,900\n{rows}")
    study = paveplan.load_study(path, **SETTINGS)
    assert list(study.problem.sections.ids) == ["2", "3", "7", "1"]
    result = paveplan.evaluate(study, jobs(study, "2", "Ash St"), allow_breaches=True)
    assert result.work_plan["street"].item() == "Ash St"
    result = paveplan.evaluate(study, jobs(study, "4", "Cedar St"), allow_breaches=True)
    assert result.work_plan.select("section_id", "street").rows() == [("4", "Cedar St")]
    assert result.study.inventory.row_notes["section_id"].to_list() == ["1"]


def test_a_plan_by_key_that_breaks_a_rule_is_not_tried_on_other_rows(layer):
    # Key 3 is too good to rebuild, and row 3 is not.
    layer.write_text(layer.read_text().replace('Birch St", "pci": 30', 'Birch St", "pci": 99'))
    study = paveplan.load_study(layer, **SETTINGS)
    result = paveplan.evaluate(study, jobs(study, "3", "Birch St"), allow_breaches=True)
    assert result.work_plan["street"].item() == "Birch St"
    assert result.breaches
