"""setup_cost, least_contract and [work_zones]."""

import pytest

import paveplan
from paveplan.read.study.scenarios import load_scenarios
from tests.paths import ROOT

SEAL = "[treatments.seal]\ncost = 4\ngain = 5\n"
STREETS = """\
id,street,from_street,to_street,pci,area_sqyd
b,Elm,Bay,Cork,60,900
x,Alley,,,60,900
a,Elm,Ash,Bay,60,900
y,Alley,,,60,900
"""


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ('"50k"', 50e3),
        ('"5%"', 2e3),
        ('{ amount = "3k", budget_share = "10%" }', 3e3),
        ('{ amount = "5k", budget_share = 0.1 }', 4e3),
    ],
)
def test_a_least_contract_is_money_or_a_share_or_the_lesser(load, text, size):
    study = load(f"{SEAL}least_contract = {text}", budget='["60k", 0, "40k"]')
    assert study.problem.least_contracts.tolist() == [size]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("setup_cost = -1", "setup_cost: -1 is negative"),
        ('least_contract = "lots"', "line 5, treatments.seal.least_contract"),
        ('least_contract = "140%"', "not a share"),
        ("least_contract = { amont = 5000 }", 'Write "amount"'),
        ("least_contract = [1, 2]", "is not a number"),
        ("[work_zones]\ntypical_area = 0", "typical_area: 0 is below 1"),
    ],
)
def test_bad_values_are_named(faults, text, words):
    (fault,) = faults(SEAL + text)
    assert words in fault


def test_streets_that_cannot_be_ordered_are_named_and_left_loose(load):
    study = load(f"{SEAL}setup_cost = 500", STREETS)
    assert [run.tolist() for run in study.problem.chains.runs()] == [[2, 0]]
    assert any(n.startswith("1 street could not") and "Alley" in n for n in study.notes)


def test_without_streets_set_up_goes_by_area(load):
    study = load(f"{SEAL}setup_cost = 500")
    assert (len(study.problem.chains), study.problem.typical_area) == (0, 6000)
    assert any("set-up by its area" in note for note in study.notes)


def test_long_sections_raise_the_typical_area(load):
    roads = "id,pci,length_mi,width_ft\nA,60,2,24\nB,60,4,24\n"
    assert load(f"{SEAL}setup_cost = 500", roads).problem.typical_area == 42_000


def test_a_scenario_that_raises_prices_raises_set_up(write):
    path = write(f"{SEAL}setup_cost = 500\n[scenarios.dear]\ncost_factor = 1.2")
    (dear,) = load_scenarios(path, paveplan.load_study(path), {})
    assert dear.study.problem.setup_costs.tolist() == [600]


def test_the_manuals_example_loads(load):
    page = (ROOT / "docs" / "work-zones.md").read_text(encoding="utf-8")
    problem = load(page.split("```")[1].removeprefix("toml")).problem
    assert (problem.setup_costs[0], problem.least_contracts[0]) == (8e3, 100e3)


def test_a_scenario_keeps_the_contracts_unless_it_gives_its_own(write):
    scenarios = '[scenarios]\nless.budget = "10k"\nown.treatments.seal.least_contract = 700'
    path = write(f'{SEAL}least_contract = "5%"\n{scenarios}')
    loaded = load_scenarios(path, paveplan.load_study(path), {})
    assert [each.study.problem.least_contracts[0] for each in loaded] == [2000, 700]
