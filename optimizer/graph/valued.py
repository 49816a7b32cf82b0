"""A maintenance graph with the gains of its edges, in the form that the compiled passes take."""

from typing import NamedTuple

import numpy as np

from deterioration.arrays import Floats, Ints
from optimizer.graph.build import SectionRules, build_graph
from optimizer.graph.economics import benefit_gains, node_worth
from optimizer.graph.starts import start_of
from optimizer.measures import floor_measure
from optimizer.model import Family, Problem
from optimizer.rules import Floor


class ValuedGraph(NamedTuple):
    """The arrays of a MaintenanceGraph, and the gains of its edges.

    `measure` has a column for each year (`measure_year`) of each floor on a mean that covers the
    graph's sections: a node's value then, with no further work. `measure_row` numbers the columns
    among those of all graphs. `resets` are the shared nodes that a start's own nodes may lead to.
    """

    year: Ints
    treatment: Ints
    first_node: Ints
    first_edge: Ints
    target: Ints
    lasts: Ints
    area_gain: Floats
    travel_gain: Floats
    measure: Floats
    measure_row: Ints
    measure_year: Ints
    resets: Ints


class GraphSpec(NamedTuple):
    """What to build: a section for each start, their fixed years, and their floors by index."""

    sections: Ints
    fixed: dict[int, int]
    floors: list[int]
    max_size: float


def mean_floor_years(problem: Problem) -> list[tuple[Floor, int]]:
    floors = (floor for floor in problem.rules.floors if not floor.each)
    return [(floor, year) for floor in floors for year in floor.years]


def valued_graph(problem: Problem, spec: GraphSpec) -> ValuedGraph:
    floors = [problem.rules.floors[index] for index in spec.floors]
    starts = [start_of(problem, row) for row in spec.sections]
    rules = SectionRules(spec.fixed, tuple(floor for floor in floors if floor.each))
    graph = build_graph(problem, starts, rules, spec.max_size)

    def measure(floor: Floor) -> Floats:
        def worth(family: Family) -> Floats:
            by_state, _ = floor_measure(problem, floor, family)
            return np.tile(by_state, (problem.years + 1, 1))

        return node_worth(graph, problem.years, worth, summed=False)[:, floor.years]

    tables = [measure(floor) for floor in floors if not floor.each]
    own = [(row, t) for row, (floor, t) in enumerate(mean_floor_years(problem)) if floor in floors]
    row, year = np.array(own, np.int64).reshape(-1, 2).T.copy()
    is_reset = np.array([treatment.is_reset for treatment in problem.treatments], bool)
    return ValuedGraph(
        graph.year,
        graph.treatment,
        graph.first_node,
        graph.first_edge,
        graph.target,
        graph.lasts,
        *benefit_gains(problem, graph),
        np.ascontiguousarray(np.hstack([np.empty((len(graph.year), 0)), *tables])),
        row,
        year,
        np.flatnonzero(is_reset[graph.treatment[: graph.first_node[0]]]),
    )
