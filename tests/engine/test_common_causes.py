"""Failing nodes, groups, one-way links and scenarios, alone and together, against brute force."""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relnet
from relnet.model.scenarios import Scenario

P = st.sampled_from([0, 1, 0.1, 0.25, 0.5, 0.6, 0.75, 0.9, 0.95])


@dataclass(frozen=True)
class World:
    """Each link names the thing that it fails with; a failing node is the thing `@node`."""

    links: list  # (from, to, thing, oneway)
    p: dict
    zones: set
    one_way: bool
    scenarios: list  # (probability, {thing: p})

    @property
    def nodes(self):
        return sorted({end for link in self.links for end in link[:2]})

    def network(self):
        rows = [
            {"from": a, "to": b, "p": self.p[thing], "oneway": oneway, "group": thing, "cost": 1}
            for a, b, thing, oneway in self.links
        ]
        network = relnet.Network.from_links(rows)
        ids, links = network.nodes.ids, network.links
        nodes = replace(
            network.nodes,
            p=np.array([self.p.get(f"@{id_}", np.nan) for id_ in ids], dtype=float),
            zone=np.array([id_ in self.zones for id_ in ids]),
            population=np.array([self.people(id_) for id_ in ids], dtype=float),
        )
        scenarios = tuple(
            Scenario(
                f"s{index}",
                probability,
                {
                    i: (p[g], 1 - p[g])
                    for i, g in zip(links.ids, links.group, strict=True)
                    if g in p
                },
            )
            for index, (probability, p) in enumerate(self.scenarios)
        )
        links = replace(links, connector=nodes.zone[links.ends].any(axis=1))
        return replace(network, nodes=nodes, links=links, one_way=self.one_way, scenarios=scenarios)

    def people(self, node):
        return 1 + int(node) ** 2

    def reached(self, down, sources):
        alive = [node for node in self.nodes if f"@{node}" not in down]
        arcs = [
            arc
            for a, b, thing, oneway in self.links
            if thing not in down and a in alive and b in alive
            for arc in [(a, b), (b, a)][: 1 if oneway and self.one_way else 2]
        ]
        found = {node for node in sources if node in alive}
        while (
            more := {b for a, b in arcs if a in found and (a in sources or a not in self.zones)}
            - found
        ):
            found |= more
        return found

    def lost(self, down, between=None, sources=None, targets=None):
        """The terminals that some start does not reach."""
        ends = set(between or targets or set(self.nodes) - self.zones)
        starts = [sources] if sources else [[node] for node in ends]
        return {node for start in starts for node in ends - self.reached(down, start)}

    def means(self, value, forced=()):
        """The mean of `value(things that are down)` in each scenario, the base last."""
        left = 1 - sum(probability for probability, _ in self.scenarios)
        found = []
        for probability, changes in [*self.scenarios, (left, {})]:
            p = self.p | changes | dict(forced)
            states = [[(thing, x, 1), (thing, 1 - x, 0)] for thing, x in p.items()]
            patterns = itertools.product(*([s for s in two if s[1]] for two in states))
            masses = (
                math.prod(s[1] for s in each) * value({s[0] for s in each if not s[2]})
                for each in patterns
            )
            found.append((probability, sum(masses)))
        return found

    def mean(self, value, forced=()):
        return sum(probability * own for probability, own in self.means(value, forced))


@st.composite
def worlds(draw):
    node = st.sampled_from("012345"[: draw(st.integers(3, 6))])
    ends = [("0", "1"), *draw(st.lists(st.tuples(node, node), min_size=3, max_size=8))]
    present = sorted({end for pair in ends for end in pair})
    some = st.sets(st.sampled_from(present[1:]), max_size=2)
    zones = draw(some) if draw(st.integers(0, 3)) == 0 else set()
    things = st.sampled_from("abcdef")
    links = [
        (a, b, f"z{index}" if {a, b} & zones else draw(things), draw(st.booleans()))
        for index, (a, b) in enumerate(ends)
    ]
    p = {thing: 1 if thing[0] == "z" else draw(P) for thing in sorted({link[2] for link in links})}
    roads = [thing for thing in p if thing[0] != "z"]
    changes = st.dictionaries(st.sampled_from(roads), P, max_size=3) if roads else st.just({})
    scenarios = draw(st.lists(st.tuples(st.sampled_from([0.1, 0.25]), changes), max_size=2))
    failing = draw(st.sets(st.sampled_from(present), max_size=3))
    p |= {f"@{node}": draw(P.filter(lambda x: x < 1)) for node in sorted(failing)}
    return World(links, p, zones, draw(st.booleans()), scenarios)


def questions(world, sourced=False):
    def some(least):
        return st.lists(st.sampled_from(world.nodes), min_size=least, max_size=4, unique=True)

    routes = st.fixed_dictionaries({"sources": some(1)}, optional={"targets": some(1)})
    others = [st.just({}), st.fixed_dictionaries({"between": some(2)})]
    return routes if sourced else st.one_of(routes, *others)


def near(value):
    return pytest.approx(value, rel=1e-9, abs=1e-12)


def thing_of(world, row):
    return f"@{row.node}" if row.node else world.links[int(row.id) - 1][2]


@settings(max_examples=150)
@given(worlds(), st.data())
def test_reliability_equals_brute_force(world, data):
    question, network = data.draw(questions(world)), world.network()
    each = world.means(lambda down: not world.lost(down, **question))
    truth = sum(probability * own for probability, own in each)
    for method in ("exact", "enumeration"):
        result = relnet.reliability(network, method=method, **question)
        assert (result.kind, result.reliability) == ("exact", near(truth))
        if world.scenarios:
            rows = [(row.probability, row.reliability) for row in result.scenarios]
            assert np.ravel(rows) == near(np.ravel(each))
    low, high = relnet.reliability(network, method="bounds", states=2, **question).bounds or (0, 1)
    assert low - 1e-12 <= truth <= high + 1e-12
    for work in ({"method": "monte-carlo", "samples": 4096}, {"method": "estimate", "states": 2}):
        result = relnet.reliability(network, replicates=400, order_effort=5, **work, **question)
        assert abs(result.reliability - truth) <= 5 * (result.standard_error or 0) + 1e-3


@settings(max_examples=60)
@given(worlds(), st.data())
def test_a_published_method_is_right_or_says_what_it_lacks(world, data):
    question = data.draw(questions(world))
    truth = world.mean(lambda down: not world.lost(down, **question))
    for method in ("inclusion-exclusion", "boolean-bounds"):
        try:
            result = relnet.reliability(world.network(), method=method, precision=1e-9, **question)
        except relnet.InputError as error:
            refusal = str(error)
        else:
            refusal = "it needs"
            assert result.reliability == pytest.approx(truth, abs=1e-7)
        assert "it needs" in refusal


@settings(max_examples=80)
@given(worlds(), st.data())
def test_importance_equals_brute_force(world, data):
    question, network = data.draw(questions(world)), world.network()

    def works(down):
        return not world.lost(down, **question)

    truth = world.mean(works)
    result = relnet.importance(network, objective="reliability", **question)
    assert result.reliability == near(truth)
    assert {thing_of(world, row) for row in result.rows} == set(world.p)
    for row in result.rows:
        if (thing := thing_of(world, row))[0] != "z":
            gone, perfect = (world.mean(works, {thing: p}) for p in (0, 1))
            assert (row.birnbaum, row.improvement) == (near(perfect - gone), near(perfect - truth))
            assert row.ratio == (near(truth / gone) if gone else None)


@settings(max_examples=80)
@given(worlds(), st.data())
def test_isolation_and_the_people_at_stake_equal_brute_force(world, data):
    question, network = data.draw(questions(world, sourced=True)), world.network()

    def people(down):
        return sum(map(world.people, world.lost(down, **question)))

    truth = world.mean(people)
    exact = relnet.isolation(network, **question)
    sampled = relnet.isolation(network, samples=8192, **question)
    assert exact.expected_isolated == near(truth)
    assert abs(sampled.expected_isolated - truth) <= 5 * (sampled.standard_error or 1e-12)
    for row in exact.rows:
        assert row.isolation == near(
            world.mean(lambda down, row=row: row.node in world.lost(down, **question))
        )
    rough = {(r.node, r.id): r for r in relnet.importance(network, samples=8192, **question).rows}
    for row in relnet.importance(network, **question).rows:
        if (thing := thing_of(world, row))[0] != "z":
            gone, perfect = (world.mean(people, {thing: p}) for p in (0, 1))
            assert (row.people_saved, row.people_cut_off) == (
                near(truth - perfect),
                near(gone - truth),
            )
            own = rough[row.node, row.id]
            assert abs(own.people_saved - row.people_saved) <= 6 * (own.standard_error or 0) + 1e-9


@settings(max_examples=25)
@given(worlds(), st.data())
def test_a_plan_is_worth_what_brute_force_says(world, data):
    question = data.draw(questions(world))
    options = {"budget": 3, "years": 1, "objective": "reliability", "evaluations": 200}
    plan = relnet.plan(world.network(), **options, **question)
    bought = {world.links[int(row.id) - 1][2] for row in plan.rows}
    assert len(plan.rows) == sum(link[2] in bought for link in world.links) <= 3

    def works(down):
        return not world.lost(down, **question)

    assert plan.baseline == near(world.mean(works))
    assert plan.reliability == near(world.mean(works, dict.fromkeys(bought, 1)))


def mixed_grid(one_way):
    """Too wide to be swept block by block, with every kind of failure."""
    network = relnet.read("grid:7x7", p=0.93)
    count = len(network.links)
    links = replace(
        network.links,
        oneway=np.arange(count) % 9 == 5,
        group=tuple(f"g{link % 20}" if link % 20 in (0, 7) else "" for link in range(count)),
    )
    nodes = replace(network.nodes, p=np.where(np.arange(49) % 6 == 1, 0.9, np.nan))
    return replace(network, links=links, nodes=nodes, one_way=one_way)


def test_sampled_importance_agrees_with_the_exact_one():
    network, question = mixed_grid(one_way=False), {"between": (1, 49)}
    exact = relnet.importance(network, method="exact", **question)
    rough = {(r.node, r.id): r for r in relnet.importance(network, samples=40_000, **question).rows}
    for row in exact.rows:
        own = rough[row.node, row.id]
        assert abs(own.birnbaum - row.birnbaum) <= 5 * own.standard_error + 3e-4


def test_sampled_importance_holds_when_each_must_reach_each():
    network, work = mixed_grid(one_way=True), {"between": (1, 49), "samples": 400_000}
    result = relnet.importance(network, between=(1, 49), samples=40_000)
    assert result.kind == "estimate"
    row = next(
        row for row in result.rows if not row.node and not network.links.group[int(row.id) - 1]
    )
    values = []
    for p in (0.0, 1.0):
        works = np.where(np.equal(network.links.ids, row.id), p, network.links.p)
        changed = replace(network, links=replace(network.links, p=works, q=1 - works))
        values.append(relnet.reliability(changed, method="monte-carlo", **work).reliability)
    assert row.birnbaum == pytest.approx(values[1] - values[0], abs=5 * row.standard_error + 0.003)


def test_one_failed_source_leaves_the_others(tmp_path):
    (tmp_path / "nodes.csv").write_text("id,p\na,0.5\nb,0.8\nx,0.999999999999\n")
    (tmp_path / "roads.csv").write_text("from,to,p\na,x,1\nb,x,1\n")
    network = relnet.read(tmp_path / "roads.csv", nodes=tmp_path / "nodes.csv")
    assert relnet.reliability(network, sources=["a", "b"], targets="x").reliability == near(0.9)
    assert relnet.reliability(network, sources="x", targets="x").unreliability == 1e-12


def test_two_one_way_rows_give_a_road_a_p_for_each_direction(tmp_path):
    (path := tmp_path / "roads.csv").write_text("from,to,p,oneway\na,b,0.9,true\nb,a,0.5,true\n")
    assert relnet.reliability(path, one_way=True, sources="a", targets="b").reliability == 0.9
    assert relnet.reliability(path, one_way=True).reliability == near(0.45)
    assert "Without one_way=True" in relnet.reliability(path).warnings[0]


def test_a_group_has_one_p():
    rows = [{"from": 1, "to": to, "p": p, "group": "bridge"} for to, p in ((2, 0.9), (3, 0.8))]
    with pytest.raises(relnet.InputError, match=r"'bridge'.*'1' has 0.9 and link '2' has 0.8"):
        relnet.reliability(relnet.Network.from_links(rows))


def test_sioux_falls_is_exact_with_a_p_for_each_direction(data):
    """From one source, two independent directions are as good as one two-way link."""
    roads = relnet.read(data / "roads/sioux-falls.csv", p=0.9)
    pairs = [[roads.nodes.ids[end] for end in ends] for ends in roads.links.ends]
    arcs = [{"from": a, "to": b, "oneway": True} for pair in pairs for a, b in (pair, pair[::-1])]
    directed = relnet.read(relnet.Network.from_links(arcs, p=0.9), one_way=True)
    found = relnet.reliability(directed, method="exact", sources=1)
    assert found.reliability == near(relnet.reliability(roads).reliability)
    each = relnet.reliability(directed, method="exact")
    sampled = relnet.reliability(directed, method="monte-carlo", samples=200_000)
    assert abs(each.reliability - sampled.reliability) < 4 * sampled.standard_error
