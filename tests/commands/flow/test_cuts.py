import json
import math

import networkx as nx
import pytest
from hypothesis import given, settings
from splits import WIDE, cases

import relnet
from relnet import cuts

PAPER = {"network": "example:capacity-23", "between": (1, 23)}
SMALLEST = [860] * 2 + [880] * 3 + [890] * 8 + [900] * 4 + [910] * 3


def test_the_twenty_smallest_cuts_of_the_paper():
    result = cuts(**PAPER, top=20)
    assert (result.max_flow, result.kind) == (860, "exact")
    assert [(row.rank, row.capacity) for row in result.rows] == list(enumerate(SMALLEST, 1))


@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_the_ten_smallest(seed):
    result = cuts(**PAPER, method="genetic", seed=seed)
    assert [row.capacity for row in result.rows] == SMALLEST[:10]
    assert (result.reached_minimum, result.kind) == (True, "approximation")


def test_a_search_that_misses_the_minimum_says_so(command):
    options = ("--between", 1, 23, "--method", "genetic", "--evaluations", 1)
    assert "did NOT reach" in command("cuts", PAPER["network"], *options)[1]
    found = json.loads(command("cuts", PAPER["network"], *options, "--json")[1])
    assert found["rows"][0]["capacity"] > found["max_flow"] == 860
    assert found["reached_minimum"] is False


def test_settings_repeat_a_search_on_any_threads():
    options = {"between": (1, 100), "default_capacity": 1}
    first = cuts("grid:10x10", method="genetic", evaluations=900, top=40, threads=2, **options)
    assert cuts("grid:10x10", threads=1, **first.settings, **options).rows == first.rows


@settings(max_examples=150)
@given(cases(WIDE))
def test_ranked_cuts_are_those_of_every_split(case):
    truth = {cut: math.fsum(case.capacities[at] for at in cut) for cut in case.minimal_cuts()}
    finite = {cut: capacity for cut, capacity in truth.items() if capacity < math.inf}
    for top in (1000, 2):
        result = cuts(case.network, top=top, **case.options)
        found = {frozenset(int(id_) - 1 for id_ in row.links): row.capacity for row in result.rows}
        assert found == pytest.approx({cut: finite[cut] for cut in found}, rel=1e-14, abs=0)
        capacities = [row.capacity for row in result.rows]
        assert capacities == pytest.approx(sorted(finite.values())[:top], rel=1e-14, abs=0)
        assert len(found) == len(result.rows)
        assert result.reached_minimum
        assert result.max_flow == pytest.approx(min(truth.values()), rel=1e-14, abs=0)


@given(cases(WIDE))
def test_the_search_lists_only_minimal_cuts(case):
    result = cuts(case.network, method="genetic", evaluations=700, **case.options)
    for row in result.rows:
        cut = frozenset(int(id_) - 1 for id_ in row.links)
        assert cut in case.minimal_cuts()
        assert row.capacity == pytest.approx(math.fsum(case.capacities[at] for at in cut))
    assert result.reached_minimum


@pytest.mark.parametrize("one_way", [False, True])
@pytest.mark.parametrize("name", ["anaheim", "chicago-sketch", "berlin-mitte"])
def test_the_flow_of_a_city_is_that_of_networkx(data, name, one_way):
    network = relnet.read(data / f"tntp/{name}_net.tntp")
    links, ids = network.links, network.nodes.ids
    sources, targets = ["1", "2", "3"], ["20", "30"]
    graph = nx.DiGraph([*(("s", v) for v in sources), *((v, "t") for v in targets)])
    both = (links.capacity_forward, links.capacity_backward) if one_way else [links.capacity] * 2
    for (a, b), forward, backward in zip(links.ends.tolist(), *both, strict=True):
        for arc, capacity in (((ids[a], ids[b]), forward), ((ids[b], ids[a]), backward)):
            before = graph.edges[arc]["capacity"] if graph.has_edge(*arc) else 0
            graph.add_edge(*arc, capacity=before + capacity)
    zones = {id_ for id_, zone in zip(ids, network.nodes.zone, strict=True) if zone}
    graph.remove_nodes_from(zones - {*sources, *targets})
    result = cuts(network, sources=sources, targets=targets, one_way=one_way)
    assert result.max_flow == pytest.approx(nx.maximum_flow_value(graph, "s", "t"), rel=1e-12)


def test_real_capacities_give_a_cut_that_adds_up():
    chances = {"sa": 0.1, "sb": 0.3, "ab": 0.5, "ac": 0.3, "bc": 0.3, "at": 0.3, "ct": 0.2}
    network = relnet.Network.from_links(
        {"id": id_, "from": id_[0], "to": id_[1], "capacity": -math.log(q)}
        for id_, q in chances.items()
    )
    result = cuts(network, between=("s", "t"))
    assert result.rows[0].links == ("at", "ct")
    assert result.max_flow == pytest.approx(-math.log(0.06), rel=1e-15)


def test_closed_links_carry_nothing_and_are_in_no_cut(tmp_path):
    (closed := tmp_path / "closed.csv").write_text("id\n1\n2\n")
    result = cuts(**PAPER, closed=closed, top=50)
    assert not {"1", "2"} & {id_ for row in result.rows for id_ in row.links}
    assert (result.max_flow, result.rows[0].links) == (390, ("5", "6", "13", "14", "15"))


def test_a_flow_without_limit_is_null(command):
    status, out, errors = command(
        "cuts", "grid:2x2", "--between", 1, 4, "--default-capacity", "inf", "--json"
    )
    assert (status, json.loads(out)["max_flow"], json.loads(out)["rows"]) == (0, None, [])
    assert "no limit" in errors


def test_time_ends_a_long_ranking_with_the_cuts_so_far():
    result = cuts("grid:30x30", between=(1, 900), default_capacity=1, top=100_000, time_limit=0.2)
    assert result.settings["top"] == len(result.rows) > 0
    assert "Time ran out" in result.warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "A flow needs two ends"),
        ({"between": (1, 2, 3)}, "A flow needs two ends"),
        ({"sources": 1}, "A flow needs two ends"),
        ({"sources": (1, 2), "targets": 2}, "both name '2'"),
        ({"between": (1, 4)}, "4 links .* no capacity"),
        ({"between": (1, 4), "default_capacity": -1}, "default_capacity: found"),
        ({"between": (1, 4), "top": 0}, "top: found"),
        ({"between": (1, 4), "evaluations": 5}, "needs method='genetic'"),
    ],
)
def test_a_wrong_question_is_refused(options, message):
    with pytest.raises(relnet.InputError, match=message):
        cuts("grid:2x2", **options)


def test_what_a_flow_ignores_is_said(tmp_path):
    (nodes := tmp_path / "nodes.csv").write_text("id,p\n2,0.5\n")
    (events := tmp_path / "events.csv").write_text("scenario,probability,id,p\nstorm,0.1,1,0.5\n")
    warnings = " ".join(cuts(**PAPER, nodes=nodes, scenarios=events).warnings)
    assert "nodes' p is not used" in warnings
    assert "scenarios are not used" in warnings
