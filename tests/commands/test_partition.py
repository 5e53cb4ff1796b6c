import itertools

import brute
import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import relnet
from relnet import Network

METHODS = ["genetic", "kernighan-lin"]


def cut(network, parts):
    return sum(parts[a] != parts[b] for a, b in network.links.ends.tolist())


def labels(result):
    return [row.part for row in result.rows]


@given(brute.networks(most=14), st.data())
def test_genetic_equals_exhaustive_search(network, data):
    nodes = len(network.nodes)
    count = data.draw(st.integers(2, nodes))
    splits = itertools.permutations([node % count for node in range(nodes)])
    result = relnet.partition(network, parts=count)
    assert result.links_between_parts == min(cut(network, split) for split in splits)


def test_genetic_finds_the_best_halves_of_twenty_nodes():
    network = relnet.read("example:dodecahedron")
    halves = itertools.combinations(range(1, 20), 10)
    best = min(cut(network, [node in half for node in range(20)]) for half in halves)
    found = [relnet.partition(network, seed=seed).links_between_parts for seed in range(20)]
    assert found == [best] * 20


@st.composite
def larger_networks(draw):
    """With loops, parallel links and gaps, on both sides of the size for refinement."""
    node = st.integers(0, 40)
    return Network.from_links([(0, 1), *draw(st.lists(st.tuples(node, node), min_size=15))])


@given(larger_networks(), st.sampled_from(METHODS), st.data())
def test_parts_are_equal_and_the_count_is_theirs(network, method, data):
    count = data.draw(st.integers(2, len(network.nodes)))
    work = {"evaluations": 700} if method == "genetic" else {}
    result = relnet.partition(network, parts=count, method=method, **work)
    assert result.sizes == tuple(labels(result).count(part + 1) for part in range(count))
    assert max(result.sizes) - min(result.sizes) <= 1
    assert result.links_between_parts == len(result.link_ids) == cut(network, labels(result))


@given(larger_networks(), st.data())
def test_no_exchange_improves_on_kernighan_lin(network, data):
    count = data.draw(st.integers(2, min(4, len(network.nodes))))
    result = relnet.partition(network, parts=count, method="kernighan-lin")
    for a, b in itertools.combinations(range(len(network.nodes)), 2):
        parts = labels(result)
        parts[a], parts[b] = parts[b], parts[a]
        assert cut(network, parts) >= result.links_between_parts


@pytest.mark.parametrize("parts", [2, 5, 13])
def test_connected_parts_are_connected(parts):
    network = relnet.read("example:peninsula")
    graph = nx.Graph(network.links.ends.tolist())
    result = relnet.partition(network, parts=parts, connected=True)
    groups = nx.utils.groups(dict(enumerate(labels(result)))).values()
    assert [nx.is_connected(graph.subgraph(group)) for group in groups] == [True] * parts
    assert max(result.sizes) <= 1.5 * 40 / parts


def test_connected_parts_give_up_equal_sizes_where_they_must():
    star = Network.from_links([(0, leaf) for leaf in range(1, 30)])
    assert sorted(relnet.partition(star, parts=3, connected=True).sizes) == [1, 1, 28]


def test_genetic_cuts_no_more_than_kernighan_lin_on_real_roads(data):
    roads = relnet.read(data / "roads/berlin-mitte.csv")
    ours, baseline = (relnet.partition(roads, method=method) for method in METHODS)
    assert ours.links_between_parts <= baseline.links_between_parts


def test_a_search_that_the_clock_ended_can_be_repeated():
    first = relnet.partition("grid:40x40", parts=5, time_limit=0.1, threads=3)
    assert first.generations < 20
    assert relnet.partition("grid:40x40", threads=1, **first.settings).rows == first.rows


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"parts": 1}, "from 2 to 4"),
        ({"parts": 5}, "from 2 to 4"),
        ({"parts": 2.5}, "whole number"),
        ({"method": "genetik"}, "Did you mean 'genetic'"),
        ({"connected": True}, "largest_component=True"),
        ({"connected": True, "method": "kernighan-lin"}, "need method='genetic'"),
    ],
)
def test_bad_options_say_what_to_fix(options, message):
    with pytest.raises(relnet.InputError, match=message):
        relnet.partition(Network.from_links([(1, 2), (3, 4)]), **options)


def test_the_command_reports_and_writes_every_node(command, tmp_path):
    status, out, _ = command("partition", "grid:2x6", "--parts", 3, "--out", tmp_path / "p.csv")
    assert status == 0
    assert "3 parts, with 4 links between them." in out
    assert "4 nodes: 1, 2, 7, 8" in out
    lines = (tmp_path / "p.csv").read_text(encoding="utf-8-sig").splitlines()
    assert (lines[0], lines[-1], len(lines)) == ("node,name,part,x,y", "12,12,3,5,0", 13)


def test_the_number_of_parts_is_not_optional():
    with pytest.raises(relnet.InputError, match="parts: found 'nothing'"):
        relnet.partition("grid:2x2", parts=None)
