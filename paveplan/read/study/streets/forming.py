"""Joining adjacent sections into projects, the most alike first."""

from collections import Counter
from dataclasses import dataclass

import networkx as nx
import polars as pl

from deterioration.arrays import Floats, Ints
from paveplan.read.inventory.model import Inventory
from paveplan.read.study.streets.adjacency import adjacency, street_names

_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Formed:
    """Each section's project, such as `Main St #2`, or null if it is alone."""

    names: pl.Series
    adjacent_by: str


def form_projects(
    inventory: Inventory, kind: Ints, condition: Floats, tolerance: float, most_length: float
) -> Formed:
    """Projects of adjacent sections of one street and one `kind`.

    A project's conditions span at most `tolerance`, and its lengths sum to at most `most_length`.
    Raises InputError if the inventory does not tell which sections are adjacent.
    """
    streets = street_names(inventory)
    graph, adjacent_by = adjacency(inventory, streets)
    alike = sorted(
        (abs(condition[a] - condition[b]), min(a, b), max(a, b))
        for a, b in graph.edges
        if kind[a] == kind[b]
    )
    low, high = condition.tolist(), condition.tolist()
    length = inventory.sections["length"].to_list()
    projects: nx.utils.UnionFind[int] = nx.utils.UnionFind()
    for _, one, other in alike:
        a, b = projects[one], projects[other]
        joined = min(low[a], low[b]), max(high[a], high[b]), length[a] + length[b]
        fits = joined[1] - joined[0] <= tolerance + _ROUNDING
        if a != b and fits and joined[2] <= most_length + _ROUNDING:
            projects.union(a, b)
            root = projects[a]
            low[root], high[root], length[root] = joined
    return Formed(_names(sorted(map(sorted, projects.to_sets())), streets), adjacent_by)


def _names(projects: list[list[int]], streets: pl.Series) -> pl.Series:
    names: list[str | None] = [None] * len(streets)
    counts: Counter[str] = Counter()
    for sections in (sections for sections in projects if len(sections) > 1):
        street = streets[sections[0]]
        counts[street.casefold()] += 1
        for section in sections:
            names[section] = f"{street} #{counts[street.casefold()]}"
    return pl.Series("project", names, pl.String)
