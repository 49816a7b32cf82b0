"""Graphs that would be too large are refused early, and no others."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from deterioration.errors import InputError
from optimizer.control import Control
from optimizer.graph.build import build_graph
from optimizer.graph.cohort import surveyed
from optimizer.graph.network import network_for
from optimizer.graph.starts import Start
from scenarios.planning import plan
from tests.optimizer.random_studies import changed, with_sections


def test_a_graph_that_would_explode_names_max_repairs(hamlet):
    eager = tuple(replace(t, wait_years=0, condition=(0, 100)) for t in hamlet.problem.treatments)
    with pytest.raises(InputError, match="Lower max_repairs"):
        plan(changed(hamlet, treatments=eager, max_repairs=30, budget=np.full(40, 1e5)))


def test_a_graph_is_refused_early_only_if_it_is_too_large(hamlet):
    """The size is counted on the finished graph."""
    eager = tuple(replace(t, wait_years=0, condition=(0, 100)) for t in hamlet.problem.treatments)
    problem = changed(hamlet, treatments=eager, max_repairs=3, budget=np.full(17, 1e5)).problem
    starts = [Start(*surveyed(problem.families[0], condition, 0)) for condition in (40, 60, 80)]
    graph = build_graph(problem, starts)
    is_repair = np.array([not t.is_reset for t in eager] + [False])
    node_size = (len(problem.families[0].chain.states) + problem.years) / 3
    size = len(graph.target) + node_size * is_repair[graph.treatment].sum()
    assert size > 3_000_000
    assert len(build_graph(problem, starts, max_size=size + 1).target) == len(graph.target)
    tracemalloc.start()
    with pytest.raises(InputError, match="Lower max_repairs"):
        build_graph(problem, starts, max_size=size / 1.4)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < graph.target.nbytes


def test_many_projects_are_refused_from_a_sample_only_if_too_large(town, monkeypatch):
    """The edges are counted on the finished graph. The compiled count keeps the real limit."""
    rows = np.resize(np.flatnonzero(town.problem.sections.family == 0), 2400)
    pairs = with_sections(town, rows)
    problem = changed(pairs, budget=town.problem.budget[:8], projects=np.arange(2400) // 2).problem
    edges = len(network_for(problem, Control(jobs=1)).graphs[-1].target)
    monkeypatch.setattr("optimizer.graph.joint.MAX_JOINT_EDGES", edges)
    assert len(network_for(problem, Control(jobs=1)).graphs[-1].target) == edges
    monkeypatch.setattr("optimizer.graph.joint.MAX_JOINT_EDGES", edges // 2)
    with pytest.raises(InputError, match="Keep each project within one family"):
        network_for(problem, Control(jobs=1))
