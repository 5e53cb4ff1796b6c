"""Importance, isolation and plans."""

import itertools
import math
import os
import random
from dataclasses import replace

import numpy as np

import relnet
from benches.common import fastest, row, source, table
from relnet import _core
from relnet.engine.problem.connectivity import build_problem
from relnet.prepare.terminals import resolve_terminals


def quickest(function, network: relnet.Network, **options: object) -> float:
    return min(function(network, method="exact", **options).seconds for _ in range(5))


def one_pass() -> None:
    header = ("s", "one exact run, s", "times that", "a run for each, s", "times as fast")
    table("Every link or node from one pass, p = 0.9", "network", "analysis", *header)
    for name, start, end in (("grid:10x14", "1", "140"), ("berlin-mitte", "354", "136")):
        network = relnet.read(source(name), p=0.9)
        to_others = [
            {"between": (start, node)} for node in network.nodes.ids[5::20] if node != start
        ]
        by_node = np.mean([relnet.reliability(network, **each).seconds for each in to_others])
        cases = (
            ("importance, pair", relnet.importance, {"between": (start, end)}),
            ("importance, all nodes", relnet.importance, {}),
            ("isolation", relnet.isolation, {"sources": start}),
        )
        for label, function, options in cases:
            ours, one = (
                quickest(function, network, **options),
                quickest(relnet.reliability, network, **options),
            )
            each = (
                by_node * len(network.nodes) if label == "isolation" else one * len(network.links)
            )
            row(name, label, ours, one, ours / one, float(each), float(each / ours))


def isolation_alone() -> None:
    """Without the sampled distribution of the number cut off, which the command adds."""
    table("Isolation in the core, p = 0.9", "network", "s", "one exact run, s", "times that")
    network = relnet.read("grid:10x14", p=0.9)
    problem = build_problem(network, resolve_terminals(network, None))
    core, control = problem.core, _core.Control(10**9, os.cpu_count() or 1)
    places, people = list(range(1, problem.size)), [0.0] + [1.0] * (problem.size - 1)

    def isolation() -> None:
        objective = _core.Objective.isolation(core, 0, places, people, False, 500, None, control)
        objective.isolated(0, control)

    ours = fastest(isolation, 15)
    one = fastest(lambda: _core.Prepared(core, 500, control).exact(control), 15)
    row("grid:10x14", ours, one, ours / one)


def two_seeds() -> None:
    table(
        "The top 20 by people_saved on austin, p = 0.99, 30 s",
        "samples",
        "in common between two seeds",
    )
    options = {
        "p": 0.99,
        "sources": 445,
        "objective": "isolation",
        "time_limit": 30,
        "precision": 0,
    }
    runs = [relnet.importance(source("austin"), seed=seed, **options) for seed in (0, 1)]
    first, second = ({link.id for link in run.rows[:20]} for run in runs)
    row(runs[0].settings["samples"], len(first & second))


def best_by_exhaustion(network: relnet.Network, budget: float) -> float:
    """Tries every set of upgrades, on a table of all 2^L patterns."""
    links, count = network.links, len(network.links)
    numbers = np.arange(2**count)
    reached = np.ones(2**count, dtype=np.int64)
    for _, (link, (a, b)) in itertools.product(network.nodes.ids, enumerate(links.ends.tolist())):
        reached |= (numbers >> link & (reached >> a | reached >> b) & 1) * (1 << a | 1 << b)
    values = (reached == 2 ** len(network.nodes) - 1).astype(float)
    costs = np.zeros(2**count)
    for link in range(count):
        # A link's bit turns from "works" into "is upgraded".
        halves = values.reshape(-1, 2, 2**link)
        halves[:, 0] = links.q[link] * halves[:, 0] + links.p[link] * halves[:, 1]
        costs.reshape(-1, 2, 2**link)[:, 1] += links.cost[link]
    return values[costs <= budget + 1e-9].max()


def against_exhaustion() -> None:
    table(
        "One-year plans on 100 random networks of 10 to 18 links",
        "method",
        "equal to exhaustive search",
    )
    hits = dict.fromkeys(("genetic", "yearly", "greedy", "ranking"), 0)
    for seed in range(100):
        draw = random.Random(seed)
        nodes, count = draw.randint(6, 10), draw.randint(10, 18)
        ends = [(node, draw.randrange(node)) for node in range(1, nodes)]
        ends += [draw.sample(range(nodes), 2) for _ in range(count - len(ends))]
        network = relnet.Network.from_links(
            {"from": a, "to": b, "p": draw.randint(30, 95) / 100, "cost": draw.randint(3, 15) / 10}
            for a, b in ends
        )
        budget = draw.randint(15, 50) / 10
        best = best_by_exhaustion(network, budget)
        for each in relnet.plan(network, budget=budget, years=1).alternatives:
            hits[each.method] += math.isclose(each.reliability, best, rel_tol=1e-9)
    for method, count in hits.items():
        row(method, count)


def five_years() -> None:
    table(
        "Five years on berlin-mitte, made-up costs",
        "objective",
        "s",
        "before",
        "genetic",
        "yearly",
        "greedy",
        "ranking",
    )
    network = relnet.read(source("berlin-mitte"), p=0.9)
    costs = np.random.default_rng(0).uniform(1, 3, len(network.links))
    network = replace(network, links=replace(network.links, cost=costs, cost_increase=costs / 20))
    for label, options in (
        ("all nodes", {}),
        ("isolation", {"sources": 354, "objective": "isolation"}),
    ):
        result = relnet.plan(network, budget=10, years=5, **options)
        row(
            label,
            result.seconds,
            result.baseline,
            *(each.by_year[-1] for each in result.alternatives),
        )


def main() -> None:
    one_pass()
    isolation_alone()
    against_exhaustion()
    five_years()
    two_seeds()
