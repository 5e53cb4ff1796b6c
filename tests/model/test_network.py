import dataclasses
import decimal
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import relnet
from relnet import InputError, Network
from relnet.model.components import component_labels, keep_links
from relnet.prepare.lookup import find_node
from relnet.prepare.probabilities import require_probabilities, with_probability


def named(**names):
    network = Network.from_links([(node, node) for node in names])
    nodes = dataclasses.replace(network.nodes, names=tuple(names.values()))
    return dataclasses.replace(network, nodes=nodes)


def test_links_may_be_tuples_or_mappings():
    network = Network.from_links(
        [("a", 7), (7.0, "c", 1), {"from": "c", "to": "a", "p": "90%", "road": "R1"}]
    )
    assert network.nodes.ids == network.nodes.names == ("a", "7", "c")
    assert network.links.ids == ("1", "2", "3")
    assert network.links.ends.tolist() == [[0, 1], [1, 2], [2, 0]]
    assert network.links.ends.dtype == np.uint32
    np.testing.assert_array_equal(network.links.p, [np.nan, 1, 0.9])
    assert network.links.columns == {"road": ("", "", "R1")}


@pytest.mark.parametrize(
    ("links", "message"),
    [
        ([], "no links"),
        ("ab", "expected a list of links"),
        (None, "expected a list of links"),
        (["ab"], "row 1"),
        ([("a", "b"), ("a",)], "row 2"),
        ([("a", None)], "column 'to': found nothing"),
        ([("a", float("nan"))], "column 'to': found nothing"),
        ([("a", "b", 1.5)], "found '1.5', expected a probability"),
        ([{"from": "a"}], "no 'to' column"),
    ],
)
def test_bad_links_are_refused(links, message):
    with pytest.raises(InputError, match=message):
        Network.from_links(links)


def test_mirrored_tuples_are_links_unless_called_arcs():
    both_ways = [("a", "b"), ("b", "a")]
    assert len(Network.from_links(both_ways).links) == 2
    assert len(Network.from_links(both_ways, rows="arcs").links) == 1


@pytest.mark.parametrize("copy", [lambda n: n, lambda n: pickle.loads(pickle.dumps(n))])
def test_a_network_cannot_be_changed(copy):
    network = copy(Network.from_links([{"from": "a", "to": "b", "road": "R1"}], p=0.9))
    assert network.links.p.tolist() == [0.9]
    for array in (network.links.p, network.links.ends, network.links.capacity, network.nodes.x):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    for mapping in (network.understood, network.links.columns):
        with pytest.raises(TypeError):
            mapping["road"] = ()
    with pytest.raises(dataclasses.FrozenInstanceError):
        network.source = "other"


def test_p_and_q_each_keep_their_precision():
    links = [("a", "b", 0.999999), {"from": "a", "to": "b", "failure_probability": 1e-20}]
    with decimal.localcontext(prec=2):
        network = Network.from_links([*links, ("a", "b")], default_p=0.99999999)
    assert network.links.p.tolist() == [0.999999, 1, 0.99999999]
    assert network.links.q.tolist() == [1e-6, 1e-20, 1e-8]


def test_p_replaces_every_probability_and_default_p_only_the_missing():
    network = Network.from_links([("a", "b", 0.5), ("b", "c")])
    assert with_probability(network, p=0).links.p.tolist() == [0, 0]
    assert with_probability(network, default_p=0.9).links.p.tolist() == [0.5, 0.9]
    assert with_probability(network, p=1, default_p=0.9).links.q.tolist() == [0, 0]


@pytest.mark.parametrize("p", [90, -0.1, float("nan"), float("inf"), "high", True])
def test_an_option_that_is_no_probability_is_refused(p):
    with pytest.raises(InputError, match=r"p: found .* from 0 to 1"):
        Network.from_links([("a", "b")], p=p)


def test_no_probability_is_assumed():
    network = Network.from_links([("a", "b", 0.5), ("b", "c")])
    with pytest.raises(InputError, match=r"1 of its 2 links: 2 \(b - c\).* -p .*--default-p"):
        require_probabilities(network)
    assert require_probabilities(with_probability(network, default_p=1)) is None


def test_a_node_is_found_by_id_before_name():
    network = named(**{"12": "Wajima", "007": "12", "x": "Suzu"})
    keys = [12, "12.0", "１２", "007", "Suzu", " wajima "]
    assert [find_node(network, key) for key in keys] == [0, 0, 0, 1, 2, 0]


def test_an_unknown_or_ambiguous_node_is_an_error():
    network = named(a="Wajima", b="Honmachi", c="Honmachi")
    with pytest.raises(InputError, match="Did you mean 'Wajima'"):
        find_node(network, "Wazima")
    with pytest.raises(InputError, match="ids: 'b', 'c'"):
        find_node(network, "Honmachi")


def test_keeping_links_keeps_their_ids_and_every_node():
    network = Network.from_links([("a", "b", 0.1), ("b", "c", 0.2)])
    kept = keep_links(network, [False, True])
    assert (kept.links.ids, kept.links.p.tolist(), len(kept.nodes)) == (("2",), [0.2], 3)
    assert component_labels(keep_links(network, [False, False])).tolist() == [0, 1, 2]
    with pytest.raises(InputError, match="true or false"):
        keep_links(network, [0, 1])


@given(st.lists(st.tuples(st.integers(0, 25), st.integers(0, 25)), min_size=1, max_size=30))
def test_components_are_the_connected_components_from_the_largest_down(links):
    network = Network.from_links(links)
    component = component_labels(network)
    ids = np.array(network.nodes.ids, dtype=int)
    found = [frozenset(ids[component == number].tolist()) for number in range(component.max() + 1)]
    assert set(found) == set(map(frozenset, nx.connected_components(nx.Graph(links))))
    assert found == sorted(found, key=len, reverse=True)


def test_a_long_shuffled_chain_is_one_component():
    links = [(node, node + 1) for node in np.random.default_rng(0).permutation(20_000).tolist()]
    assert not component_labels(Network.from_links(links)).any()


def test_the_largest_component_says_what_was_dropped():
    network = relnet.read([("x", "y"), ("a", "b"), ("c", "b")], largest_component=True)
    assert (network.nodes.ids, network.links.ids) == (("a", "b", "c"), ("2", "3"))
    assert network.links.ends.tolist() == [[0, 1], [2, 1]]
    assert network.warnings == (
        "Kept the largest of 2 components. Dropped 1 link and 2 nodes: 'x', 'y'.",
    )
    assert relnet.read(network, largest_component=True).links.ids == network.links.ids


@given(st.integers(1, 20).flatmap(lambda places: st.decimals(0, 1, places=places)))
def test_q_is_the_float_nearest_to_one_minus_the_decimal_written(p):
    links = Network.from_links([("a", "b", f"{p:f}")]).links
    assert (links.p[0], links.q[0]) == (float(p), float(1 - p))
