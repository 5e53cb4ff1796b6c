"""Cut trees and crude sampling, for every place and every link."""

from dataclasses import replace

import numpy as np
import pytest
from engine.test_common_causes import questions, worlds
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import relnet
from relnet.engine.stats.seeds import replicate_seed

TREES = {"method": "cut-trees", "samples": 2000, "threads": 1}


def two_way():
    return worlds().map(lambda world: replace(world, zones=set(), one_way=False))


def agrees(value, error, truth, scale):
    """The error must be small too, or any value would pass."""
    return abs(value - truth) <= 5 * (error or 0) + 1e-9 and (error or 0) < 0.05 * scale


@settings(max_examples=25)
@given(two_way(), st.data())
def test_places_and_links_agree_with_brute_force(world, data):
    question = data.draw(questions(world, sourced=True))
    network, everyone = world.network(), sum(map(world.people, world.nodes))

    def lost(down):
        return sum(map(world.people, world.lost(down, **question)))

    places = relnet.isolation(network, **question, **TREES)
    assert agrees(places.expected_isolated, places.standard_error, world.mean(lost), everyone)
    for row in places.rows:
        truth = world.mean(lambda down, row=row: row.node in world.lost(down, **question))
        assert agrees(row.isolation, row.standard_error, truth, 1)
    for row in relnet.importance(network, objective="isolation", **question, **TREES).rows:
        saved = world.mean(lost) - world.mean(lost, {thing_of(world, row): 1})
        assert agrees(row.people_saved, row.standard_error, saved, everyone)


@settings(max_examples=15)
@given(two_way(), st.data())
def test_reliability_agrees_with_brute_force(world, data):
    question = data.draw(questions(world))
    truth = world.mean(lambda down: not world.lost(down, **question))
    assume(truth > 0)
    found = relnet.importance(world.network(), objective="reliability", **question, **TREES)
    assert agrees(found.reliability, found.standard_error, truth, 1)


def thing_of(world, row):
    return f"@{row.node}" if row.node else world.links[int(row.id) - 1][2]


def grid(side, p, links=()):
    """With a dead end at each node of one edge. `p` may be a function of a link's number."""
    pairs = [(v, v + 1) for v in range(side * side) if (v + 1) % side]
    pairs += [(v - side, v) for v in range(side, side * side)]
    pairs += [(v, f"end {v}") for v in range(side)]
    own = p if callable(p) else lambda _: p
    rows = [{"from": a, "to": b, "p": own(at)} for at, (a, b) in enumerate(pairs)]
    return relnet.Network.from_links([*rows, *links])


def uneven(link):
    return 1 - 1e-4 * 2000 ** (link * 0.618 % 1)


def columns(result, field):
    rows = sorted(result.rows, key=lambda row: getattr(row, "id", row.node))
    return np.array([[getattr(row, field), row.standard_error or 0] for row in rows]).T


@pytest.mark.parametrize("work", [{**TREES, "samples": 3000}, {"samples": 512, "threads": 1}])
@pytest.mark.parametrize(
    ("command", "field", "question"),
    [
        (relnet.isolation, "isolation", {"sources": 10}),
        (relnet.importance, "people_saved", {"sources": 10, "objective": "isolation"}),
        (relnet.importance, "birnbaum", {"between": [9, 18]}),
    ],
)
def test_errors_cover_the_exact_answers(command, field, question, work):
    deviations = []
    for p in (0.2, 0.5, 0.9, 0.999, uneven)[field == "birnbaum" :]:
        network = grid(7, p)
        truth, _ = columns(command(network, method="exact", **question), field)
        for seed in range(3):
            values, errors = columns(command(network, seed=seed, **question, **work), field)
            assert (errors + values > 0)[truth > 1e-15].all()
            deviations += (np.abs(values - truth) / (errors + 1e-14)).tolist()
    assert np.mean(np.array(deviations) > 3) <= 0.01
    assert np.mean(np.array(deviations) <= 1.96) >= 0.9


def test_rare_rows_have_many_digits():
    network = grid(7, 0.999)
    truth, _ = columns(relnet.isolation(network, sources=10, method="exact"), "isolation")
    found = relnet.isolation(network, sources=10, method="cut-trees", precision=1e-6)
    assert columns(found, "isolation")[0] == pytest.approx(truth, rel=1e-5, abs=0)


@pytest.mark.parametrize("work", [TREES, {"samples": 2048}])
def test_many_people_behind_a_sound_group(work):
    bridge = [{"from": 20, "to": "town", "p": 0.9999, "group": "bridge"}] * 2
    network = grid(7, 0.99, links=bridge)
    people = np.where(np.array(network.nodes.ids) == "town", 50_000.0, 1)
    network = replace(network, nodes=replace(network.nodes, population=people))
    for seed in range(4):
        row = relnet.importance(network, sources=20, seed=seed, **work).rows[0]
        assert row.id == network.links.ids[-2]
        assert (row.people_saved, row.people_cut_off) == pytest.approx((5, 49_995))


def test_common_failures_on_a_wide_network_give_every_link_a_worth():
    question = {"network": "grid:20x20", "p": 0.7, "sources": 210, "objective": "isolation"}
    trees = relnet.importance(**question, method="cut-trees", samples=50_000)
    crude = relnet.importance(**question, method="monte-carlo", samples=4096)
    (values, errors), (others, theirs) = (columns(each, "people_saved") for each in (trees, crude))
    assert (values > 0).all()
    assert np.mean(np.abs(values - others) > 3 * np.hypot(errors, theirs)) <= 0.01
    assert np.median(errors) < np.median(theirs)


def test_a_reliable_pair_has_a_ranking():
    question = {"network": grid(8, 0.999), "between": [17, 46]}
    exact, found = (relnet.importance(**question, **work) for work in ({"method": "exact"}, TREES))
    assert found.kind == "estimate"
    assert {row.id for row in found.rows[:8]} == {row.id for row in exact.rows[:8]}
    assert found.rows[0].criticality == pytest.approx(exact.rows[0].criticality, rel=0.02)


def test_the_error_of_few_samples_is_not_from_two_batches():
    network, question = grid(6, 0.6), {"sources": 14, "objective": "isolation"}
    truth = relnet.importance(network, **question).expected_isolated
    runs = [relnet.importance(network, **question, samples=256, seed=seed) for seed in range(60)]
    assert sum(abs(run.expected_isolated - truth) <= 2 * run.standard_error for run in runs) >= 54


@pytest.mark.parametrize("command", [relnet.isolation, relnet.importance])
def test_auto_takes_cut_trees_for_rare_failures_and_its_settings_repeat_it(command):
    question = {"network": "grid:22x22", "p": 0.999, "sources": 250}
    if command is relnet.importance:
        question["objective"] = "isolation"
    first = command(**question, precision=0.01, order_effort=1, memory_limit="20MB", threads=2)
    assert first.settings["method"] == "cut-trees"
    again = command(**question, **first.settings, threads=3)
    assert again.rows == first.rows


def test_replicates_are_independent_runs():
    question = {"network": grid(7, 0.9), "sources": 10, "samples": 3000}
    runs = [relnet.isolation(**question, replicates=1, seed=replicate_seed(0, n)) for n in range(4)]
    mean = relnet.isolation(**question, replicates=4)
    assert (mean.settings["method"], mean.settings["replicates"]) == ("cut-trees", 4)
    assert len({run.expected_isolated for run in runs}) == 4
    values, errors = np.array([(run.expected_isolated, run.standard_error) for run in runs]).T
    assert mean.expected_isolated == pytest.approx(values.mean(), rel=1e-12)
    assert mean.standard_error == pytest.approx(np.linalg.norm(errors) / 4)


def test_a_link_that_fails_in_one_scenario_alone_has_its_loss(write):
    events = write("events.csv", "scenario,probability,id,p\nstorm,0.1,1,0.5\n")
    network = grid(5, lambda link: 0.9 if link else 1)
    question = {"sources": 0, "objective": "isolation", "scenarios": events}
    exact, found = (
        next(row for row in relnet.importance(network, **question, **work).rows if row.id == "1")
        for work in ({}, {**TREES, "samples": 50_000})
    )
    assert found.people_cut_off == pytest.approx(exact.people_cut_off, rel=0.2)


def test_cut_trees_say_what_they_cannot_do():
    network = relnet.Network.from_links([{"from": 1, "to": 2, "p": 0.9, "oneway": True}])
    with pytest.raises(relnet.InputError, match="two-way"):
        relnet.isolation(network, sources=1, one_way=True, method="cut-trees")
    with pytest.raises(relnet.InputError, match="replicates= is for cut trees"):
        relnet.isolation(network, sources=1, method="monte-carlo", replicates=2)
