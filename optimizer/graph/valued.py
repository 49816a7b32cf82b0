"""A maintenance graph with the gains of its edges, in the form that the compiled passes take."""

from typing import NamedTuple

from deterioration.arrays import Floats, Ints
from optimizer.model import Problem
from optimizer.rules import Floor


class ValuedGraph(NamedTuple):
    """Node n has the edges `first_edge[n]` up to `first_edge[n + 1]`, which lead to `target`.

    Nodes below `first_node[0]` follow a reset, and all starts share them. Start s is the node
    `first_node[s]`, and its repairs run up to `first_node[s + 1]`. Within each of these runs,
    edges lead to later nodes, and a node's edges are in order of year and treatment. `lasts` is the
    first year in which a node, with no further work, breaks a rule; the horizon if it never does.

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


def mean_floor_years(problem: Problem) -> list[tuple[Floor, int]]:
    floors = (floor for floor in problem.rules.floors if not floor.each)
    return [(floor, year) for floor in floors for year in floor.years]
