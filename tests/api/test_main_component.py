import random

import networkx as nx
import pytest

import relnet
from relnet import InputError

MAIN = [([(0, 0), (1000, 0)], {"id": "a"}), ([(1000, 0), (2000, 0)], {"id": "b"})]
STUB = ([(1400, 100), (1600, 100)], {"id": "stub"})
ISLAND = ([(0, 5000), (500, 5000)], {"id": "island"})


def notices(result):
    return {each.code: each for each in result.warnings}


@pytest.fixture
def job(layer):
    people = {"Near": ((1500, 90), 30), "Isle": ((100, 5010), 7), "Lost": ((2000, 2500), 2)}
    homes = [(at, {"name": name, "population": n}) for name, (at, n) in people.items()]
    return {
        "network": layer(*MAIN, STUB, ISLAND),
        "settlements": layer(*homes, name="homes.geojson"),
        "facilities": layer(((0, 5), {"name": "Clinic"}), name="clinic.geojson"),
        "p": 0.81,
    }


def test_a_place_on_a_stub_stays_there_and_is_told_the_remedy(job):
    found = relnet.isolation(**job)
    assert found.expected_isolated == pytest.approx(39)
    warning = notices(found)["places_on_stubs"]
    assert warning.values["names"] == ["Near"]
    assert "(30 people)" in warning
    assert "largest_component=True" in warning


def test_a_place_joins_the_component_that_is_kept_and_an_island_is_named(job):
    found = relnet.isolation(**job, largest_component=True)
    assert found.expected_isolated == pytest.approx(30 * (1 - 0.81 * 0.9), rel=1e-4)
    said = notices(found)
    assert said["places_moved"].values["names"] == ["Near"]
    assert said["settlements_dropped"].values["names"] == ["Isle", "Lost"]
    assert "(9 people)" in said["settlements_dropped"]
    assert not said.keys() & {"place_cut_off", "places_on_stubs"}


def test_a_shorter_reach_moves_no_place(job):
    said = notices(relnet.info(**job, largest_component=True, snap_distance="50m"))
    assert "places_moved" not in said
    assert "Near" in said["settlements_dropped"].values["names"]


def test_what_is_on_a_dropped_road_goes_with_it(job, layer, write):
    assets = layer(((1450, 98), {"id": "B1"}), name="bridges.geojson")
    closed = write("closed.csv", "id\nisland\n")
    found = relnet.info(**job, assets=assets, closed=closed, largest_component=True)
    assert (found.assets, found.components) == (0, 1)


@pytest.mark.parametrize("seed", range(10))
def test_the_strong_component_is_that_of_networkx(seed):
    draw = random.Random(seed)
    rows = [(*draw.sample("abcdefghijklmn", 2), draw.random() < 0.85) for _ in range(22)]
    arcs = [(a, b) for a, b, _ in rows] + [(b, a) for a, b, oneway in rows if not oneway]
    parts = list(nx.strongly_connected_components(nx.DiGraph(arcs)))
    links = relnet.Network.from_links({"from": a, "to": b, "oneway": o} for a, b, o in rows)
    found = relnet.read(links, one_way=True, strongly_connected=True)
    kept = set(found.nodes.ids)
    assert kept in parts
    assert len(kept) == max(map(len, parts))
    assert len(found.links) == sum({a, b} <= kept for a, b, _ in rows)


def test_places_join_the_strong_component(job, layer):
    job["network"] = layer(*MAIN, ([(2000, 0), (1500, 100)], {"id": "c", "oneway": "yes"}))
    job["facilities"] = layer(((1500, 110), {"name": "Clinic"}), name="clinic.geojson")
    job["p"] = 1
    found = relnet.isolation(**job, one_way=True, strongly_connected=True)
    assert ([row.name for row in found.rows], found.expected_isolated) == (["Near"], 0)


def test_strongly_connected_needs_one_way_and_a_circle(write):
    file = write("a.csv", "from,to,oneway\na,b,yes\nb,c,yes\n")
    found = relnet.read(file, strongly_connected=True)
    assert len(found.links) == 2
    assert "it needs one_way=True" in notices(found)["no_effect"]
    with pytest.raises(InputError, match="nothing would be left"):
        relnet.read(file, strongly_connected=True, one_way=True)


def test_no_route_passes_through_a_zone(write):
    arcs = ["3 4", "4 3", "1 3", "4 1", "2 3", "1 5", "5 1"]
    head = "<FIRST THRU NODE> 3\n<END OF METADATA>\n~ init_node term_node capacity length ;\n"
    file = write("a_net.tntp", head + "".join(f"{arc} 1 1 ;\n" for arc in arcs))
    assert set(relnet.read(file, one_way=True, strongly_connected=True).nodes.ids) == set("134")
