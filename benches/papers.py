"""The papers' tables, recomputed beside the published figures."""

import numpy as np

import relnet
from benches.common import row, table

# Iida and others (1988). The side of the grid, p, and the numbers of paths and cuts; then the
# exact value, the Boolean bounds, the intersection and its n.
GRIDS = {
    (4, 0.9, 10): ("0.97505", "0.95039 to 0.97619", "0.97717 (5)"),
    (4, 0.5, 10): ("0.19844", "0.11390 to 0.33876", "0.19732 (14)"),
    (5, 0.9, 13): ("none", "0.95647 to 0.97595", "0.97612 (7)"),
    (5, 0.5, 13): ("none", "0.04386 to 0.30981", "0.11447 (32)"),
}
RANDOM = {
    (4, 10): ("0.02497", "-0.06650", "-0.02076", "0.02616", "6.2", "0.00005"),
    (5, 13): ("0.02112", "-0.14070", "-0.05979", "0.01191", "9.1", "0.00051"),
}


def patterns() -> None:
    table("Ando and others (2014): the bridge", "", "patterns", "skipped", "connected")
    details = relnet.reliability("example:bridge", p=0.9, method="enumeration").details
    row("published", 32, 7, 14)
    row("relnet", details["patterns"], details["skipped"], details["connected"])


def three_methods(network: relnet.Network, sets: int) -> list[relnet.Reliability]:
    options = {"between": (1, len(network.nodes)), "paths": sets, "cuts": sets}
    methods = ("exact", "boolean-bounds", "intersection")
    return [relnet.reliability(network, method=method, **options) for method in methods]


def grids() -> None:
    header = ("grid", "p", "", "exact", "Boolean bounds", "intersection (n)")
    table("Iida and others (1988): corner to corner", *header)
    for (side, p, sets), published in GRIDS.items():
        exact, bounds, crossed = three_methods(relnet.read(f"grid:{side}x{side}", p=p), sets)
        row(f"{side} x {side}", p, "published", *published)
        ends = "{:.5f} to {:.5f}".format(*bounds.bounds)
        crossing = f"{crossed.reliability:.5f} ({crossed.details['crossing']})"
        row("", "", "relnet", f"{exact.reliability:.5f}", ends, crossing)


def random_probabilities() -> None:
    header = ("grid", "", "upper", "lower", "midpoint", "intersection", "mean n", "crude sampling")
    table("Iida and others (1988): mean error over 30 random sets of p", *header)
    random = np.random.default_rng(0)
    for (side, sets), published in RANDOM.items():
        grid, errors = relnet.read(f"grid:{side}x{side}"), []
        ends = [[grid.nodes.ids[end] for end in pair] for pair in grid.links.ends]
        for seed in range(30):
            network = relnet.Network.from_links((*pair, random.uniform(0.5, 1)) for pair in ends)
            exact, bounds, crossed = three_methods(network, sets)
            options = {"between": (1, side**2), "samples": 10_000, "seed": seed}
            crude = relnet.reliability(network, method="monte-carlo", **options)
            values = (
                *bounds.bounds[::-1],
                bounds.reliability,
                crossed.reliability,
                crude.reliability,
            )
            errors.append(
                [*(value - exact.reliability for value in values), crossed.details["crossing"]]
            )
        *means, crude_mean, crossing = np.mean(errors, axis=0)
        row(f"{side} x {side}", "published", *published)
        row(
            "", "relnet", *(f"{mean:.5f}" for mean in means), f"{crossing:.1f}", f"{crude_mean:.5f}"
        )
    print("\nThe paper gives no distribution for p. Here it is uniform from 0.5 to 1.")


def main() -> None:
    patterns()
    grids()
    random_probabilities()
