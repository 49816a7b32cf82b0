"""Each easy form is held against the same change written out in full."""

import re
from pathlib import Path

import polars as pl
import pytest

import paveplan
from paveplan.read.study.scenarios import load_scenarios
from scenarios.likeness import is_alike
from tests.paths import ROOT

DOCS = ROOT / "docs" / "compare.md"
COMMITTED = '[committed.elm]\nids = ["R0"]\nyear = 2027\ntreatment = "reconstruct"\n'


def problems(scenario, **in_full):
    keys = {"budget": 4e6, "years": 6, "start_year": 2027}
    base = paveplan.load_study("roads.csv", **keys)
    [changed] = load_scenarios(Path("roads.csv"), base, {**keys, "scenarios": {"a": scenario}})
    return changed.study.problem, paveplan.load_study("roads.csv", **keys | in_full).problem


@pytest.mark.parametrize(
    ("scenario", "in_full"),
    [
        ({"budget_factor": {"3-5": 0.5}}, {"budget": [4e6, 4e6, 2e6, 2e6, 2e6, 4e6]}),
        ({"budget_factor": {"2028": 0, "6": 2}}, {"budget": [4e6, 0, 4e6, 4e6, 4e6, 8e6]}),
        ({"budget": 2e6, "budget_factor": 3}, {"budget": 6e6}),
        ({"discount_rate": "7%"}, {"discount_rate": 0.07}),
        ({"wear_factor": 1.2}, {"wear_factor": 1.2}),
    ],
)
def test_a_scenario_is_its_overrides(here, scenario, in_full):
    assert is_alike(*problems(scenario, **in_full))


def test_factors_reach_default_treatments_and_assumed_traffic(here):
    changed, base = problems({"cost_factor": {"*overlay": 2}, "traffic_factor": 1.5})
    pairs = zip(changed.treatments, base.treatments, strict=True)
    assert {a.name: a.cost / b.cost for a, b in pairs if a.cost != b.cost} == {
        "thin_overlay": 2,
        "mill_overlay": 2,
    }
    assert changed.sections.aadt == pytest.approx(1.5 * base.sections.aadt)


def test_changing_one_default_treatment_keeps_the_rest(here):
    changed, base = problems({"treatments": {"patch": {"cost": 99}}})
    costs = {each.name: each.cost for each in base.treatments} | {"patch": 99}
    assert {each.name: each.cost for each in changed.treatments} == costs


def test_other_models_are_marked(run, here, study_with):
    path = study_with("[scenarios.cut]\nbudget_factor = 0.5\n[scenarios.worn]\nwear_factor = 2")
    said = run("compare hamlet/what_if.toml --years 3").output
    table = pl.read_csv("out/scenarios.csv")
    assert table["scenario", "comparable"].rows() == [
        ("base", True),
        ("cut", True),
        ("worn", False),
    ]
    for text in (said, (here / "out" / "comparison.html").read_text("utf-8")):
        assert "cannot be compared" in text
    loaded = paveplan.compare(paveplan.load_study(path, years=3)).scenarios
    assert loaded["benefit"].to_list() == pytest.approx(table["benefit"].to_list())
    with pytest.raises(paveplan.InputError, match="this study differs"):
        paveplan.compare(paveplan.load_study(path, discount_rate=0.1))


@pytest.mark.parametrize("command", ["check", "compare"])
def test_every_fault_names_its_scenario_and_line(run, study_with, command):
    faulty = {
        "a.wear_factr": "wear_factr = 2",
        "b.budget_factor.7-9": "budget_factor = { 7-9 = 0.5 }",
        "c.cost_factor.overlai": "cost_factor.overlai = 2",
        "d.traffic_factor": "traffic_factor = 20",
        "e.treatments.patch.cost": "treatments.patch.cost = -1",
    }
    path = study_with("".join(f"[scenarios.{key[0]}]\n{line}\n" for key, line in faulty.items()))
    said, lines = run(f"{command} hamlet/what_if.toml", 2).output, path.read_text().split("\n")
    for key, line in faulty.items():
        assert f"what_if.toml, line {lines.index(line) + 1}, scenarios.{key}: " in said


@pytest.mark.parametrize(
    "name", ["../up", "a/b", "NUL", "end.", "", "CUT", "Base", "scenarios.csv"]
)
def test_names_must_suit_a_folder(run, study_with, name):
    study_with(f'[scenarios.cut]\nbudget = 1\n[scenarios."{name}"]\nbudget = 2')
    assert f'"{name}"' in run("compare hamlet/what_if.toml", 2).output


def test_a_scenario_with_no_plan_is_a_row(run, here):
    study = f'start_year = 2027\nyears = 3\n[inventory]\nfile = "roads.csv"\n{COMMITTED}'
    (here / "study.toml").write_text(study)
    assert "scenario budget_1k" in run("compare study.toml --budgets 0,1k", 3).output
    assert not (here / "out").exists()
    run("compare study.toml --budgets 1k,1M")
    poor, rich = pl.read_csv("out/scenarios.csv").to_dicts()
    assert (poor["benefit"], poor["stopped"]) == (None, "no plan")
    assert "committed" in poor["why_no_plan"]
    assert rich["jobs"] > 0
    assert pl.read_csv("out/baselines.csv")["breaches"].min() > 0


def test_the_manuals_examples_run(run, here):
    def blocks(language):
        return re.findall(rf"^```{language}\n(.*?)^```", DOCS.read_text("utf-8"), re.S | re.M)

    study = 'budget = "2M"\nyears = 5\n[inventory]\nfile = "roads.csv"\n'
    (here / "study.toml").write_text(study + "".join(blocks("toml")))
    for line in re.findall(r"^paveplan ([^#\n]*)", blocks("sh")[0], re.M):
        run(line)
    exec(blocks("python")[0], {})
    columns = [name for file in here.glob("out/*.csv") for name in pl.read_csv(file).columns]
    own = set(columns) - {"street", "PCI", "length_ft", "width_ft"}
    assert [name for name in own if f"`{name}`" not in DOCS.read_text("utf-8")] == []
