"""The genetic partition against exhaustive search and Kernighan-Lin."""

import itertools
import statistics

import networkx as nx
import numpy as np

import relnet
from benches.common import roads, row, source, table

SEEDS = 100
RESTARTS = 10


def optimum(network: relnet.Network) -> int:
    """The fewest links between two halves, by trying every split."""
    nodes, (a, b) = len(network.nodes), network.links.ends.T.astype(int)
    halves = np.array([sum(1 << v for v in half) for half in _halves(nodes)])[:, None]
    return int(((halves >> a ^ halves >> b) & 1).sum(axis=1).min())


def _halves(nodes: int) -> itertools.combinations:
    return itertools.combinations(range(1, nodes), nodes // 2)


def small_networks() -> dict[str, relnet.Network]:
    names = ("example:upgrade-12", "grid:3x4", "grid:4x4", "grid:4x5", "example:dodecahedron")
    found = {name: relnet.read(name) for name in names}
    for nodes, seed in itertools.product((12, 16, 20), range(3)):
        graph = nx.connected_watts_strogatz_graph(nodes, 4, 1, seed=seed)
        found[f"random {seed + 1} of {nodes} nodes"] = relnet.Network.from_links(graph.edges)
    return found


def against_exhaustive_search() -> None:
    header = ("nodes", "links", "optimum", "genetic", "kernighan-lin")
    table(f"Seeds of {SEEDS} that find the best two halves", "network", *header)
    for name, network in small_networks().items():
        best = optimum(network)
        hits = [
            sum(_cut(network, method=method, seed=seed) == best for seed in range(SEEDS))
            for method in ("genetic", "kernighan-lin")
        ]
        row(name, len(network.nodes), len(network.links), best, *hits)


def against_kernighan_lin() -> None:
    header = ("links", "parts", "genetic", "seconds", "kernighan-lin", "NetworkX's")
    table(f"Links between parts (Kernighan-Lin: best / median of {RESTARTS})", "network", *header)
    for name in roads():
        network = relnet.read(source(name))
        if len(network.links) > 1500:
            continue
        graph = nx.Graph(network.links.ends.tolist())
        for parts in (2, 4):
            ours = [
                _cut(network, parts=parts, method="kernighan-lin", seed=seed)
                for seed in range(RESTARTS)
            ]
            theirs = _spread(_networkx_cuts(graph)) if parts == 2 else ""
            found = relnet.partition(network, parts=parts)
            genetic = (found.links_between_parts, found.seconds)
            row(name, len(network.links), parts, *genetic, _spread(ours), theirs)


def _cut(network: relnet.Network, **options: object) -> int:
    return relnet.partition(network, **options).links_between_parts


def _networkx_cuts(graph: nx.Graph) -> list[int]:
    bisect = nx.community.kernighan_lin_bisection
    return [nx.cut_size(graph, *bisect(graph, max_iter=100, seed=s)) for s in range(RESTARTS)]


def _spread(cuts: list[int]) -> str:
    return f"{min(cuts)} / {statistics.median(cuts):g}"


def main() -> None:
    against_exhaustive_search()
    against_kernighan_lin()
