"""How often the 95 % interval of `estimate` holds the truth, with few states."""

from itertools import product

import relnet
from benches.common import pair, row, source, table


def main() -> None:
    sizes = ((8, 32), (32, 32), (128, 32), (256, 16))
    header = (f"{states} states x {replicates}" for states, replicates in sizes)
    table("Seeds of 200 whose 95 % interval holds the truth", "network", "terminals", "p", *header)
    for name, is_pair, p in product(
        ("grid:7x7", "berlin-friedrichshain"), (True, False), (0.5, 0.9, 0.999)
    ):
        network, between = relnet.read(source(name), p=p), pair(name) if is_pair else None
        truth = relnet.reliability(network, between=between, method="exact")
        side = min(("reliability", "unreliability"), key=lambda side: getattr(truth, side))
        field = "interval" if side == "reliability" else "unreliability_interval"
        counts = dict.fromkeys(sizes, 0)
        for size, seed in product(sizes, range(200)):
            work = {"states": size[0], "replicates": size[1], "order_effort": 5}
            found = relnet.reliability(
                network, between=between, method="estimate", seed=seed, **work
            )
            low, high = getattr(found, field) or (0, 1)
            counts[size] += low <= getattr(truth, side) <= high
        row(name, "pair" if is_pair else "all", p, *counts.values())
