import itertools
import math

import brute
import known
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relnet
from relnet import Network
from relnet.engine.methods import METHODS
from relnet.engine.stats.intervals import wilson

EXACT = ["exact", "enumeration"]


def is_exact_case(row):
    listed = row["network"].startswith(("grid:", "cases/", "power/", "roads/"))
    return listed and row["basis"] not in ("bounds", "estimate")


@pytest.mark.parametrize("row", known.known_answers(is_exact_case))
def test_known_answers(row):
    source, options = known.case(row)
    result = relnet.reliability(source, method="exact", **options)
    side, expected = known.smaller_side(row)
    assert result.kind == "exact"
    tolerance = float(row["relative_tolerance"])
    assert getattr(result, side) == pytest.approx(expected, rel=tolerance, abs=0)


@settings(max_examples=300)
@given(st.one_of(brute.networks(), brute.zoned_networks()), st.data())
def test_exact_methods_equal_brute_force(network, data):
    terminals = data.draw(brute.terminals(network))
    expected = brute.reliability(network, **terminals)
    for method in EXACT:
        result = relnet.reliability(network, method=method, **terminals)
        assert (result.reliability, result.unreliability) == pytest.approx(expected, rel=1e-12)


@given(brute.link_lists(), st.randoms(), st.data())
def test_row_order_and_threads_change_nothing(links, shuffler, data):
    network = Network.from_links(links)
    terminals = data.draw(brute.terminals(network))
    shuffled = Network.from_links(shuffler.sample(links, len(links)))
    for method in EXACT:
        one, three, other = (
            relnet.reliability(each, method=method, threads=threads, **terminals).reliability
            for each, threads in ((network, 1), (network, 3), (shuffled, 2))
        )
        assert one == three
        assert other == pytest.approx(one, rel=1e-12)


@given(st.one_of(brute.networks(), brute.zoned_networks()), st.data())
def test_sampling_is_near_brute_force(network, data):
    terminals = data.draw(brute.terminals(network))
    expected, _ = brute.reliability(network, **terminals)
    result = relnet.reliability(network, method="monte-carlo", samples=50_000, **terminals)
    spread = math.sqrt(abs(expected * (1 - expected)) / 50_000)
    assert abs(result.reliability - expected) <= 5 * spread + 3 / 50_000


def test_enumeration_counts_what_the_papers_three_tests_do():
    links = [(1, 2), (1, 3), (2, 4), (3, 4), (2, 3), (4, 5), (5, 6), (6, 1), (5, 2), (6, 3), (1, 4)]
    counts = {"skipped": 0, "screened": 0, "connected": 0, "patterns": 2 ** len(links)}
    for number in range(2 ** len(links)):
        matrix = np.eye(6)
        for a, b in (link for bit, link in enumerate(links) if number >> bit & 1):
            matrix[a - 1, b - 1] = matrix[b - 1, a - 1] = 1
        if number < 2**5 - 1:
            counts["skipped"] += 1
        elif number.bit_count() < 5 or matrix.sum(axis=1).min() == 1:
            counts["screened"] += 1
        else:
            counts["connected"] += int(np.linalg.matrix_power(matrix, 5).min() > 0)
    network = Network.from_links(links, p=0.9)
    assert relnet.reliability(network, method="enumeration").details == counts


def test_enumeration_gives_the_papers_example():
    details = relnet.reliability("example:bridge", p=0.9, method="enumeration").details
    assert (details["patterns"], details["skipped"], details["connected"]) == (32, 7, 14)


def test_the_interval_is_honest_when_no_sample_fails():
    result = relnet.reliability("grid:3x3", p=0.99999, method="monte-carlo", samples=1000)
    assert result.unreliability == 0
    assert result.unreliability_interval[1] > 3 / 1000
    assert result.standard_error > 0
    assert result.relative_error is None


@pytest.mark.parametrize("share", [0.0002, 0.0015, 0.01, 0.5])
def test_the_interval_of_a_share_holds_its_rate(share):
    covered = sum(
        math.comb(1000, count) * share**count * (1 - share) ** (1000 - count)
        for count in range(1001)
        if wilson(count, 1000)[0] <= share <= wilson(count, 1000)[1]
    )
    assert covered > 0.945


def test_settings_give_the_same_digits_on_any_threads():
    first = relnet.reliability("grid:6x6", p=0.7, method="monte-carlo", time_limit=0.1, seed=4)
    again = relnet.reliability("grid:6x6", p=0.7, threads=1, **first.settings)
    assert again.reliability == first.reliability


def test_parallel_links_count_twice_and_are_no_cut_links():
    network = Network.from_links([("a", "b"), ("a", "b"), ("b", "c")], p=0.9)
    assert relnet.reliability(network).reliability == pytest.approx(0.891)
    assert relnet.info(network).cut_link_ids == ("3",)


@pytest.mark.parametrize("method", METHODS)
def test_p_may_be_the_integers_1_and_0(method):
    network = Network.from_links([("a", "b", 1), ("b", "c", 0)])
    assert relnet.reliability(network, between=("a", "b"), method=method).reliability == 1
    assert relnet.reliability(network, between=("a", "c"), method=method).reliability == 0


def test_a_ring_in_an_awkward_order():
    ring = [(node, (node + 1) % 100) for node in range(100)]
    network = Network.from_links(ring[::2] + ring[1::2], p=0.99)
    assert relnet.reliability(network).reliability == pytest.approx(0.735762, abs=1e-6)


def test_a_long_chain_overflows_no_stack_and_does_not_underflow():
    result = relnet.reliability("grid:1x200001", p=0.9, between=(1, 200_001))
    assert result.log10_reliability == pytest.approx(200_000 * math.log10(0.9), rel=1e-12)


def test_terminals_in_different_pieces_give_0_and_say_why():
    network = Network.from_links([(1, 2), (2, 3), (4, 5)], p=0.9)
    result = relnet.reliability(network)
    assert (result.reliability, result.log10_reliability) == (0, None)
    assert "largest_component=True" in result.warnings[0]
    assert relnet.reliability(network, largest_component=True).reliability == pytest.approx(0.81)


def test_a_dense_graph_under_a_small_memory_limit_is_estimated_or_refused():
    network = Network.from_links(itertools.combinations(range(30), 2), p=0.2)
    result = relnet.reliability(network, memory_limit="20MB", time_limit=0.5)
    assert result.kind != "exact"
    assert result.reliability == pytest.approx(0.955, abs=0.01)
    with pytest.raises(relnet.LimitError, match=r"memory limit.*method='auto'"):
        relnet.reliability(network, method="exact", memory_limit="20MB")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"between": ("Minato", "Misak")}, "Did you mean 'Misaki'"),
        ({"between": "Minato"}, "two different nodes"),
        ({"between": ("Minato", "Misaki"), "sources": "Minato"}, "not both"),
        ({"targets": "Minato"}, "targets= needs sources="),
        ({"method": "exakt"}, "Did you mean 'exact'"),
        ({"p": 1.5}, "p: found '1.5'"),
        ({"threads": 0}, "threads: found"),
        ({"seed": -1}, "seed: found"),
        ({"time_limit": math.nan}, "time_limit: found"),
        ({"memory_limit": "lots"}, "such as 2GB"),
        ({"out": "result.doc"}, "out: found"),
    ],
)
def test_a_wrong_option_is_named(options, message):
    with pytest.raises(relnet.InputError, match=message):
        relnet.reliability("example:peninsula", **options)


def test_no_probability_is_assumed():
    with pytest.raises(relnet.InputError, match="default_p="):
        relnet.reliability("grid:2x2")


def test_a_result_is_a_table_in_a_notebook_and_names_stay_text():
    network = Network.from_links([("<b>", "c")], p=0.5)
    page = relnet.reliability(network, between=("<b>", "c"))._repr_html_()
    assert "<td>reliability</td><td>0.5</td>" in page
    assert "<b>" not in page
