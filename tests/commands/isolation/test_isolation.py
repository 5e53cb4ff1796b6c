"""Explanations, limits on distance, categories and the order of reopening."""

import itertools
import json
import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relnet
from relnet.model.scenarios import Scenario

CHANCES = st.sampled_from([0.0, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99, 1.0])


@st.composite
def towns(draw, most=8):
    """Small networks with one-way links, a group, failing nodes, a zone and perhaps a scenario."""
    node, shared = st.integers(1, 5), draw(CHANCES)
    rows = []
    for a, b in [
        (1, 2),
        (2, 3),
        *draw(st.lists(st.tuples(node, node), min_size=2, max_size=most - 2)),
    ]:
        group = draw(st.sampled_from(["", "", "", "g"]))
        row = {"from": a, "to": b, "group": group, "p": shared if group else draw(CHANCES)}
        rows.append(
            row | {"oneway": draw(st.integers(0, 4)) == 0, "length": draw(st.integers(0, 3))}
        )
    network = relnet.Network.from_links(rows)
    count = len(network.nodes)
    nodes = replace(
        network.nodes,
        p=np.array([draw(st.sampled_from([math.nan] * 4 + [0.8])) for _ in range(count)]),
        zone=np.arange(count) == draw(st.integers(0, 15)),
        population=np.array([draw(st.sampled_from([1.0, 3, 20, 100])) for _ in range(count)]),
    )
    changed = {
        id_: (p := draw(CHANCES), 1 - p)
        for id_, group in zip(network.links.ids, network.links.group, strict=True)
        if not group and draw(st.booleans())
    }
    scenarios = (Scenario("storm", 0.25, changed),) * draw(st.booleans())
    sources = draw(st.sampled_from([["1"], ["1"], ["1", "2"]]))
    return replace(network, nodes=nodes, scenarios=scenarios, one_way=True), sources


def things(network):
    """What can fail, by name, with its probability of that in the usual case and in the storm."""
    links, nodes = network.links, network.nodes
    storm = network.scenarios[0].chances if network.scenarios else {}
    found = {
        group or id_: (q, storm.get(id_, (None, q))[1])
        for id_, group, q in zip(links.ids, links.group, links.q, strict=True)
    }
    return found | {
        f"node {v}": (0.2, 0.2) for v, p in zip(nodes.ids, nodes.p, strict=True) if p < 1
    }


def distances(network, sources, failed):
    links, ids, graph = network.links, network.nodes.ids, nx.MultiDiGraph()
    graph.add_edges_from((("start", source) for source in sources), weight=0)
    for link, (a, b) in enumerate(links.ends.tolist()):
        for tail, head in [(a, b), (b, a)][: 1 if links.oneway[link] else 2]:
            leads_on = not network.nodes.zone[tail] or ids[tail] in sources
            if leads_on and (links.group[link] or links.ids[link]) not in failed:
                graph.add_edge(ids[tail], ids[head], weight=links.length[link])
    graph.remove_nodes_from([node for node in ids if f"node {node}" in failed])
    return nx.single_source_dijkstra_path_length(graph, "start")


def subsets(items):
    sizes = range(len(items) + 1)
    return [frozenset(some) for size in sizes for some in itertools.combinations(items, size)]


@settings(max_examples=100)
@given(towns(), st.sampled_from([2, 1000]))
def test_an_explanation_is_the_likeliest_of_all_minimal_sets(town, top):
    network, sources = town
    fails, place = things(network), network.nodes.ids[-1]
    out = {name for name, both in fails.items() if min(both) == 1}
    cuts = {
        some
        for some in subsets(fails.keys() - out)
        if place not in distances(network, sources, some | out)
    }
    truth = {
        cut: np.prod([[1, 1], *(fails[name] for name in cut)], axis=0) @ [0.75, 0.25]
        for cut in cuts
        if not any(cut - {name} in cuts for name in cut)
    }
    result = relnet.isolation(network, sources=sources, explain=place, top=top)
    name = dict(zip(network.links.ids, network.links.group, strict=True))
    found = {
        frozenset([*(name[i] or i for i in each.links), *(f"node {v}" for v in each.nodes)]): each
        for each in result.explanation
    }
    assert len(found) == len(result.explanation)
    chances = [each.probability for each in result.explanation]
    assert chances == pytest.approx([truth[cut] for cut in found])
    assert chances == pytest.approx(sorted(filter(None, truth.values()), reverse=True)[:top])


@settings(max_examples=40)
@given(towns(most=6), st.integers(0, 5))
def test_a_limit_on_distance_is_that_of_all_patterns(town, limit):
    network, sources = town
    fails, truth = things(network), dict.fromkeys(network.nodes.ids, 0.0)
    for failed in subsets(fails):
        each = [both if name in failed else np.subtract(1, both) for name, both in fails.items()]
        reached = distances(network, sources, failed)
        for node in truth:
            if reached.get(node, math.inf) > limit:
                truth[node] += np.prod(each, axis=0) @ [0.75, 0.25]
    result = relnet.isolation(network, sources=sources, max_distance=limit, samples=8000)
    intact = distances(network, sources, ())
    for row in result.rows:
        assert abs(row.isolation - truth[row.node]) <= 5 * (row.standard_error or 0) + 1e-12
        assert row.distance == intact.get(row.node)
        assert row.already_cut_off == (intact.get(row.node, math.inf) > limit)
    expected = sum(row.population * truth[row.node] for row in result.rows)
    assert abs(result.expected_isolated - expected) <= 5 * (result.standard_error or 1e-12)


def test_a_limit_beyond_every_route_gives_plain_isolation():
    town = {"network": "example:peninsula", "sources": "Minato"}
    far = relnet.isolation(**town, max_distance="1e4km", samples=20_000, threads=1)
    assert (
        abs(far.expected_isolated - relnet.isolation(**town).expected_isolated)
        < 4 * far.standard_error
    )
    near = relnet.isolation(**town, max_distance="40000m", time_limit=0.2)
    assert (near.kind, near.max_distance, near.length_unit) == ("estimate", 40, "km")
    assert near.expected_isolated > far.expected_isolated
    assert relnet.isolation(**town, max_distance=40, threads=1, **near.settings).rows == near.rows


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_distance": 3}, "max_distance= needs lengths"),
        ({"max_distance": "3km"}, "length_unit="),
        ({"max_distance": "far"}, "expected a length"),
        ({"max_distance": 3, "method": "exact"}, "by sampling"),
        ({"explain": "nowhere"}, "nowhere"),
        ({"top": 3}, "needs explain="),
        ({"sources": None, "explain": 2}, "sources= or facilities="),
    ],
)
def test_wrong_options(options, message):
    with pytest.raises(relnet.InputError, match=message):
        relnet.isolation("example:bridge", p=0.9, **{"sources": 1, **options})


def closing(network, ids):
    return replace(network, links=replace(network.links, closed=np.isin(network.links.ids, ids)))


@settings(max_examples=80)
@given(towns(), st.data())
def test_no_order_of_reopening_keeps_fewer_waiting(town, data):
    network, sources = town
    name = dict(zip(network.links.ids, network.links.group, strict=True))
    every = sorted({group or id_ for id_, group in name.items()})
    shut = data.draw(st.sets(st.sampled_from(every), min_size=1, max_size=5))
    ids = [id_ for id_, group in name.items() if (group or id_) in shut]
    places = {"sources": sources, "targets": network.nodes.ids}
    result = relnet.repair(closing(network, ids), objective="isolation", **places)

    people = dict(zip(network.nodes.ids, network.nodes.population, strict=True))
    waiting = {
        some: sum(people[node] for node in people.keys() - distances(network, sources, shut - some))
        for some in subsets(shut)
    }

    def by_step(order):
        return [waiting[frozenset(order[:step])] for step in range(len(order) + 1)]

    found = [result.isolated, *(row.isolated for row in result.rows)]
    assert found == by_step([name[row.id] or row.id for row in result.rows])
    assert (len(result.rows), result.optimal) == (len(shut), True)
    assert sum(found) == min(sum(by_step(order)) for order in itertools.permutations(shut))


def test_many_closures_go_by_people_for_each_reopening():
    hamlets = [("base", f"hamlet {size}") for size in range(1, 31)]
    network = relnet.Network.from_links([*hamlets, ("base", "a"), ("a", "b"), ("b", "town")])
    population = np.array([0, *range(1, 31), 0, 0, 85.5])
    network = replace(network, nodes=replace(network.nodes, population=population))
    result = relnet.repair(closing(network, network.links.ids), sources="base")
    assert (result.objective, result.unit, result.optimal) == ("isolation", "people", False)
    assert [row.gain for row in result.rows] == [30, 29, 0, 0, 85.5, *range(28, 0, -1)]
    assert result.rows[4].reconnected == ("town",)


@pytest.fixture
def valley(tmp_path):
    """One road: a hospital, bridge B1, Upper, bridge B2, Lower and a port. Far is on no road."""
    files = {
        "network": "id,from,to,length\nR,west,east,10\n",
        "nodes": "id,x,y\nwest,0,0\neast,10,0\n",
        "assets": "id,name,x,y,p,cost\nB1,Long Bridge,2,0,0.9,5\nB2,,6,0,0.8,5\n",
        "settlements": "name,x,y,population\nUpper,4,0.1,100\nLower,8,0.1,10\nFar,5,50,7\n",
        "facilities": "name,x,y,category,p\nClinic,1,0.1,hospital,\nQuay,9,0.1,port,0.5\n",
    }
    for name, content in files.items():
        (tmp_path / f"{name}.csv").write_text(content)
    paths = {name: tmp_path / f"{name}.csv" for name in files}
    return paths | {"default_p": 1, "snap_distance": 1}


def test_a_valley_by_hand(valley):
    result = relnet.isolation(**valley, explain="Upper")
    assert {row.name: (row.isolation, row.already_cut_off) for row in result.rows} == {
        "Far": (1, True),
        "Upper": (pytest.approx(0.1 * 0.6), False),
        "Lower": (pytest.approx(0.28 * 0.5), False),
    }
    assert result.already_cut_off == 7
    assert result.rows[1].by_category == pytest.approx({"hospital": 0.28, "port": 0.5})
    totals = {each.category: each.expected_isolated for each in result.categories}
    assert totals == pytest.approx({"hospital": 7 + 10 + 2.8, "port": 7 + 60 + 5})
    assert [(each.names, each.probability) for each in result.explanation] == [
        (("Long Bridge", "Quay"), pytest.approx(0.05)),
        (("Long Bridge", "B2"), pytest.approx(0.02)),
    ]
    assert relnet.isolation(**valley, explain="Far").explanation[0].names == ()


def test_sampled_categories_have_errors_and_repeat(valley):
    first = relnet.isolation(**valley, method="monte-carlo", time_limit=0.3)
    lower = first.rows[1]
    assert abs(lower.by_category["port"] - 0.5) < 4 * lower.by_category_standard_error["port"]
    assert relnet.isolation(**valley, threads=1, **first.settings).rows == first.rows


def test_importance_and_plan_name_the_structure(valley):
    rows = relnet.importance(**valley).rows
    assert [(row.id, row.name) for row in rows[:3] if not row.node] == [
        ("B1", "Long Bridge"),
        ("B2", "B2"),
    ]
    assert all(row.node or row.id.startswith(("B", "R/")) for row in rows)
    result = relnet.plan(**valley, budget=5, years=1)
    assert [row.name for row in result.rows] == ["Long Bridge"]
    assert [(place.name, place.before, place.after) for place in result.places] == [
        ("Upper", pytest.approx(0.06), 0),
        ("Lower", pytest.approx(0.14), pytest.approx(0.1)),
        ("Far", 1, 1),
    ]


def test_a_split_road_reopens_in_one_step(valley, tmp_path):
    (closed := tmp_path / "closed.csv").write_text("id\nR\nB2\n")
    result = relnet.repair(**valley, closed=closed, sources="Clinic")
    steps = [(row.id, row.reconnected, row.isolated) for row in result.rows]
    assert (result.isolated, steps) == (117, [("R", ("Upper",), 17), ("B2", ("Lower",), 7)])
    assert "No reopening reconnects 1 place: 'Far'." in result.warnings


def test_the_choice_of_a_plan_can_turn_on_the_scale():
    """A lone link loses q; a parallel pair loses q squared, which counts more as q grows."""
    links = [("s", "a", 0.9), ("s", "b", 0.7), ("s", "b", 0.7), ("s", "c", 0.6)]
    rows = [{"from": a, "to": b, "p": p, "cost": 1} for a, b, p in links]
    rows[2]["status"] = "excluded"
    network = relnet.Network.from_links(rows)
    result = relnet.plan(
        network, sources="s", objective="isolation", budget=2, years=1, failure_scale=[2, 0.5, 1]
    )
    assert [(each.scale, set(each.ids)) for each in result.scales] == [
        (0.5, {"1", "4"}),
        (1, {"1", "4"}),
        (2, {"2", "4"}),
    ]
    assert {row.id: (row.chosen_at, row.robust) for row in result.rows} == {
        "1": ((0.5, 1), False),
        "4": ((0.5, 1, 2), True),
    }
    doubled = result.scales[2]
    figures = (doubled.baseline, doubled.with_main_plan, doubled.expected_isolated)
    assert figures == pytest.approx((0.2 + 0.36 + 0.8, 0.36, 0.2))
    with pytest.raises(relnet.InputError, match="failure_scale: found"):
        relnet.plan(network, budget=1, failure_scale=0)


def test_the_reports(command, valley):
    network = valley.pop("network")
    files = [x for name, value in valley.items() for x in (f"--{name.replace('_', '-')}", value)]
    _, out, _ = command("isolation", network, *files, "--explain", "Upper")
    assert "even with nothing failed: 1 place (7 people): Far" in out
    assert "Long Bridge [B1] + B2" in out
    _, out, _ = command(
        "isolation", network, *files, "--max-distance", 4, "--samples", 99, "--json"
    )
    assert json.loads(out)["rows"][-1]["distance"] == pytest.approx(3)
    _, out, _ = command("plan", network, *files, "--budget", 5, "--failure-scale", 0.5, 1, 2)
    assert "Chosen at every scale" in out
    damage = ("--damage", "example:peninsula", "--objective", "isolation")
    _, out, _ = command("repair", "example:peninsula", "--from", "Minato", *damage)
    assert "No order is better" in out
