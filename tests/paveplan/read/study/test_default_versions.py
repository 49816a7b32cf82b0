"""Versions of the defaults. Format 1's figures are those of the manual of release 0.1.0."""

import polars as pl
import pytest

import paveplan
from paveplan.planning.load import EARLIER_DEFAULTS
from scenarios.likeness import is_alike
from tests.files import read_summary

BARE = {"budget": "900k", "years": 4, "start_year": 2027}
# Format 2 ends the patch's range at 55, and this section is at 59.
OLD_PLAN = pl.DataFrame({"section_id": ["R4"], "year": [2027], "treatment": ["patch"]})


def patch_of(study):
    patch = next(each for each in study.problem.treatments if each.name == "patch")
    return patch.condition, patch.wait_years


def told(study):
    return [note for note in study.notes if "format = 2" in note]


@pytest.mark.parametrize("text", ["", "format = 1"])
def test_an_earlier_study_keeps_its_defaults_and_is_told_once(load, text):
    study = load(text)
    assert (patch_of(study), len(told(study))) == (((25, 60), 3), 1)


def test_format_2_and_a_bare_inventory_take_the_newest(load, tmp_path):
    for study in (load("format = 2"), paveplan.load_study(tmp_path / "roads.csv", **BARE)):
        assert (patch_of(study), told(study)) == (((40, 55), 5), [])


@pytest.mark.parametrize(("flag", "patch"), [("", ((40, 55), 5)), ("--format 1", ((25, 60), 3))])
def test_init_writes_the_format_that_it_used(run, flag, patch):
    run(f"init roads.csv {flag}")
    study = paveplan.load_study("study.toml")
    assert (patch_of(study), len(told(study))) == (patch, bool(flag))


def test_paser_has_whole_thresholds(load):
    roads = "id,paser,length_ft,width_ft\nA,5,500,30\n"
    ranges = {each.name: each.condition for each in load("format = 2", roads).problem.treatments}
    assert ranges["mill_overlay"] == (3, 6)
    assert all(end == round(end) for ends in ranges.values() for end in ends)
    assert patch_of(load("", roads))[0][0] == 3.1875


@pytest.mark.parametrize(("scale", "now"), [("pci", 60), ("paser", 6), ("psi", 3), ("iri", 150)])
def test_a_patch_is_no_ticket_to_a_thin_overlay(load, scale, now):
    rows = "".join(f"{name},{name},{now},500,30\n" for name in ("arterial", "collector", "local"))
    problem = load(
        "format = 2", f"id,class,{scale},length_ft,width_ft\n{rows}", scale=scale
    ).problem
    named, way = {each.name: each for each in problem.treatments}, problem.scale.direction
    patch, worst_overlaid = (
        named["patch"],
        min(way * end for end in named["thin_overlay"].condition),
    )
    for chain in (family.chain for family in problem.families):
        best_patched = chain.distribution(way * max(way * end for end in patch.condition))
        after = chain.forecast(best_patched @ patch.repair_matrix(chain), patch.wait_years)[-1]
        assert way * after @ chain.states < worst_overlaid


def test_evaluate_falls_back_when_only_the_earlier_defaults_allow_the_plan(run):
    OLD_PLAN.write_csv("old.csv")
    line = "evaluate roads.csv old.csv --budget 900k --years 4 --start-year 2027"
    assert "format 1" in run(line).output
    earlier = paveplan.evaluate(paveplan.load_study("roads.csv", format=1, **BARE), OLD_PLAN)
    assert read_summary()["benefit"] == earlier.benefit
    assert EARLIER_DEFAULTS in read_summary()["notes"]


def test_evaluate_does_not_fall_back_otherwise(here):
    study = paveplan.load_study("roads.csv", **BARE)
    allowed = OLD_PLAN.with_columns(section_id=pl.lit("R0"), treatment=pl.lit("reconstruct"))
    assert EARLIER_DEFAULTS not in paveplan.evaluate(study, allowed).study.notes
    with pytest.raises(paveplan.InputError, match="40–55"):
        paveplan.evaluate(study, OLD_PLAN.with_columns(section_id=pl.lit("R9")))
    with pytest.raises(paveplan.InputError, match="40–55"):
        paveplan.evaluate(paveplan.load_study("roads.csv", format=2, **BARE), OLD_PLAN)


@pytest.mark.parametrize(("budget", "overlay"), [('"30k"', 3e3), ('"80M"', 100e3)])
def test_only_format_2_has_set_up_and_contracts_to_suit_the_budget(load, budget, overlay):
    study, earlier = load("format = 2", budget=budget), load("", budget=budget).problem
    assert study.problem.setup_costs.all()
    assert study.problem.least_contracts.max() == overlay
    assert {"setup_cost", "least_contract"} <= {each.name for each in study.assumptions}
    assert not earlier.setup_costs.any()
    assert not earlier.least_contracts.any()


def test_the_contracts_that_init_writes_follow_a_new_budget(run):
    run("init roads.csv")
    written, bare = (paveplan.load_study(name, **BARE) for name in ("study.toml", "roads.csv"))
    assert is_alike(written.problem, bare.problem)
