"""Cases that have caught out other tools, for each method and command that can meet them."""

import itertools
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import relnet
from relnet import Network
from relnet.analysis.methods import METHODS

RING = [(node, (node + 1) % 100) for node in range(100)]
# A network, its terminals, and its unreliability.
CASES = {
    "parallel": (Network.from_links([(1, 2), (1, 2), (2, 3)], p=0.9), None, 0.109),
    "ring": (Network.from_links(RING[::2] + RING[1::2], p=0.99), None, 1 - 0.735762),
    "dodecahedron": (relnet.read("example:dodecahedron", p=0.999999), (1, 16), 2.000006e-18),
    "apart": (Network.from_links([(1, 2), (3, 4)], p=0.9), (1, 4), 1),
}


@pytest.mark.parametrize("case", CASES)
def test_every_method_keeps_its_word_or_gives_a_reason(case):
    network, between, truth = CASES[case]
    rows = relnet.compare(network, between=between, methods=METHODS, time_limit=0.5).rows
    assert {row.method for row in rows if row.status == "ok"} >= {"auto", "exact", "estimate"}
    for row in rows:
        assert row.status == "ok" or (row.status != "failed" and row.reason)
        if row.kind == "exact":
            assert row.unreliability == pytest.approx(truth, rel=2e-6, abs=0)
        elif row.kind == "bounds":
            low, high = row.unreliability_bounds
            assert low * (1 - 2e-6) <= truth <= high * (1 + 2e-6)
        elif row.kind == "estimate":
            assert abs(row.unreliability - truth) <= 5 * row.standard_error + 2e-6 * truth


def test_every_command_keeps_the_digits_of_a_tiny_unreliability():
    network, (start, end), truth = CASES["dodecahedron"]
    near = pytest.approx(truth, rel=1e-6, abs=0)
    assert relnet.isolation(network, sources=start, targets=end).expected_isolated == near
    assert relnet.matrix(network, places=(start, end)).rows[0].unreliability == near
    # A link at a terminal is in one of 2 cuts of three links, and in two of 6 cuts of four.
    top = relnet.importance(network, between=(start, end)).rows[0]
    assert top.criticality == pytest.approx((1 + 2e-6) / (2 + 6e-6), rel=1e-9)


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (relnet.importance, {"between": (0, 1)}),
        (relnet.isolation, {"sources": 0}),
        (relnet.matrix, {"places": (0, 1)}),
        (relnet.plan, {"budget": 1, "years": 1}),
    ],
)
def test_every_command_answers_for_a_dense_graph_in_little_memory(function, options):
    rows = ({"from": a, "to": b, "cost": 1} for a, b in itertools.combinations(range(30), 2))
    assert function(
        Network.from_links(rows, p=0.2), memory_limit="20MB", time_limit=1, **options
    ).rows


def test_a_long_chain_overflows_no_stack_in_any_command():
    chain, ends = relnet.read("grid:1x200001", p=0.999999), (1, 200_001)
    assert relnet.info(chain).cut_links == 200_000
    assert relnet.importance(chain, between=ends).rows[0].birnbaum == pytest.approx(
        0.999999**199_999
    )
    assert relnet.isolation(chain, sources=1, targets=ends[1]).expected_isolated == pytest.approx(
        1 - 0.999999**200_000
    )


def answers(side):
    options = {"p": 0.8, "threads": 2}
    name = f"grid:{side}x{side}"
    return (
        relnet.reliability(name, **options).reliability,
        relnet.reliability(name, method="monte-carlo", samples=5000, **options).reliability,
        relnet.matrix(name, places=(1, 2, side**2), **options).rows[-1].reliability,
    )


@pytest.mark.parametrize("forked", [False, True])
def test_threads_and_forked_workers_neither_hang_nor_mix_results(forked):
    sides = [3, 4, 5, 6, 7, 8]
    alone = list(map(answers, sides))
    fork = multiprocessing.get_context("fork")
    with ProcessPoolExecutor(3, fork) if forked else ThreadPoolExecutor(6) as pool:
        assert list(pool.map(answers, sides, timeout=120)) == alone
