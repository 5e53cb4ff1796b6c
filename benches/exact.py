"""The exact methods on their own: threads, memory, enumeration and start-up."""

import tempfile
from pathlib import Path

import numpy as np

import relnet
from benches.common import command, fastest, pair, row, table


def threads() -> None:
    table("The sweep at p = 0.9", "network", "terminals", "1 thread, s", "2 threads, s", "gain")
    for name in ("grid:10x10", "grid:12x12"):
        for between in (pair(name), None):
            options = {"p": 0.9, "between": between, "method": "exact"}
            runs = [
                [relnet.reliability(name, threads=count, **options).seconds for count in (1, 2)]
                for _ in range(4)
            ]
            one, two = np.min(runs, axis=0).tolist()
            row(name, "pair" if between else "all", one, two, one / two)


def matrix_power_rate(network: relnet.Network, batch: int) -> float:
    """Patterns a second for the paper's third test, `batch` matrices to a NumPy call."""
    nodes, (a, b) = len(network.nodes), network.links.ends.T
    numbers = np.random.default_rng(0).integers(2 ** len(a), size=(8192 // batch, batch))

    def run() -> None:
        for some in numbers:
            matrices = np.tile(np.eye(nodes, dtype=np.float32), (batch, 1, 1))
            matrices[:, a, b] = matrices[:, b, a] = some[:, None] >> np.arange(len(a)) & 1
            (np.linalg.matrix_power(matrices, nodes - 1) > 0).all(axis=(1, 2))

    return numbers.size / fastest(run)


def enumeration() -> None:
    header = ("ours", "NumPy, one by one", "ratio", "NumPy, in batches", "ratio")
    table("Enumeration of all nodes, patterns a second", "network", *header)
    for name in ("grid:4x4", "example:dodecahedron", "grid:4x5"):
        network = relnet.read(name, p=0.9)
        seconds = min(relnet.reliability(network, method="enumeration").seconds for _ in range(3))
        ours = 2 ** len(network.links) / seconds
        single, batched = (matrix_power_rate(network, batch) for batch in (1, 256))
        row(name, ours, single, ours / single, batched, ours / batched)


def whole_commands() -> None:
    table("Whole commands", "case", "seconds", "MB")
    found, peak = command(
        "reliability", "grid:13x13", "-p", 0.9, "--between", 1, 169, "--method", "exact"
    )
    row("grid:13x13, corner to corner", found["seconds"], peak)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "roads.csv"
        ends = relnet.read("grid:8x8").links.ends[:100]
        file.write_text("from,to,p\n" + "".join(f"{a},{b},0.9\n" for a, b in ends))
        seconds = fastest(lambda: command("reliability", file), 5)
        row("100 links, from the shell to the answer", seconds, command("reliability", file)[1])


def main() -> None:
    threads()
    enumeration()
    whole_commands()
