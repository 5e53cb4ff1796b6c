"""Cuts, random damage and design grades, against their targets and against peers."""

import time
from collections.abc import Callable

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

import relnet
from benches.common import DATA, fastest, pair, row, table

DRAWS = 10_000
PEER_DRAWS = 300
SEEDS = 100
SMALL = ("example:capacity-23", ("1", "23"))
Solver = Callable[[np.ndarray], float]


def chicago() -> tuple[relnet.Network, dict[str, dict[str, list[str]]]]:
    """The network with its real capacities, and two questions: a pair, and across the city."""
    network = relnet.read(DATA / "tntp" / "chicago-sketch_net.tntp")
    by_x = [network.nodes.ids[node] for node in np.argsort(network.nodes.x, kind="stable")]
    return network, {
        "a pair": {"between": pair("chicago-sketch")},
        "50 nodes west to 50 east": {"sources": by_x[:50], "targets": by_x[-50:]},
    }


def with_networkx(network: relnet.Network, source: int, sink: int) -> Solver:
    graph = nx.Graph(network.links.ends.tolist())
    edges = [graph.edges[a, b] for a, b in network.links.ends.tolist()]

    def solve(capacities: np.ndarray) -> float:
        for edge, capacity in zip(edges, capacities.tolist(), strict=True):
            edge["capacity"] = capacity
        return nx.maximum_flow_value(graph, source, sink)

    return solve


def with_scipy(network: relnet.Network, source: int, sink: int) -> Solver:
    """The matrix is built once. These capacities stay whole when halved, as SciPy needs."""
    tails, heads = network.links.ends.T.astype(np.int32)
    numbers = np.tile(np.arange(1, len(tails) + 1, dtype=np.int32), 2)
    matrix = csr_array((numbers, (np.r_[tails, heads], np.r_[heads, tails])))
    links = matrix.data - 1

    def solve(capacities: np.ndarray) -> float:
        matrix.data[:] = capacities[links]
        return maximum_flow(matrix, source, sink).flow_value

    return solve


def peer_seconds(solve: Solver, capacities: np.ndarray, draws: int, repairs: bool) -> float:
    """The time for `DRAWS` draws, from that for `draws`. A repair is tried on each damaged link."""
    shares = np.random.default_rng(0).choice(
        [0, 0.5, 1], (draws, len(capacities)), p=[0.1, 0.3, 0.6]
    )
    start = time.perf_counter()
    for left in shares * capacities:
        solve(left)
        for link in np.flatnonzero(left < capacities) if repairs else ():
            solve(np.where(np.arange(len(left)) == link, capacities, left))
    return (time.perf_counter() - start) * DRAWS / draws


def damage_against_peers() -> None:
    network, ends = relnet.read(SMALL[0]), SMALL[1]
    ours = [
        fastest(lambda n=n: relnet.damage(network, between=ends, grade=2, threads=n), 7)
        for n in (1, 2)
    ]
    header = ("seconds", "times relnet's on 1 thread", "on 2 threads", "target")
    table(
        f"{DRAWS:,} draws of damage on 23 nodes (relnet finds the first repairs too)", "", *header
    )
    row("relnet, 1 thread", ours[0], "", "", "")
    row("relnet, 2 threads", ours[1], "", "", "")
    for name, peer, target in (("NetworkX", with_networkx, 200), ("SciPy", with_scipy, 20)):
        solve = peer(network, *map(network.nodes.ids.index, ends))
        for work, draws in (("the same simulation", PEER_DRAWS // 10), ("flows only", PEER_DRAWS)):
            repairs = work != "flows only"
            theirs = min(
                peer_seconds(solve, network.links.capacity, draws, repairs) for _ in range(3)
            )
            row(
                f"{name}, {work}",
                theirs,
                *(theirs / each for each in ours),
                target if repairs else "",
            )


def damage_on_chicago() -> None:
    network, questions = chicago()
    header = ("maximum flow", "mean flow", "standard error", "seconds", "target")
    table(f"{DRAWS:,} draws of damage on chicago-sketch", "terminals", *header)
    for name, ends in questions.items():
        found = relnet.damage(network, grade=2, samples=DRAWS, **ends)
        row(name, found.max_flow, found.mean_flow, found.standard_error, found.seconds, "under 10")


def genetic_cuts() -> None:
    network, ends = relnet.read(SMALL[0]), SMALL[1]
    exact = _capacities(relnet.cuts(network, between=ends))
    runs = {
        threads: [
            relnet.cuts(network, between=ends, method="genetic", seed=seed, threads=threads)
            for seed in range(SEEDS)
        ]
        for threads in (1, 2)
    }
    table("The genetic search for cuts on 23 nodes", "", "measured", "target")
    row(f"seeds of {SEEDS} that find the minimum", sum(r.reached_minimum for r in runs[2]), 99)
    row("that find the ten smallest values", sum(_capacities(r) == exact for r in runs[2]), 90)
    for threads, found in runs.items():
        rate = sum(r.settings["evaluations"] for r in found) / sum(r.seconds for r in found)
        row(f"evaluations a second, threads: {threads}", rate, "")

    network, questions = chicago()
    header = ("minimum", "seeds of 10 that reach it", "worst found", "tenth cut", "worst found")
    table("The genetic search on chicago-sketch", "terminals", *header, "seconds", "exact: seconds")
    for name, ends in questions.items():
        truth = relnet.cuts(network, **ends)
        found = [relnet.cuts(network, method="genetic", seed=seed, **ends) for seed in range(10)]
        first, tenth = (max(_capacities(r)[rank] for r in found) for rank in (0, -1))
        hits, seconds = sum(r.reached_minimum for r in found), sum(r.seconds for r in found) / 10
        row(
            name, truth.max_flow, hits, first, _capacities(truth)[-1], tenth, seconds, truth.seconds
        )


def _capacities(result: relnet.Cuts) -> list[float]:
    return [cut.capacity for cut in result.rows]


def grades() -> None:
    header = ("cost", "uniform", "mean flow", "standard error", "uniform", "seconds", "target")
    table("Design grades within 5 % of the uniform cost, on fresh draws", "", *header)
    city, questions = chicago()
    cases = [
        ("23 nodes", SMALL[0], {"between": SMALL[1]}, "492 in 30 s"),
        *((f"chicago-sketch, {name}", city, ends, "") for name, ends in questions.items()),
    ]
    for name, network, ends, target in cases:
        for method in ("genetic", "priority"):
            found = relnet.grade(network, method=method, **ends)
            flows = (found.mean_flow, found.standard_error, found.baseline_mean_flow)
            aim = target if method == "genetic" else ""
            row(f"{name}, {method}", found.cost, found.baseline_cost, *flows, found.seconds, aim)


def main() -> None:
    damage_against_peers()
    damage_on_chicago()
    genetic_cuts()
    grades()
