"""Sequences, runners-up and delays, against the enumeration of plain_model.py."""

import dataclasses

import networkx as nx
import numpy as np
import pytest

import paveplan
from optimizer.section.alone import alone
from optimizer.section.graph import END, as_networkx, section_graph
from scenarios.study import Study
from tests.optimizer.section.plain_model import every_sequence
from tests.optimizer.section.random_studies import random_study


def close(value):
    return pytest.approx(value, rel=1e-9, abs=1e-6)


def jobs_of(sequence):
    return tuple((job["year"], job["treatment"]) for job in sequence)


def benefits_by_enumeration(problem, cap=None):
    totals = every_sequence(problem, cap)
    return {jobs: total - totals[()] for jobs, total in totals.items()}


@pytest.fixture(scope="module", params=range(16))
def case(request):
    study, cap = random_study(request.param)
    return paveplan.section(study, "A", cap=cap), benefits_by_enumeration(study.problem, cap)


def test_the_best_sequence_and_its_runners_up(case):
    result, benefits = case
    listed = [result.sequence.to_dicts(), *result.runners_up["sequence"].to_list()]
    ranked = sorted(benefits.values(), reverse=True)[:6]
    assert len(set(map(jobs_of, listed))) == len(ranked)
    assert [benefits[jobs_of(sequence)] for sequence in listed] == close(ranked)
    assert [result.benefit, *result.runners_up["benefit"]] == close(ranked)
    assert result.runners_up["gives_up"].to_list() == close([ranked[0] - b for b in ranked[1:]])


def test_delays(case):
    result, benefits = case
    best = jobs_of(result.sequence.to_dicts())
    assert result.delays["delay_years"].to_list() == ([1, 2, 3, 4, 5] if best else [])
    for row in result.delays.to_dicts():
        year, name = best[0][0] + row["delay_years"], best[0][1]
        later = max(b for jobs, b in benefits.items() if not jobs or jobs[0][0] >= year)
        same = [b for jobs, b in benefits.items() if jobs[:1] == ((year, name),)]
        assert benefits[jobs_of(row["sequence"])] == close(later)
        assert (row["year"], row["gives_up"]) == close((year, result.benefit - later))
        assert row["same_job_gives_up"] == (close(result.benefit - max(same)) if same else None)


def test_alternatives(case):
    result, benefits = case
    by_first = {jobs[0][1]: b for jobs, b in sorted(benefits.items(), key=lambda x: x[1]) if jobs}
    by_first.pop(result.sequence["treatment"].first(), None)
    rows = result.alternatives.to_dicts()
    assert {row["sequence"][0]["treatment"]: row["benefit"] for row in rows} == close(by_first)


def test_the_paths_of_the_graph_are_the_allowed_sequences(case):
    result, benefits = case
    graph = result.graph
    paths = {
        jobs_of(graph.nodes[node] for node in path[1:-1]): -nx.path_weight(graph, path, "weight")
        for path in nx.all_simple_paths(graph, graph.graph["start"], graph.graph["end"])
    }
    assert paths == close(benefits)


@pytest.mark.parametrize("row", [0, 1, 5])
def test_the_shortest_path_in_networkx_equals_the_array_passes(hamlet, row):
    """Against this package's pass at every node, and against the planner with no budget limit."""
    problem = alone(hamlet.problem, row)
    graph = section_graph(problem)
    network = as_networkx(graph)
    assert network.number_of_edges() == len(graph.nodes.target) + len(graph.nodes.year)
    lengths = nx.single_source_bellman_ford_path_length(network.reverse(), END)
    assert [-lengths[node] for node in range(len(graph.ahead))] == close(graph.ahead.tolist())

    ample = dataclasses.replace(problem, budget=np.full(problem.years, 1e9))
    plan = paveplan.plan(Study(ample), gap=0, jobs=1)
    path = nx.bellman_ford_path(network, graph.start, END)
    assert -lengths[graph.start] == close(plan.benefit)
    assert jobs_of(network.nodes[node] for node in path[1:-1]) == jobs_of(plan.work_plan.to_dicts())


def test_a_graph_cut_short_keeps_its_best_sequences(hamlet):
    problem = alone(hamlet.problem, 1)
    network = as_networkx(section_graph(problem), max_edges=12)
    paths = nx.all_simple_paths(network, network.graph["start"], END)
    kept = sorted((-nx.path_weight(network, path, "weight") for path in paths), reverse=True)
    assert not network.graph["complete"]
    assert kept[:5] == close(sorted(benefits_by_enumeration(problem).values(), reverse=True)[:5])


def test_each_job_saves_what_it_adds_to_the_jobs_before(hamlet, arterial):
    benefits = benefits_by_enumeration(alone(hamlet.problem, 1))
    jobs = jobs_of(arterial.sequence.to_dicts())
    assert len(jobs) == 2
    for count, job in enumerate(arterial.sequence.to_dicts()):
        present_cost = job["cost"] / (1.02 * 1.04) ** (job["year"] - 2027)
        savings = benefits[jobs[: count + 1]] - benefits[jobs[:count]] + present_cost
        assert job["savings"] == close(savings)
        assert job["savings_cost_ratio"] == close(savings / present_cost)
