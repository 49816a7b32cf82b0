"""Expected orders are those that the streets were generated in; networkx checks the paths."""

import networkx as nx
import numpy as np
import pytest

from paveplan.read.inventory import read_inventory
from paveplan.read.inventory.model import InventoryOptions
from paveplan.read.study.streets.order import order_streets
from paveplan.read.study.streets.paths import match_ends, trace_paths


@pytest.fixture
def order(tmp_path):
    """Orders rows of id, street and these columns. Gives the chains as ids, and the order."""

    def order(columns, rows):
        lines = [f"id,street,{columns},pci,area_sqyd", *(f"{row},60,900" for row in rows)]
        (tmp_path / "roads.csv").write_text("\n".join(lines), encoding="utf-8")
        inventory = read_inventory(tmp_path / "roads.csv", InventoryOptions(), start_year=2027)
        found, ids = order_streets(inventory), inventory.sections["id"].to_numpy()
        chains = [
            "".join(ids[found.chain == chain][np.argsort(found.position[found.chain == chain])])
            for chain in range(found.chain.max() + 1)
        ]
        return sorted(min(chain, chain[::-1]) for chain in chains), found

    return order


def line(*points):
    pairs = ", ".join(f"{-89.4 + x / 1000:.6f} {43 + y / 1000:.6f}" for x, y in points)
    return f'"LINESTRING ({pairs})"'


def outline(x):
    ring = line((x, 0), (x + 1, 0), (x + 1, 0.1), (x, 0.1), (x, 0))
    return ring.replace("LINESTRING (", "POLYGON ((").replace(')"', '))"')


WAYS = {
    "from_street,to_street": lambda a, b: f"{a + 1} Ave,{b + 1} AVE.",
    "begin_mp,end_mp": lambda a, b: f"{min(a, b) * 1.25},{max(a, b) * 1.25}",
    "length_mi,begin_mp,end_mp": lambda a, b: f"0.1,{min(a, b) / 10},{max(a, b) / 10}",
    "wkt": lambda a, b: line((a, 0), (b, 0)),
    "WKT": lambda a, b: outline(min(a, b)),
}


@pytest.mark.parametrize("columns", WAYS)
@pytest.mark.parametrize("seed", range(3))
def test_shuffled_and_reversed_rows_come_into_order(order, columns, seed):
    random = np.random.default_rng(seed)
    blocks = zip("abcdefg", (0, 1, 2, 3, 4, 6, 7), strict=True)  # The sixth block is missing.
    rows = [f"{id_},Elm St,{WAYS[columns](*random.permutation([x, x + 1]))}" for id_, x in blocks]
    assert order(columns, random.permutation(rows))[0] == ["abcde", "fg"]


def test_limits_run_along_the_chain(order):
    rows = ["c,Elm,Cork,Dale", "a,ELM,Ash,Bay", "b,Elm,Cork,Bay"]
    limits = order("from_street,to_street", rows)[1].limits
    assert limits["from", "to"].rows() == [("Cork", "Dale"), ("Ash", "Bay"), ("Bay", "Cork")]


def test_a_fork_goes_straight_on_and_a_loop_is_cut(order):
    fork = [((0, 0), (1, 0)), ((1, 0), (1.5, 1)), ((1, 0), (2, 0))]
    loop = [((5, 0), (6, 0)), ((6, 0), (6, 1)), ((6, 1), (5, 0))]
    rows = [f"{id_},Elm,{line(*ends)}" for id_, ends in zip("abcdef", fork + loop, strict=True)]
    assert order("wkt", rows)[0] == ["ac", "b", "def"]


def test_shapes_name_the_cross_streets(order):
    rows = [f"a,Elm,{line((0, 0), (1, 0))}", f"b,Oak,{line((1, 0), (1, 1))}"]
    assert order("wkt", rows)[1].limits.rows() == [("Elm", None, "Oak"), ("Oak", "Elm", None)]


def test_the_sides_of_a_divided_road_stay_apart(order):
    rows = ["a,SR 9,N,0,1", "d,SR 9,S,1,2", "c,SR 9,S,0,1", "b,SR 9,N,1,2"]
    rows = [rows[index] for index in (0, 1, 3, 2)]
    assert order("direction,begin_mp,end_mp", rows)[0] == ["ab", "cd"]


def test_dead_ends_do_not_meet_and_unordered_streets_are_named(order):
    rows = ["a,Elm,Ash,END", "b,Elm,END,Bay", "c,Alley,,", "d,Alley,,", "e,Oak,,", "f,,Ash,Bay"]
    chains, found = order("from_street,to_street", rows)
    assert (chains, found.unordered) == (["a", "b", "e"], ("Alley", "Elm"))


def test_other_columns_are_cross_streets_only_if_they_name_streets(order):
    rows = ["a,Elm,Ash,Bay", "b,Elm,Bay,Ash", "c,Ash,Elm,Bay", "d,Bay,Elm,Ash", "e,Ash,Bay,Cork"]
    assert "ce" in order("from_segme,to_segment", rows)[0]
    assert order("from_segme,to_segment", ["a,Elm,x,b", "b,Elm,a,c", "c,Elm,b,y"])[0] == []


@pytest.mark.parametrize("seed", range(30))
def test_any_joints_give_whole_simple_paths(seed):
    random, count = np.random.default_rng(seed), 1 + 2 * seed
    one, other = random.integers(2 * count, size=(2, 6 * count))
    apart = one // 2 != other // 2
    mate = match_ends(one[apart], other[apart], random.random(apart.sum()), count)
    assert ((mate[one] >= 0) | (mate[other] >= 0))[apart].all()
    graph = nx.empty_graph(count)
    graph.add_edges_from((end // 2, mate[end] // 2) for end in np.flatnonzero(mate >= 0))
    paths = trace_paths(mate)
    assert paths.path.max() + 1 == nx.number_connected_components(graph)
    for sections in map(list, nx.connected_components(graph)):
        assert len(set(paths.path[sections])) == 1
        assert sorted(paths.position[sections]) == list(range(len(sections)))
        along = np.array(sections)[np.argsort(paths.position[sections])]
        leaving, entering = (2 * along + (paths.is_reversed[along] ^ far) for far in (True, False))
        assert (mate[leaving[:-1]] == entering[1:]).all()
