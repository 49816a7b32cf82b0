"""Projects from a column, and formed. Expected values are read off small generated streets."""

import json

import pytest

import paveplan

FORM = "[projects]\nform = true\n"


def test_a_column_names_projects_and_the_plan_keeps_them(load):
    text = '[projects]\ncolumn = "Contract"\n[committed.x]\nids = "B1"\nyear = 2027\n'
    study = load(text + 'treatment = "overlay"')
    assert study.project_names.to_list() == ["P1", "P1", None, "P2", "P2", None]
    assert len(set(study.problem.rules.projects)) == 4
    assert any("extended to 1 more section (B2)" in note for note in study.notes)
    result = paveplan.plan(study, jobs=1)
    jobs = result.work_plan.drop_nulls("project").group_by("project", "year", "treatment").len()
    assert set(jobs["len"]) == {2}
    assert ("P2", 2027, "overlay", 2) in jobs.rows()


def test_doubtful_projects_are_noted(load):
    notes = " ".join(load('[projects]\ncolumn = "width_ft"').notes)
    assert "the families differ in 1 project (30)" in notes


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("", [1, 1, 0, 1, 1, 0]),
        ("condition_tolerance = 25", [1, 1, 1, 1, 1, 0]),
        ("condition_tolerance = 24", [1, 1, 0, 1, 1, 0]),
        ("condition_tolerance = 25\nmost_length_km = 0.19", [1, 1, 0, 1, 1, 0]),
        ("most_length_mi = 0.1", [0] * 6),
        ('classes = "local"', [0, 0, 0, 1, 1, 0]),
        ('[blocked.x]\nids = "A1"\nto_year = 2027', [0, 0, 0, 1, 1, 0]),
    ],
)
def test_forming_by_cross_streets(load, keys, expected):
    streets = ["Main St #1"] * 3 + ["Oak St #1"] * 3
    names = [street if inside else None for street, inside in zip(streets, expected, strict=True)]
    assert load(FORM + keys).project_names.to_list() == names


def test_forming_by_mileposts(load):
    roads = "id,route,begin_mp,end_mp,width_ft,pci\n" + "".join(
        f"S{n},{route},{begin},{end},24,70\n"
        for n, (route, begin, end) in enumerate(
            [("R1", 0, 0.1), ("R1", "0.10", 0.2), ("R1", 0.3, 0.4), ("R2", 0.2, 0.3)]
        )
    )
    assert load(FORM, roads).project_names.to_list() == ["R1 #1", "R1 #1", None, None]


def test_forming_by_shapes(load, tmp_path):
    features = [
        {
            "type": "Feature",
            "properties": {"id": f"S{n}", "street": street, "pci": 70, "width_ft": 24},
            "geometry": {"type": "LineString", "coordinates": [[x, 43], [x + 0.001, 43]]},
        }
        for n, (street, x) in enumerate([("A", 1), ("A", 1.00101), ("B", 1.002), ("A", 1.003)])
    ]
    layer = tmp_path / "roads.geojson"
    layer.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    assert (
        load(FORM, inventory={"file": layer}).project_names.to_list() == ["A #1"] * 2 + [None] * 2
    )


@pytest.mark.parametrize(
    ("column", "expected"), [("street", "which sections are adjacent"), ("note", "no streets")]
)
def test_an_inventory_that_cannot_tell(faults, column, expected):
    (fault,) = faults(FORM, f"id,{column},pci,length_ft,width_ft\nA,Oak,70,300,30\n")
    assert "line 5, projects.form" in fault
    assert expected in fault
