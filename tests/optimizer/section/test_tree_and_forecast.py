"""The tree by rolling it back, and the forecast against a chain that can be worked by hand."""

import networkx as nx
import numpy as np
import pytest

import paveplan
from deterioration.chain import Chain
from optimizer.model import Family, Problem, Sections, Treatment
from paveplan.analyses.section.text import life
from scenarios.study import Study
from tests.optimizer.section.random_studies import random_study


def two_states(stays, *treatments):
    """A road that stays at 100 with this chance each year, and otherwise falls to 0 for good."""
    chain = Chain([100, 0], [[stays, 1 - stays], [0, 1]])
    family = Family("road", chain, [0, 0], [0, 10], [0, 0])
    sections = Sections(["A"], [0], [1], [1], [0], [100], [0])
    return paveplan.section(Study(Problem(sections, (family,), treatments, np.zeros(4), 2030)), "A")


@pytest.mark.parametrize("seed", range(10))
def test_the_tree_rolls_back_to_the_benefit_of_the_policy(seed):
    study, cap = random_study(seed)
    result = paveplan.section(study, "A", cap=cap)
    tree = result.tree
    assert nx.is_arborescence(tree)
    assert tree.nodes[0]["benefit"] == pytest.approx(result.strategies["benefit"][2])
    assert sum(tree.nodes[n]["probability"] for n in tree if not tree[n]) == pytest.approx(1)
    for node, facts in tree.nodes(data=True):
        if facts["kind"] == "chance":
            parts = [e["probability"] * tree.nodes[n]["benefit"] for n, e in tree[node].items()]
            assert sum(parts) == pytest.approx(facts["benefit"])
        if facts["kind"] == "decision":
            assert facts["gain_over_waiting"] > 0


def test_the_tree_of_a_road_that_is_renewed_when_it_fails():
    tree = two_states(0.8, Treatment("renew", 1, (0, 0), resets_to=100)).tree
    branches = [(tree.nodes[n]["label"], edge["probability"]) for n, edge in tree[0].items()]
    labels, chances = zip(*branches, strict=True)
    assert labels == ("2031 renew", "2032 renew", "2033 renew", "no more work")
    assert chances == pytest.approx([0.2, 0.8 * 0.2, 0.8**2 * 0.2, 0.8**3])


def test_unlikely_branches_are_folded():
    tree = two_states(0.99, Treatment("renew", 1, (0, 0), resets_to=100)).tree
    (fold,) = (facts for _, facts in tree.nodes(data=True) if facts["kind"] == "folded")
    assert (fold["label"], fold["probability"]) == (
        "renew in 2031–2033",
        pytest.approx(1 - 0.99**3),
    )


def test_reliability_band_and_life_of_a_geometric_lifetime():
    result = two_states(0.92)
    forecast = result.forecast.filter(strategy="no work")
    good = 0.92 ** np.arange(4)
    assert forecast["condition"].to_list() == pytest.approx(100 * good)
    assert forecast["reliability"].to_list() == pytest.approx(good)
    assert forecast["condition_low"].to_list() == [100, 100, 0, 0]
    assert forecast["condition_high"].to_list() == [100] * 4
    assert result.expected_life_years == pytest.approx(1 / 0.08 - 0.5)


def test_a_few_roads_that_never_fail_are_left_out_of_the_life():
    """By hand: 4% stay at 100 for ever, and the rest leave 90 with a chance of 0.2 a year."""
    chain = Chain([100, 90, 0], [[1, 0, 0], [0, 0.8, 0.2], [0, 0, 1]])
    family = Family("road", chain, [0] * 3, [0, 0, 10], [0] * 3)
    sections = Sections(["A"], [0], [1], [1], [0], [90.4], [0])
    result = paveplan.section(Study(Problem(sections, (family,), (), np.zeros(4), 2030)), "A")
    assert result.expected_life_years == pytest.approx(1 / 0.2 - 0.5)
    assert "leaves out the 4% of cases" in life(result)


def test_a_road_that_never_wears_has_no_end_of_life():
    assert two_states(1.0).expected_life_years is None
