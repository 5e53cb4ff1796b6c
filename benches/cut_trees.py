"""Cut trees: their precision on the road networks, and whether stated errors can be trusted.

python -m benches.cut_trees [precision] [coverage] --networks austin --seconds 2
"""

import argparse
import csv
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import relnet
from benches.common import roads, row, source, table
from relnet.model.network import Floats
from relnet.results.lazy_rows import numbers_of

UNEVEN = "uneven"
# The command, the probability, and the targets for the median and the 99th percentile.
CASES = [
    ("isolation", 0.99, "1e-5, 1e-3"),
    ("isolation", 0.999, "1e-5, 1e-3"),
    ("isolation", UNEVEN, "1e-4, 1e-2"),
    ("isolation", 0.9, "sampling's"),
    ("importance", 0.99, "1e-3, 3e-2"),
    ("importance", 0.999, "1e-3, 3e-2"),
    ("importance", 0.9, "top 100: 2e-2"),
]
SWEPT = ["sioux-falls", "berlin-friedrichshain", "berlin-mitte"]
FIELDS = {"isolation": "isolation", "importance": "people_saved", "reliability": "birnbaum"}


class Roads:
    """A road network with these probabilities, as a file."""

    def __init__(self, name: str, p: float | str, folder: Path) -> None:
        with Path(source(name)).open() as file:
            links = [line[:2] for line in csv.reader(file)][1:]
        q = 1e-4 * 2000 ** np.random.default_rng(1).random(len(links))
        each = 1 - q if p == UNEVEN else np.full(len(links), p)
        self.path = folder / f"{name}-{p}.csv"
        lines = (f"{a},{b},{own}\n" for (a, b), own in zip(links, each.tolist(), strict=True))
        self.path.write_text("from,to,p\n" + "".join(lines))
        self.network = relnet.read(self.path, largest_component=True)

    def places(self, count: int) -> list[str]:
        return list(map(str, np.random.default_rng(2).choice(self.network.nodes.ids, count, False)))

    def run(self, command: str, sources: int, **options: Any) -> Any:
        if command == "reliability":
            return relnet.importance(self.network, between=self.places(2), **options)
        if command == "importance":
            options["objective"] = "isolation"
        return getattr(relnet, command)(self.network, sources=self.places(sources), **options)


def spread(values: Floats, errors: Floats) -> Floats:
    """The median and the 99th percentile of the relative errors. A row that was never seen has an
    endless one.
    """
    errors = np.nan_to_num(errors)
    counted = (values > 0) | (errors > 0)
    with np.errstate(divide="ignore"):
        return np.quantile(errors[counted] / values[counted], [0.5, 0.99], method="lower")


def spread_of(result: Any, command: str, top: int | None = None) -> Floats:
    values = numbers_of(result.rows, FIELDS[command])
    return spread(values[:top], numbers_of(result.rows, "standard_error")[:top])


def unseen(result: Any, command: str) -> int:
    """The rows that read 0 without being sure of it."""
    values, errors = (numbers_of(result.rows, name) for name in (FIELDS[command], "standard_error"))
    return int(((values == 0) & (errors > 0)).sum())


def written(errors: Floats) -> str:
    return ", ".join(f"{error:.1e}" for error in errors)


def precision(names: Sequence[str], seconds: float, folder: Path) -> None:
    header = ("network", "command", "p", "sources", "method", "median, 99th", "target", "at 0")
    table(f"A row's relative error after {seconds:g} s on two threads", *header)
    limits = {"time_limit": seconds, "threads": 2, "precision": 0}
    for name in names:
        for command, p, target in CASES:
            network = Roads(name, p, folder)
            for sources in (1, 10):
                result = network.run(command, sources, **limits)
                found = spread_of(result, command, 100 if target.startswith("top") else None)
                wanted = target
                if target == "sampling's":
                    crude = network.run(command, sources, method="monte-carlo", **limits)
                    wanted = f"{target}: {written(spread_of(crude, command))}"
                method, zeros = result.settings["method"], unseen(result, command)
                row(name, command, p, sources, method, written(found), wanted, zeros)


def deviations(network: Roads, command: str, seeds: int, **work: Any) -> Iterator[Floats]:
    """For each seed, how many standard errors each row is from the exact answer."""

    def columns(result: Any) -> Floats:
        order = np.argsort(
            [each.node if command == "isolation" else each.id for each in result.rows]
        )
        fields = (FIELDS[command], "standard_error")
        return np.array([numbers_of(result.rows, name)[order] for name in fields])

    truth, _ = columns(network.run(command, 1, method="exact"))
    for seed in range(seeds):
        values, errors = columns(network.run(command, 1, seed=seed, **work))
        # An exact answer has its rounding errors too.
        yield (np.abs(values - truth) / (np.nan_to_num(errors) + 1e-12 * truth + 1e-15))[truth > 0]


def coverage(names: Sequence[str], folder: Path, seeds: int = 20) -> None:
    header = (
        "network",
        "rows",
        "p",
        "method",
        "samples",
        "beyond 3 errors",
        "within 1.96",
        "median",
    )
    table(f"Rows against exact answers, over {seeds} seeds (at most 1 %, at least 90 %)", *header)
    works = [("cut-trees", 1), ("cut-trees", 50_000), ("monte-carlo", 256), ("monte-carlo", 4096)]
    for name in names:
        for command in FIELDS:
            for p in (0.2, 0.5, 0.9, 0.999, UNEVEN):
                for method, samples in works:
                    runs = deviations(
                        Roads(name, p, folder), command, seeds, method=method, samples=samples
                    )
                    try:
                        found = np.concatenate(list(runs))
                    except relnet.LimitError:
                        row(name, command, p, method, samples, "declined", "", "")
                        continue
                    shares = (f"{share.mean():.1%}" for share in (found > 3, found <= 1.96))
                    row(name, command, p, method, samples, *shares, float(np.median(found)))


def main(arguments: Sequence[str] = ()) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="precision or coverage; default: all")
    parser.add_argument("--networks", nargs="+")
    parser.add_argument("--seconds", type=float, default=10)
    asked = parser.parse_args(arguments)
    parts = asked.parts or ["precision", "coverage"]
    with tempfile.TemporaryDirectory() as folder:
        if "precision" in parts:
            precision(asked.networks or roads(), asked.seconds, Path(folder))
        if "coverage" in parts:
            coverage(asked.networks or SWEPT, Path(folder))


if __name__ == "__main__":
    main(sys.argv[1:])
