from collections import Counter

import pytest

import relnet
from relnet import InputError
from relnet.io.load import load
from relnet.model.components import component_labels, keep_links
from relnet.prepare.probabilities import with_probability

# Zone 1 touches both components, 3-4-5 and 6-7. Zone 2 touches only the smaller.
ZONED = """<NUMBER OF ZONES> 2
<FIRST THRU NODE> 3
<NUMBER OF LINKS> 8
<END OF METADATA>

~\tinit_node\tterm_node\tcapacity\tlength\t;
\t6\t7\t10\t1\t;
\t1\t6\t99\t0\t;
\t2\t7\t99\t0
\t1\t3\t99\t0;
\t3\t4\t10\t2\t;
\t4\t3\tinf\t3\t;
\t4\t5\t\t7\t;
5 4
"""


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "town_net.tntp").write_text(content)
        return load(tmp_path / "town_net.tntp")

    return read


def roads(network):
    ids = network.nodes.ids
    return Counter(frozenset((ids[a], ids[b])) for a, b in network.links.ends.tolist())


def test_the_two_directions_of_a_road_are_one_link(read):
    network = read(ZONED)
    links = network.links
    assert links.ids == ("1", "2", "3", "4", "5", "7")
    assert links.oneway.tolist() == [True, True, True, True, False, False]
    assert (links.capacity_forward[4], links.capacity[4]) == (10, float("inf"))
    assert links.length[4:].tolist() == [2, 7]
    assert (network.understood["arc_pairs_merged"], network.warnings) == (2, ())


def test_connectors_never_fail(read):
    links = with_probability(read(ZONED), p=0.5).links
    assert links.connector.tolist() == [False, True, True, True, False, False]
    assert (links.p.tolist(), links.q[1]) == ([0.5, 1, 1, 1, 0.5, 0.5], 0)


def test_no_route_passes_through_a_zone(read):
    network = read(ZONED)
    component = dict(zip(network.nodes.ids, component_labels(network).tolist(), strict=True))
    assert component == {"1": 0, "3": 0, "4": 0, "5": 0, "2": 1, "6": 1, "7": 1}
    largest = relnet.read(network, largest_component=True)
    assert (largest.nodes.ids, largest.links.ids) == (("1", "3", "4", "5"), ("4", "5", "7"))
    assert largest.nodes.zone.tolist() == [True, False, False, False]


def test_a_zone_is_a_terminal_but_no_way_through_and_not_among_all_nodes(read):
    network = with_probability(read(ZONED), p=0.9)
    assert relnet.reliability(network, between=(1, 4)).reliability == pytest.approx(0.9)
    assert relnet.reliability(network, between=(3, 6)).reliability == 0
    assert relnet.matrix(network, places=(3, 6)).rows[0].reliability == 0
    assert relnet.cuts(network, between=(3, 6), default_capacity=1).max_flow == 0
    # The nodes 6 and 7 count as cut off, and the zone 2 beside them does not.
    assert relnet.isolation(network, sources=3).expected_isolated == pytest.approx(0.1 + 0.19 + 2)


def test_a_file_cut_short_gives_a_warning(read):
    assert "declares 8 arcs but holds 7" in read(ZONED.removesuffix("5 4\n")).warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ZONED + "5 x\n", "row 15, column 'term_node': found 'x'"),
        (ZONED + "5\n", "row 15, column 'term_node': found nothing"),
        (ZONED + "5 6 1 1 1\n", "row 15: found 5 values"),
        (ZONED.replace("NODE> 3", "NODE> three"), "FIRST THRU NODE"),
        ("<NUMBER OF LINKS> 0\n", "no links"),
        ("node x y\n1 2 3\n", "_net.tntp"),
    ],
)
def test_a_bad_file_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    "name",
    [
        "anaheim",
        "berlin-friedrichshain",
        "berlin-mitte",
        "chicago-sketch",
        "eastern-massachusetts",
        "gold-coast",
        "sioux-falls",
        "winnipeg",
    ],
)
def test_a_published_network_has_the_roads_of_its_list(data, name):
    network = load(data / "tntp" / f"{name}_net.tntp")
    assert network.warnings == ()
    streets = relnet.read(keep_links(network, ~network.links.connector), largest_component=True)
    assert roads(streets) == roads(load(data / "roads" / f"{name}.csv"))


@pytest.mark.parametrize(("name", "nodes", "links"), [("braess", 4, 5), ("munich", 742, 936)])
def test_the_irregular_published_networks_open(data, name, nodes, links):
    network = load(data / "tntp" / f"{name}_net.tntp")
    assert (len(network.nodes), len(network.links)) == (nodes, links)


def test_a_header_may_leave_out_its_last_names(read):
    text = "<NUMBER OF LINKS> 1\n~ init_node term_node capacity length {}\n1 2 10 3 0.5 0.15\n"
    links = read(text.format("time")).links
    assert (links.length.tolist(), links.columns) == ([3], {"time": ("0.5",), "b": ("0.15",)})
    # The missing name might be one before p.
    with pytest.raises(InputError, match="row 3: found 6 values, expected 5"):
        read(text.format("p"))
