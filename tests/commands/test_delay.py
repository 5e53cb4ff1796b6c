"""Delay, and isolation within a limit, against every pattern tried one by one."""

import itertools
import json
import math
import pickle
import random

import networkx as nx
import numpy as np
import pytest
from towns import Town, mean, near

import relnet
from relnet import Network

CAP = 6


def extra_minutes(minutes, limit=1e9):
    """The first pattern is that in which nothing fails."""
    with np.errstate(invalid="ignore"):
        extra = np.where(minutes > limit, CAP, np.minimum(minutes - minutes[0], CAP))
    return np.where(minutes[0] > limit, 0, extra)


SIZES = [(seed, 7, 5) for seed in range(20)] + [(seed, 10, 7) for seed in range(2)]


@pytest.mark.parametrize(("seed", "links", "nodes"), SIZES)
def test_delay_and_its_importances_are_those_of_all_patterns(seed, links, nodes):
    town = Town(seed, links, nodes)
    patterns = town.patterns()
    minutes, options = patterns[2], {**town.asked, "delay_cap": CAP}
    extra, cut_off = mean(patterns, extra_minutes(minutes)), mean(patterns, np.isinf(minutes))
    losses = extra_minutes(minutes) @ town.people
    total = mean(patterns, losses)
    for work in ({}, {"samples": 1500}):
        found = relnet.delay(**options, **work)
        assert work or found.kind == "exact"
        assert near(found.expected_loss, total, found.standard_error)
        assert found.already_cut_off == np.isinf(minutes[0]) @ np.array(town.people)
        for row in found.rows:
            node = int(row.node)
            assert near(row.isolation, cut_off[node], row.isolation_standard_error)
            if math.isinf(minutes[0, node]):
                assert (row.minutes, row.extra_minutes, row.already_cut_off) == (None, None, True)
            else:
                assert row.minutes == pytest.approx(minutes[0, node])
                assert near(row.extra_minutes, extra[node], row.standard_error)

        ranked = relnet.importance(**options, **work, objective="delay")
        assert work or ranked.kind == "exact"
        assert near(ranked.expected_loss, total, ranked.standard_error)
        for row in ranked.rows:
            safe, gone = (mean(patterns, losses, {town.element(row.id): p}) for p in (1, 0))
            # The error of a link that never fails is that of its loss.
            sure = row.loss_kind is not None
            assert near(row.loss_saved, total - safe, None if sure else row.standard_error)
            if sure or not work:
                assert near(row.loss_if_gone, gone - total, row.standard_error)

    for row in (row for row in ranked.rows if not row.node and str(town.zone) != row.from_):
        ways = nx.single_source_dijkstra_path_length(
            town.graph({town.element(row.id)}), int(row.from_)
        )
        assert row.detour_minutes == pytest.approx(ways.get(int(row.to)))


@pytest.mark.parametrize(("seed", "links", "nodes"), SIZES[8:-1])
def test_a_long_route_counts_as_none_for_every_objective(seed, links, nodes):
    town, limit = Town(seed, links, nodes), [3, 5, 9][seed % 3]
    patterns, options = town.patterns(), {**town.asked, "max_time": f"{limit}min"}
    beyond = patterns[2] > limit + 1e-9
    found, people = relnet.isolation(**options, at_least=[1, 11]), beyond @ np.array(town.people)
    assert (found.kind, found.max_time, found.travel_times) == ("exact", limit, "free-flow")
    for row in found.rows:
        assert row.isolation == pytest.approx(mean(patterns, beyond)[int(row.node)])
    for point in found.exceedance:
        assert point.probability == pytest.approx(mean(patterns, people >= point.at_least))

    delays = extra_minutes(patterns[2], limit + 1e-9) @ town.people
    for objective, losses, field in [
        ("isolation", people, "people_saved"),
        ("reliability", beyond.any(axis=1), "improvement"),
        ("delay", delays, "loss_saved"),
    ]:
        cap = {"delay_cap": CAP} if objective == "delay" else {}
        for row in relnet.importance(**options, objective=objective, **cap).rows:
            saved = mean(patterns, losses) - mean(patterns, losses, {town.element(row.id): 1})
            assert getattr(row, field) == pytest.approx(saved, abs=1e-10)


@pytest.mark.parametrize("seed", range(4))
def test_a_plan_is_the_best_pair_of_upgrades(seed):
    town = Town(seed)
    for link in town.links:
        link["group"] = ""
    patterns = town.patterns()
    losses = extra_minutes(patterns[2]) @ town.people
    pairs = itertools.combinations([link["id"] for link in town.links], 2)
    best = min(mean(patterns, losses, dict.fromkeys(pair, 1)) for pair in pairs)
    options = {"budget": 2, "years": 1, "evaluations": 100, "delay_cap": CAP}
    plan = relnet.plan(**town.asked, objective="delay", **options)
    assert (plan.kind, plan.unit) == ("exact", "person-minutes")
    assert (plan.baseline, plan.expected_loss) == pytest.approx((mean(patterns, losses), best))


# A bridge of 2 minutes, and a way round of 20 that never fails.
BYPASS = [
    {"id": "bridge", "from": "H", "to": "V", "p": 0.9, "travel_time": 2, "cost": 1},
    {"id": "round", "from": "H", "to": "V", "p": 1, "travel_time": 20, "cost": 1},
]


@pytest.mark.parametrize("work", [{}, {"samples": 100}])
def test_a_plan_buys_a_bridge_although_a_sure_road_goes_round(work):
    options = {"network": Network.from_links(BYPASS), "sources": "H", "budget": 1, **work}
    plan = relnet.plan(**options, objective="delay", evaluations=5)
    assert ([row.id for row in plan.rows], plan.expected_loss) == (["bridge"], 0)
    assert plan.baseline == pytest.approx(0.1 * 18)
    plan = relnet.plan(**options, objective="isolation", max_time=10, evaluations=5)
    assert ([row.id for row in plan.rows], plan.baseline) == (["bridge"], pytest.approx(0.1))


@pytest.mark.parametrize("seed", range(12))
def test_reopening_within_a_limit_is_the_best_of_all_orders(seed, write):
    town = Town(seed, 9, 6)
    town.closed, town.storm, town.node_p = None, {}, [1] * 6
    for link in town.links:
        link["group"] = ""
    closed = [link["id"] for link in town.links[:5]]

    def waiting(order):
        return [(town.minutes(set(order[at:])) > 4) @ np.array(town.people) for at in range(1, 6)]

    file = write("closed.csv", "\n".join(["id", *closed]))
    found = relnet.repair(**town.asked, closed=file, max_time=4)
    assert [row.isolated for row in found.rows] == waiting([row.id for row in found.rows])
    best = min(sum(waiting(order)) for order in itertools.permutations(closed))
    assert (found.optimal, sum(row.isolated for row in found.rows)) == (True, best)


def grid(p):
    draw = random.Random(1)
    edges = nx.convert_node_labels_to_integers(nx.grid_2d_graph(9, 9)).edges
    return Network.from_links(
        {"from": a, "to": b, "p": p, "travel_time": draw.uniform(1, 3)} for a, b in edges
    )


def test_rare_failures_leave_every_row_precise():
    network = grid(1 - 1e-7)
    found = relnet.delay(network, sources=0, samples=2000)
    graph = network.to_networkx()
    weight = {"weight": lambda _a, _b, keys: min(float(x["travel_time"]) for x in keys.values())}
    usual = nx.single_source_dijkstra_path_length(graph, "0", **weight)
    first_order = dict.fromkeys(usual, 0)
    for edge in graph.edges(keys=True):
        without = nx.restricted_view(graph, [], [edge])
        for node, away in nx.single_source_dijkstra_path_length(without, "0", **weight).items():
            first_order[node] += 1e-7 * (away - usual[node])
    for row in found.rows[:-1]:
        assert row.extra_minutes == pytest.approx(first_order[row.node], rel=1e-3)
        assert 0 < row.standard_error < 0.01 * row.extra_minutes


@pytest.mark.parametrize(
    ("command", "own"), [(relnet.delay, {}), (relnet.importance, {"objective": "delay"})]
)
def test_settings_repeat_a_timed_run_on_any_threads(command, own):
    first = command(grid(0.9), sources=0, time_limit=0.2, threads=3, **own)
    again = command(grid(0.9), sources=0, threads=1, **first.settings, **own)
    assert first.kind == "estimate"
    assert (again.rows, again.expected_loss) == (first.rows, first.expected_loss)
    assert pickle.loads(pickle.dumps(first)) == first


def test_the_total_of_a_ranking_is_as_good_as_delays_own():
    ranked = relnet.importance(grid(0.9), sources=0, objective="delay", samples=50)
    found = relnet.delay(grid(0.9), sources=0, samples=50_000, seed=1)
    error = math.hypot(ranked.standard_error, found.standard_error)
    assert abs(ranked.expected_loss - found.expected_loss) < 4 * error < 0.2 * found.expected_loss


def test_events_with_rates_give_a_years_minutes(write):
    events = write("events.csv", "scenario,rate,id,p\nflood,3,bridge,0.5\n")
    found = relnet.delay(Network.from_links(BYPASS), sources="H", scenarios=events)
    assert (found.expected_loss, found.rows[0].extra_minutes) == pytest.approx((27, 27))


def test_every_output_says_that_times_are_free_flow(command, tmp_path):
    town = ["example:peninsula", "--from", "Minato", "--default-speed", "40", "--samples", "200"]
    assert json.loads(command("delay", *town, "--json")[1])["travel_times"] == "free-flow"
    for line in [
        ["delay"],
        ["isolation", "--max-time", "1h"],
        ["importance", "--objective", "delay"],
    ]:
        _, out, _ = command(line[0], *town, *line[1:], "--out", tmp_path / "rows.csv")
        assert "free-flow" in out
        assert "free-flow" in (tmp_path / "rows.csv").read_text()
    command("delay", *town, "--out", tmp_path / "map.svg")
    assert "free-flow" in (tmp_path / "map.svg").read_text()


@pytest.mark.parametrize(
    ("lang", "words"),
    [
        ("en", ["free-flow", "person-minutes", "Way round"]),
        ("ja", ["自由流", "人・分", "迂回路の"]),
    ],
)
def test_the_page_is_about_delay(lang, words, tmp_path):
    people = tmp_path / "nodes.csv"
    people.write_text("id,population\nH,0\nV,100\n")
    options = {"objective": "delay", "budget": 1, "years": 1, "out": tmp_path / "page.html"}
    found = relnet.report(
        Network.from_links(BYPASS), nodes=people, sources="H", lang=lang, **options
    )
    assert (found.expected_loss, found.rows[0].extra_minutes) == pytest.approx((180, 1.8))
    page = (tmp_path / "page.html").read_text()
    assert all(word in page for word in [*words, "180"])


@pytest.mark.parametrize(
    ("command", "options", "message"),
    [
        (relnet.delay, {"sources": None}, "Delay needs sources="),
        (relnet.delay, {"delay_cap": 0}, "expected a time above 0"),
        (relnet.delay, {"method": "cut-trees"}, "how long a route is"),
        (relnet.isolation, {"max_time": "30km"}, "such as 30min"),
        (relnet.isolation, {"max_time": 3, "max_distance": 3}, "either"),
        (relnet.importance, {"objective": "delay", "max_distance": 3}, "use max_time="),
        (relnet.importance, {"sources": None, "max_time": 3}, "max_time= needs sources="),
    ],
)
def test_wrong_options(command, options, message):
    with pytest.raises(relnet.RelnetError, match=message):
        command(grid(0.9), **{"sources": 0, **options})


def test_options_without_effect_say_so():
    found = relnet.importance(Network.from_links(BYPASS), default_speed=30, delay_cap=5)
    assert [each.split()[0] for each in found.warnings] == ["default_speed=", "delay_cap="]


def test_too_little_memory_is_said_in_a_sentence():
    rows = [{"from": at, "to": at + 1, "p": 0.9, "travel_time": 1} for at in range(5000)]
    with pytest.raises(relnet.LimitError, match=r"^Sampling has no answer: .* Raise the limit"):
        relnet.delay(relnet.Network.from_links(rows), sources=0, memory_limit="1MB")
