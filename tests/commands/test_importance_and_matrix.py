import itertools

import brute
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relnet
from relnet import Network

NETWORKS = st.one_of(brute.networks(most=8), brute.zoned_networks())


def with_link(network, link, p):
    return [p if index == link else x for index, x in enumerate(network.links.p)]


def near(value):
    return pytest.approx(value, rel=1e-9, abs=1e-13)


@settings(max_examples=120)
@given(NETWORKS, st.data())
def test_every_measure_equals_brute_force(network, data):
    terminals = data.draw(brute.terminals(network))
    result = relnet.importance(network, **terminals)
    works, fails = brute.reliability(network, **terminals)
    assert (result.kind, result.reliability) == ("exact", near(works))
    for row in result.rows:
        link = network.links.ids.index(row.id)
        if not network.links.connector[link]:
            gone, perfect = (
                brute.reliability(network, with_link(network, link, p), **terminals)[0]
                for p in (0, 1)
            )
            assert (row.birnbaum, row.improvement) == (near(perfect - gone), near(perfect - works))
            assert row.criticality == (
                pytest.approx((perfect - works) / fails, abs=1e-8) if fails else None
            )
            assert row.ratio == (near(works / gone) if gone else None)


@settings(max_examples=120)
@given(NETWORKS, st.data())
def test_isolation_and_the_people_at_stake_equal_brute_force(network, data):
    network = brute.peopled(network)
    some = st.lists(st.sampled_from(network.nodes.ids), min_size=1, max_size=3, unique=True)
    terminals = data.draw(st.fixed_dictionaries({"sources": some}, optional={"targets": some}))
    chances, total = brute.isolation(network, **terminals)
    result = relnet.isolation(network, **terminals)
    assert {row.node: row.isolation for row in result.rows} == near(chances)
    assert result.expected_isolated == near(total)
    ranked = relnet.importance(network, **terminals)
    assert (ranked.objective, ranked.expected_isolated) == ("isolation", near(total))
    for row in ranked.rows:
        link = network.links.ids.index(row.id)
        if not network.links.connector[link]:
            gone, perfect = (
                brute.isolation(network, with_link(network, link, p), **terminals)[1]
                for p in (0, 1)
            )
            assert (row.people_saved, row.people_cut_off) == pytest.approx(
                (total - perfect, gone - total), abs=1e-9
            )


@pytest.mark.parametrize(
    ("function", "field", "options"),
    [
        (relnet.isolation, "isolation", {"sources": (1, 30)}),
        (relnet.importance, "people_saved", {"sources": 1, "objective": "isolation"}),
        (relnet.importance, "birnbaum", {"between": (1, 20, 64)}),
        (relnet.importance, "birnbaum", {}),
    ],
)
def test_sampling_is_within_its_errors_of_the_exact_rows(function, field, options):
    exact = function("grid:8x8", p=0.75, **options)
    sampled = function("grid:8x8", p=0.75, samples=40_000, **options)
    again = function("grid:8x8", p=0.75, threads=1, **sampled.settings, **options)
    assert (exact.kind, sampled.kind, again.rows) == ("exact", "estimate", sampled.rows)
    truth = {row.name: getattr(row, field) for row in exact.rows}
    misses = [(getattr(row, field) - truth[row.name], row.standard_error) for row in sampled.rows]
    sources = 2 if function is relnet.isolation else 0
    assert [miss for miss, error in misses if error == 0] == [0] * sources
    scores = [miss / error for miss, error in misses if error != 0]
    assert np.abs(scores).max() < 5
    assert 0.4 < np.std(scores) < 1.5


def test_zones_as_targets_are_sampled_without_passing_through_them(data):
    options = {"p": 0.8, "sources": 102, "targets": (1, 2, 3), "objective": "isolation"}
    file = data / "tntp/berlin-friedrichshain_net.tntp"
    exact, sampled = (
        relnet.importance(file, **options, **more) for more in ({}, {"samples": 50_000})
    )
    truth = {row.id: row.people_saved for row in exact.rows}
    assert all(
        abs(row.people_saved - truth[row.id]) <= 5 * row.standard_error for row in sampled.rows[:20]
    )


def test_two_links_in_parallel_in_series_with_a_third():
    network = Network.from_links([("a", "b"), ("a", "b"), ("b", "c")], p=0.9)
    rows = {row.id: row for row in relnet.importance(network, between=("a", "c")).rows}
    assert rows["1"].criticality == pytest.approx(9 / 109)
    assert rows["3"].ratio is None


def test_ratios_hold_where_the_reliability_underflows():
    result = relnet.importance("grid:3x6000", p=0.6)
    short = relnet.importance("grid:3x60", p=0.6)
    first = [next(row.ratio for row in each.rows if row.id == "1") for each in (result, short)]
    assert result.reliability == 0
    assert first[0] == pytest.approx(first[1], rel=1e-9)


def test_closed_links_are_out_whatever_p_says(tmp_path):
    (closed := tmp_path / "closed.csv").write_text("from,to\n3,2\n")
    rows = relnet.isolation("grid:1x3", p=1, sources=1, closed=closed).rows
    assert [(row.node, row.isolation) for row in rows] == [("3", 1), ("1", 0), ("2", 0)]
    closed.write_text("id\n77\n")
    with pytest.raises(relnet.InputError, match="row 2, column 'id': found '77'"):
        relnet.reliability("grid:1x3", p=1, closed=closed)


def test_the_matrix_has_every_pair_and_marks_the_weakest():
    places = ("Minato", "Misaki", "Shiomi", "Shinden")
    rows = relnet.matrix("example:peninsula", places=places).rows
    assert [(row.from_, row.to) for row in rows] == list(itertools.combinations(places, 2))
    for row in rows:
        assert row.reliability == near(
            relnet.reliability("example:peninsula", between=(row.from_, row.to)).reliability
        )
        assert row.weakest == (row.reliability == min(each.reliability for each in rows))


@pytest.mark.parametrize(("detour", "expected"), [(1.9, 0.5), (2, 0.625)])
def test_a_detour_limit_drops_the_long_way_round(detour, expected):
    links = [{"from": a, "to": b, "length": 1} for a, b in ("ab", "ac", "cb")]
    (row,) = relnet.matrix(Network.from_links(links, p=0.5), places=("a", "b"), detour=detour).rows
    assert row.reliability == expected


def test_what_is_missing_is_named():
    network = Network.from_links([("a", "b")], p=0.5)
    with pytest.raises(relnet.InputError, match="detour= needs lengths"):
        relnet.matrix(network, places=("a", "b"), detour=1.5)
    with pytest.raises(relnet.InputError, match="no node 'z'"):
        relnet.matrix(network, places=("a", "z"))
    with pytest.raises(relnet.InputError, match="needs sources="):
        relnet.importance(network, objective="isolation")
