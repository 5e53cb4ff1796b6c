"""Schedules of crews, against every order of the repairs."""

import functools
import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest
from hazard_files import box, codes, write_layer, write_roads
from towns import Town

import relnet
from relnet import InputError, Network


def timing(found):
    return [(row.id, row.crew, row.start_day, row.end_day) for row in found.rows]


@pytest.fixture
def valley(write):
    return {
        "network": write("roads.csv", "id,from,to\nbridge,H,Town\nslip,H,Hamlet\n"),
        "nodes": write("nodes.csv", "id,population\nH,0\nTown,1000\nHamlet,100\n"),
        "sources": "H",
    }


def test_a_short_repair_goes_before_a_long_one_that_reconnects_more(valley, write):
    closed = write("closed.csv", "id,repair_days\nbridge,30\nslip,1\n")
    found = relnet.repair(**valley, closed=closed, crews=1)
    assert timing(found) == [("slip", 1, 0, 1), ("bridge", 1, 1, 31)]
    # The other way round it would be 1000 x 30 + 100 x 31 = 33,100.
    assert (found.person_days, found.lower_bound, found.optimal) == (31_100, 31_100, True)
    assert not found.warnings
    assert relnet.repair(**valley, closed=closed, crews=5).person_days == 30_100
    by_steps = relnet.repair(**valley, closed=closed)
    assert (timing(by_steps)[0], by_steps.person_days) == (("bridge", None, None, None), None)
    assert codes(by_steps) == {"repair_counts_steps"}


@pytest.mark.parametrize("seed", range(30))
def test_small_cases_are_the_best_of_all_orders(seed):
    town, draw = Town(seed, 9, 7), random.Random(seed)
    crews, limit, town.closed, days = 1 + seed % 3, [None, None, None, 6][seed % 4], None, {}
    for link in town.links:
        link["repair_days"] = draw.choice([0, 0.5, 1, 2, 3, 7, 30])
    shut = draw.sample(town.links, 6)
    shut = [link for link in town.links if link in shut or link["group"]]
    for link in shut:
        job = town.element(link["id"])
        days[job] = max(days.get(job, 0), link["repair_days"])

    @functools.cache
    def waiting(closed):
        return (town.minutes(closed) > (limit or 1e9)) @ town.people

    def person_days(ends):
        starts = sorted({0, *ends.values()})
        return sum(
            (b - a) * (waiting(frozenset(j for j in ends if ends[j] > a)) - waiting(frozenset()))
            for a, b in itertools.pairwise(starts)
        )

    def of_order(order):
        free, ends = [0] * crews, {}
        for job in order:
            free.sort()
            ends[job] = free[0] = free[0] + days[job]
        return frozenset(ends.items())

    best = min(person_days(dict(each)) for each in set(map(of_order, itertools.permutations(days))))
    network = town.network
    closed = np.isin(network.links.ids, [link["id"] for link in shut])
    network = replace(network, links=replace(network.links, closed=closed))
    found = relnet.repair(**town.asked | {"network": network}, crews=crews, max_time=limit)
    assert (found.person_days, found.optimal) == (pytest.approx(best), True)
    assert person_days({town.element(row.id): row.end_day for row in found.rows}) == pytest.approx(
        best
    )
    assert found.already_cut_off == waiting(frozenset())
    for crew in range(1, crews + 1):
        own = sorted((row.start_day, row.end_day) for row in found.rows if row.crew == crew)
        assert all(a[1] == b[0] for a, b in itertools.pairwise([(0, 0), *own]))
    assert all(row.end_day - row.start_day == days[town.element(row.id)] for row in found.rows)


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_of_a_larger_case_is_below_the_best_for_one_crew(seed):
    """With 17 closures there is no proof, and the best comes from all their sets."""
    draw, nodes = random.Random(seed), 13
    ends = [(draw.randrange(node), node) for node in range(1, nodes)]
    ends += [tuple(draw.sample(range(1, nodes), 2)) for _ in range(5)]
    days, people = (
        [draw.randint(1, 20) for _ in ends],
        [draw.choice([0, 5, 80]) for _ in range(nodes)],
    )
    sets = np.arange(1 << len(ends))
    is_open = [sets >> job & 1 == 1 for job in range(len(ends))]
    reached = [np.full(len(sets), node == 0) for node in range(nodes)]
    for _, ((a, b), up) in itertools.product(range(nodes), zip(ends, is_open, strict=True)):
        reached[a], reached[b] = reached[a] | (reached[b] & up), reached[b] | (reached[a] & up)
    waiting, cost = np.dot(people, ~np.array(reached)), np.where(sets, math.inf, 0)
    sizes = np.sum(is_open, axis=0)
    for size in range(len(ends)):
        level = np.flatnonzero(sizes == size)
        for job, up in enumerate(is_open):
            old = level[~up[level]]
            cost[old | 1 << job] = np.minimum(
                cost[old | 1 << job], cost[old] + days[job] * waiting[old]
            )

    rows = zip(ends, days, strict=True)
    network = Network.from_links({"from": a, "to": b, "repair_days": d} for (a, b), d in rows)
    population = np.array(people, float)[list(map(int, network.nodes.ids))]
    network = replace(
        network,
        nodes=replace(network.nodes, population=population),
        links=replace(network.links, closed=np.ones(len(ends), bool)),
    )
    found = relnet.repair(network, sources=0, crews=1)
    assert 0.6 * cost[-1] < found.lower_bound <= cost[-1] <= found.person_days < 1.01 * cost[-1]
    assert relnet.repair(network, sources=0, **found.settings, threads=1).rows == found.rows


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_holds_for_several_crews(seed):
    """Closed dead ends where nobody lives change nothing, but leave too many jobs for a proof."""
    town, draw = Town(seed, 11, 8), random.Random(seed)
    town.closed, days = None, [[2], [1, 2, 3], [0.37, 1, 4.2, 9, 31]][seed % 3]
    for link in town.links:
        link["repair_days"] = draw.choice(days)

    def schedule():
        network = town.network
        links = replace(network.links, closed=np.ones(len(town.links), bool))
        return relnet.repair(
            replace(network, links=links), sources=town.sources, crews=2 + seed % 2
        )

    best = schedule()
    for node in range(8, 25):
        town.links.append(town.links[0] | {"id": f"end{node}", "from": 0, "to": node})
        town.people.append(0)
        town.node_p.append(1)
    found = schedule()
    assert best.optimal
    assert found.lower_bound <= best.person_days * (1 + 1e-12)
    assert best.person_days * (1 - 1e-12) <= found.person_days <= 1.02 * best.person_days


def test_the_table_of_closures_counts_before_the_links_own_days(valley, write):
    own = write("own.csv", "id,repair_days\nbridge,9\nslip,9\n")
    damage = write("damage.csv", "id,damage,hours\nbridge,destroyed,48\nslip,destroyed,\n")
    found = relnet.repair(**valley, links=own, damage=damage, crews=1)
    assert timing(found) == [("bridge", 1, 0, 2), ("slip", 1, 2, 11)]


def test_a_point_beside_a_decimal_comma_sets_off_thousands(valley, write):
    closed = write("closed.csv", "id;repair_days\nbridge;1.200\nslip;1,5\n")
    assert relnet.repair(**valley, closed=closed, crews=2).person_days == 1_200_150
    closed = write("closed.csv", "id;repair_days\nbridge;1.200\nslip;1\n")
    with pytest.raises(InputError, match="decimals or thousands"):
        relnet.repair(**valley, closed=closed, crews=2)


def test_a_hazard_closes_a_road_whose_pieces_are_one_job(tmp_path, write):
    lines = [[(0, 0), (900, 0)], [(0, 0), (0, 900)]]
    slide = [("Polygon", [box(100, -9, 800, 9)], {})]
    options = {
        "network": write_roads(tmp_path / "roads.geojson", lines, repair_days=[4, None]),
        "settlements": write(
            "s.csv", "name,x,y,population\nMid,400,0,1\nEnd,900,0,10\nUp,0,900,5\n"
        ),
        "hazard": write_layer(tmp_path / "slides.geojson", slide),
        "sources": "@0,0",
        "closes_above": 0,
    }
    found = relnet.repair(**options, crews=2)
    assert (timing(found), found.person_days) == ([("R0", 1, 0, 4)], 44)
    assert relnet.isolation(**options).person_days == 44
    assert relnet.repair(**options).isolated == 11


@pytest.mark.parametrize(
    ("cell", "options", "said"),
    [
        ("", {"crews": 1}, "'slip'.*default_repair_days="),
        ("soon", {"crews": 1}, "'slip'.*'soon'"),
        ("1", {"crews": 0}, "crews: found"),
        ("1", {"crews": 1, "objective": "flow"}, "crews= is for objective='isolation'"),
    ],
)
def test_refusals(valley, write, cell, options, said):
    closed = write("closed.csv", f"id,repair_days\nbridge,30\nslip,{cell}\n")
    with pytest.raises(InputError, match=said):
        relnet.repair(**valley, closed=closed, **options)
    assert relnet.repair(**valley, closed=closed).isolated == 1100


def test_what_is_shown(valley, write, command, tmp_path):
    closed = write("closed.csv", "id\nbridge\nslip\n")
    line = (
        "repair",
        valley["network"],
        "--nodes",
        valley["nodes"],
        "--from",
        "H",
        "--closed",
        closed,
    )
    line += ("--crews", 1, "--default-repair-days", 2)
    status, output, errors = command(*line, "--out", tmp_path / "chart.svg")
    assert (status, "warning" in errors) == (0, False)
    assert "2,400 person-days. No schedule is better" in " ".join(output.split())
    command(*line, "--out", tmp_path / "rows.csv")
    assert "crew,start_day,end_day" in (tmp_path / "rows.csv").read_text(encoding="utf-8-sig")
