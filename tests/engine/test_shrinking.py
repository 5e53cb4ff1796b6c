"""What never fails is contracted and what always fails is deleted, and no answer changes."""

import pickle
from unittest.mock import patch

import numpy as np
import pytest
from engine.test_common_causes import World, near, questions, thing_of
from hypothesis import given, settings
from hypothesis import strategies as st

import relnet
from relnet.engine.methods import METHODS
from relnet.engine.objectives import sure_links
from relnet.engine.problem import shrink
from relnet.engine.problem.connectivity import build_problem
from relnet.model.question import Question


@st.composite
def sound_worlds(draw):
    """Most links never fail. The others are alone or in groups, and may always fail."""
    node = st.sampled_from("01234567"[: draw(st.integers(4, 8))])
    ends = [("0", "1"), *draw(st.lists(st.tuples(node, node), min_size=5, max_size=13))]
    present = sorted({end for pair in ends for end in pair})
    some = st.sets(st.sampled_from(present[1:]), max_size=2)
    zones = draw(some) if draw(st.integers(0, 3)) == 0 else set()
    things = st.sampled_from([*"abcd", *[""] * 7])
    links = [
        (a, b, f"z{at}" if {a, b} & zones else draw(things) or f"sure{at}", draw(st.booleans()))
        for at, (a, b) in enumerate(ends)
    ]
    chance = st.sampled_from([0, 1, 0.25, 0.9])
    p = {thing: 1 if len(thing) > 1 else draw(chance) for thing in sorted({x[2] for x in links})}
    roads = [thing for thing in p if thing[0] != "z"]
    changes = st.dictionaries(st.sampled_from(roads), chance, max_size=2) if roads else st.just({})
    scenarios = draw(st.lists(st.tuples(st.just(0.25), changes), max_size=2))
    failing = draw(st.sets(st.sampled_from(present), max_size=1))
    p |= {f"@{node}": draw(st.sampled_from([0, 0.5])) for node in failing}
    return World(links, p, zones, draw(st.booleans()), scenarios)


def loss_of(world, objective, question):
    if objective == "reliability":
        return lambda down: bool(world.lost(down, **question))
    return lambda down: sum(map(world.people, world.lost(down, **question)))


@settings(max_examples=60)
@given(sound_worlds(), st.data())
def test_every_value_equals_brute_force(world, data):
    question, network = data.draw(questions(world)), world.network()
    risk = world.mean(loss_of(world, "reliability", question))
    assert relnet.reliability(network, **question).unreliability == near(risk)
    if "sources" in question:
        for row in relnet.isolation(network, **question).rows:
            truth = world.mean(lambda down, row=row: row.node in world.lost(down, **question))
            assert row.isolation == near(truth)


@pytest.mark.parametrize("way", ["sweep", "enumeration", "samples"])
@settings(max_examples=50)
@given(sound_worlds(), st.sampled_from(["reliability", "isolation"]), st.data())
def test_every_gain_and_loss_equals_brute_force(way, world, objective, data):
    question = data.draw(questions(world, sourced=objective == "isolation"))
    loss = loss_of(world, objective, question)
    too_wide = {"side_effect": relnet.LimitError("too wide")} if way == "samples" else {}
    with (
        patch.object(shrink, "_MANY_CERTAIN", -1 if way == "enumeration" else 99),
        patch.object(sure_links, "_MOST_SAMPLES", 2048),
        patch.object(sure_links, "_exact", wraps=sure_links._exact, **too_wide),
    ):
        result = relnet.importance(world.network(), objective=objective, **question)
    assert result.kind == "exact"
    assert way == "samples" or "estimate" not in {row.loss_kind for row in result.rows}
    now = world.mean(loss)
    for row in result.rows:
        if (thing := thing_of(world, row))[0] == "z":
            continue
        gone, perfect = (world.mean(loss, {thing: p}) for p in (0, 1))
        gain, lost, truth = (
            (row.people_saved, row.people_cut_off, gone - now)
            if objective == "isolation"
            else (row.improvement, row.birnbaum, gone - perfect)
        )
        assert gain == near(now - perfect)
        if row.loss_kind == "estimate":
            assert abs(lost - truth) <= 5 * row.standard_error + 1e-9
        else:
            assert (lost, row.standard_error) == (near(truth), None)
            if objective == "reliability":
                assert row.ratio == (near((1 - now) / (1 - gone)) if gone < 1 - 1e-9 else None)


def two_banks(side, bridges, oneway=False):
    """Two lattices that never fail, joined by bridges with p = 0.5. Node `end` is a dead end."""
    lattice = relnet.read(f"grid:{side}x{side}").links.ends.tolist()
    pairs = lattice + [pair[::-1] for pair in lattice] * oneway
    roads = [(f"{bank}{a}", f"{bank}{b}", 1, oneway) for bank in "ab" for a, b in pairs]
    roads += [(f"a{7 * at}", f"b{11 * at}", 0.5, False) for at in range(bridges)]
    rows = [*roads, ("b0", "end", 1, False)]
    table = [dict(zip(("from", "to", "p", "oneway"), row, strict=True)) for row in rows]
    return relnet.Network.from_links(table)


@pytest.mark.parametrize("one_way", [False, True])
def test_wide_sound_roads_with_eight_structures_are_exact(one_way):
    network, far = two_banks(24, 8, one_way), 24 * 24 + 1
    options = {"sources": "a0", "one_way": one_way, "method": "exact"}
    assert relnet.isolation(network, **options).expected_isolated == near(far / 256)
    rows = relnet.importance(network, objective="isolation", **options).rows
    assert len(rows) == len(network.links)
    assert [row.people_saved for row in rows[:9]] == near([far / 256] * 8 + [0])
    assert [row.loss_kind for row in rows] == [None] * 8 + ["exact"] * (len(rows) - 8)
    assert (rows[8].to, rows[8].people_cut_off) == ("end", near(255 / 256))
    assert not any(row.people_cut_off for row in rows[9:])
    result = relnet.reliability(network, **options | {"method": "enumeration"})
    assert (result.unreliability, result.details["patterns"]) == (1 / 256, 256)


def test_forty_structures_are_swept_with_the_losses_of_sure_links():
    result = relnet.importance(two_banks(24, 40), between=("a0", "end"))
    assert (result.kind, result.rows[0].birnbaum) == ("exact", pytest.approx(0.5**39))
    vital = result.rows[40]
    assert (vital.to, vital.ratio, vital.loss_kind) == ("end", None, "exact")


@pytest.fixture(scope="module")
def decided():
    """A wide lattice in which every link works or fails for certain."""
    ends = relnet.read("grid:42x42").links.ends
    works = np.random.default_rng(1).random(len(ends)) < 0.5
    rows = [
        {"from": a, "to": b, "p": int(up), "length": 1, "cost": 1}
        for (a, b), up in zip(ends.tolist(), works, strict=True)
    ]
    roads = [(str(a), str(b), "", False) for a, b in ends[works].tolist()]
    world = World(roads, {}, set(), False, [])
    return relnet.Network.from_links(rows), roads[0][0], world


def test_with_no_doubt_every_method_and_command_is_exact(decided):
    network, source, world = decided
    cut_off = len(network.nodes) - len(flood(world.links, source))
    for method in METHODS:
        result = relnet.reliability(network, method=method)
        assert (result.kind, result.reliability) == ("exact", 0), method
    for method in ("auto", "exact", "monte-carlo"):
        for command in (relnet.isolation, relnet.importance):
            objective = {"objective": "isolation"} if command is relnet.importance else {}
            result = command(network, sources=source, method=method, **objective)
            assert (result.kind, result.expected_isolated) == ("exact", cut_off)
    best = result.rows[0]
    reopened = flood([*world.links, (best.from_, best.to)], source)
    assert best.people_saved == len(reopened) - (len(network.nodes) - cut_off) > 0
    result = relnet.isolation(network, sources=source, max_distance=1e6)
    assert (result.kind, result.expected_isolated) == ("exact", cut_off)
    assert {row.kind for row in relnet.matrix(network, places=(0, 9, 900)).rows} == {"exact"}


def flood(links, source):
    found = {source}
    while more := {b for x in links for a, b in (x[:2], x[1::-1]) if a in found} - found:
        found |= more
    return found


def test_a_shrunk_problem_pickles_and_one_with_no_certain_link_is_left_alone():
    full = build_problem(two_banks(9, 3), Question((0, 100)))
    small = pickle.loads(pickle.dumps(shrink.shrink(full, shrink.Shrink.FOR_GAINS)))
    assert (small.size, len(small.links)) == (2, 3)
    plain = build_problem(relnet.read("grid:3x3", p=0.9), Question((0, 8)))
    assert shrink.shrink(plain, shrink.Shrink.FOR_VALUE) is plain


def test_a_chain_keeps_one_sure_link_and_a_dead_end_none():
    chances = {"ab": 1, "bc": 0.5, "cd": 1, "de": 1, "ae": 0.75, "cx": 1, "xy": 0.5, "yz": 1}
    rows = [{"id": id_, "from": id_[0], "to": id_[1], "p": p} for id_, p in chances.items()]
    network = relnet.Network.from_links(rows)
    full = build_problem(network, Question((0, network.nodes.ids.index("e"))))
    small, stand_ins = shrink.with_one_link_a_chain(shrink.shrink(full, shrink.Shrink.FOR_LOSSES))
    assert (small.links.tolist(), stand_ins[:4].tolist()) == ([0, 1, 4], [0, 1, 0, 0])
    found = {row.id: row.birnbaum for row in relnet.importance(network, between=("a", "e")).rows}
    assert [found[id_] for id_ in ("ab", "cd", "de", "cx", "yz")] == near([0.125] * 3 + [0, 0])
