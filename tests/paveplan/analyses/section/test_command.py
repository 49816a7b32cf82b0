"""The command, its files and its page of the manual."""

import dataclasses
import json
import re
from pathlib import Path

import networkx as nx
import pytest

import paveplan
from optimizer.model import Treatment
from paveplan.analyses.section.files import FILES
from paveplan.analyses.section.lookup import near_ids
from scenarios.study import Study
from tests.optimizer.section.random_studies import random_study
from tests.paths import ROOT

MANUAL = (ROOT / "docs" / "section.md").read_text(encoding="utf-8")


def read_json():
    return json.loads(Path("out/section.json").read_bytes())


def test_the_files_agree_with_each_other(run):
    printed = run("section hamlet/study.toml S000001").output
    figures = read_json()
    graph, tree = nx.read_graphml("out/graph.graphml"), nx.read_graphml("out/tree.graphml")
    length, path = nx.single_source_bellman_ford(
        graph, str(graph.graph["start"]), str(graph.graph["end"])
    )
    assert -length == pytest.approx(figures["benefit"])
    assert [graph.nodes[node]["label"] for node in path[1:-1]] == [
        f"{job['year']} {job['treatment']}" for job in figures["sequence"]
    ]
    assert tree.nodes["0"]["benefit"] == pytest.approx(figures["strategies"][2]["benefit"])
    assert "Best: thin overlay in 2028, then chip seal in 2033." in printed


def test_a_cap_binds_the_sequence_and_the_policies(run):
    run("section hamlet/study.toml S000001 --cap 12k")
    figures = read_json()
    assert figures["cap"] == 12_000
    assert 0 < max(job["cost"] for job in figures["sequence"]) <= 12_000
    for name in ("section_policy.csv", "section_long_run.csv"):
        assert "overlay" not in Path("out", name).read_text()


def test_a_cap_of_nothing_leaves_no_work(run):
    assert "No treatment is allowed" in run("section hamlet/study.toml S000001 --cap 0").output
    figures = read_json()
    assert (figures["benefit"], figures["sequence"], figures["delays"]) == (0, [], [])


def test_a_study_needs_no_budget_but_a_list_of_them_sets_its_years(run):
    text = Path("hamlet/study.toml").read_text()
    for budget, years in (("years = 3", 3), ("budget = [1, 2]", 2)):
        Path("hamlet/study.toml").write_text(text.replace("years = 8\nbudget = 92664", budget))
        run("section hamlet/study.toml S000001")
        assert len(read_json()["forecast"]) == 3 * years


def test_an_unknown_id_and_a_bad_cap_are_refused_together(run):
    printed = run("section hamlet/study.toml s11 --cap plenty", status=2).output
    assert 'no section has the id "s11". The nearest ids are "S000011"' in printed
    assert '--cap: "plenty" is not an amount' in printed
    assert not Path("out").exists()


def test_a_section_that_was_set_aside_says_why(run):
    Path("roads.csv").write_text(Path("roads.csv").read_text() + "\nR99,Oak St,,400,30")
    printed = run("section roads.csv R99", status=2).output
    assert re.search(r'row 12.*"R99" was set aside', printed)


@pytest.mark.parametrize(
    ("wanted", "nearest"),
    [("7", "007"), ("ss 1612", "SS-001612"), ("SS-001621", "SS-001612"), ("elm", "Elm St 1")],
)
def test_near_ids(wanted, nearest):
    assert near_ids(wanted, ["170", "007", "SA-000003", "SS-001612", "Elm St 1"])[0] == nearest


@pytest.mark.parametrize("cap", [-1, float("nan"), True, [5]])
def test_bad_caps_in_python(hamlet, cap):
    with pytest.raises(paveplan.InputError, match="cap: "):
        paveplan.section(hamlet, "S000001", cap=cap)


def test_the_inventory_is_never_overwritten(run):
    before = Path("roads.csv").rename("section_policy.csv").read_bytes()
    run("section section_policy.csv R1 --years 2 --out .", status=2)
    assert Path("section_policy.csv").read_bytes() == before


def test_changing_a_graph_leaves_the_result_alone(arterial):
    arterial.tree.nodes[0]["label"] = "changed"
    arterial.graph.clear()
    assert arterial.tree.nodes[0]["label"] != "changed"
    assert len(arterial.graph) > 2


@pytest.mark.parametrize("seed", range(6))
def test_any_study_can_be_written(seed, tmp_path):
    study, cap = random_study(seed)
    files = paveplan.write_outputs(paveplan.section(study, "A", cap=cap), tmp_path)
    assert not re.search(r"\b(nan|None)\b", files["section.html"].read_text(encoding="utf-8"))
    assert nx.is_directed_acyclic_graph(nx.read_graphml(files["graph.graphml"]))


def test_names_cannot_break_the_page_or_the_graphs(hamlet, tmp_path):
    job = Treatment('<b>"A" & \x0b</b>', 5.0, (0, 100), resets_to=90)
    study = Study(dataclasses.replace(hamlet.problem, treatments=(job,)))
    files = paveplan.write_outputs(paveplan.section(study, "S000001"), tmp_path)
    assert '<b>"A"' not in files["section.html"].read_text(encoding="utf-8")
    for name in ("graph.graphml", "tree.graphml"):
        treatments = nx.get_node_attributes(nx.read_graphml(files[name]), "treatment")
        assert set(treatments.values()) == {'<b>"A" &  </b>'}


def test_the_examples_in_the_manual_run(run):
    for line in re.findall(r"^paveplan (section .*)", MANUAL, re.MULTILINE):
        run(line)
    exec(re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1], {})
    assert read_json()["cap"] == 100_000


def test_every_output_is_documented(arterial, tmp_path):
    figures = json.loads(paveplan.write_outputs(arterial, tmp_path)["section.json"].read_bytes())
    names = {*FILES, *figures, *(name for name in dir(arterial) if not name.startswith("_"))}
    names |= {column for table in arterial._tables.values() for column in table.columns}
    for graph in (arterial.graph, arterial.tree):
        facts = [graph.graph, *graph.nodes.values(), *graph.edges.values()]
        names |= {name for each in facts for name in each}
    assert [name for name in names if f"`{name}`" not in MANUAL] == []


def test_rules_are_named_and_change_nothing(run):
    run("section hamlet/study.toml S000001")
    free, study = read_json(), Path("hamlet/study.toml")
    rules = """
    [spending.seals]
    most = "10%"
    [committed.promised]
    ids = "S000001"
    year = 2030
    treatment = "mill_overlay"
    [blocked.main]
    ids = "S000001"
    to_year = 2028
    """
    study.write_text(study.read_text().replace("budget = 92664", "") + rules)
    printed = run("section hamlet/study.toml S000001").output
    assert read_json() == free
    for text in (printed, Path("out/section.html").read_text(encoding="utf-8")):
        assert "do not apply to a section on its own: spending.seals, committed, blocked." in text
        assert "mill overlay is committed in 2030; it is blocked in 2027-2028." in text


def test_a_predicted_condition_and_a_model_out_of_range_are_pointed_out(run, cases):
    Path("texas.csv").write_text((cases / "texas_sections.csv").read_text().replace("67.4", "80"))
    printed = run("section texas.csv burleson --years 3").output
    assert "No column rates the sections" in printed
    assert "mean_temperature_f outside 54 to 76" in printed
    assert "mean_temperature_f" not in run("section texas.csv panhandle --years 3").output
