"""The methods on minimal paths and cuts."""

import heapq
import math
import time
from itertools import islice

import relnet
from benches.common import pair, row, table


def greedy_union(sets: list[int], chances: list[float], count: int) -> float:
    """The same lazy greedy choice and merged inclusion-exclusion as ours, in plain Python."""
    tables = [
        [
            math.prod(p for i, p in enumerate(chances[at : at + 8]) if byte >> i & 1)
            for byte in range(256)
        ]
        for at in range(0, len(chances), 8)
    ]

    def gain(bits: int) -> float:
        total = 0.0
        for term, times in terms.items():
            for one, byte in zip(
                tables, (term | bits).to_bytes(len(tables), "little"), strict=True
            ):
                times *= one[byte]
            total += times
        return total

    terms, union, chosen = {0: 1}, 0.0, 0
    queue = [(-2.0, index, -1) for index in range(len(sets))]
    while chosen < count:
        loss, index, when = heapq.heappop(queue)
        if when < chosen:
            heapq.heappush(queue, (-gain(sets[index]), index, chosen))
            continue
        for term, times in list(terms.items()):
            terms[term | sets[index]] = terms.get(term | sets[index], 0) - times
        terms = {term: times for term, times in terms.items() if times}
        union, chosen = union - loss, chosen + 1
    return union


def against_python() -> None:
    header = ("cuts", "Python, s", "ours, s", "times as fast", "Python's bound", "our bound")
    table("Boolean bounds on the 8 x 8 grid, p = 0.5, 1 and 2 threads", "threads", *header)
    network, between, count = relnet.read("grid:8x8", p=0.5), pair("grid:8x8"), 33
    pool = islice(relnet.minimal_cuts(network, between=between), 401)
    sets = [sum(1 << network.links.ids.index(link) for link in cut.links) for cut in pool]
    start = time.perf_counter()
    bound = 1 - greedy_union(sets, network.links.q.tolist(), count)
    seconds = time.perf_counter() - start
    for threads in (1, 2):
        options = {"paths": 0, "cuts": count, "threads": threads}
        ours = relnet.reliability(network, between=between, method="boolean-bounds", **options)
        row(threads, count, seconds, ours.seconds, seconds / ours.seconds, bound, ours.bounds[1])


def in_ten_seconds() -> None:
    table("Boolean bounds on the 8 x 8 grid, p = 0.9, 10 s", "threads", "paths", "cuts", "gap", "s")
    options = {"p": 0.9, "between": pair("grid:8x8"), "method": "boolean-bounds", "precision": 0}

    def run(threads: int, **counts: int) -> relnet.Reliability:
        result = relnet.reliability("grid:8x8", threads=threads, **options, **counts)
        used, (low, high) = result.settings, result.bounds
        row(threads, used["paths"], used["cuts"], high - low, result.seconds)
        return result

    used = run(2).settings
    for threads in (2, 1):
        run(threads, paths=used["paths"], cuts=used["cuts"])


def restricted_sampling() -> None:
    header = ("crude, error in 1 s", "restricted", "gain in variance times seconds")
    table("Restricted sampling, corner to corner, p = 0.9", "grid", *header)
    for name in ("grid:4x4", "grid:5x5"):
        options = {"p": 0.9, "between": pair(name), "time_limit": 1, "precision": 0}
        crude, restricted = runs = [
            relnet.reliability(name, method=method, **options)
            for method in ("monte-carlo", "restricted-sampling")
        ]
        costs = [run.standard_error**2 * run.seconds for run in runs]
        row(name, crude.standard_error, restricted.standard_error, costs[0] / costs[1])


def main() -> None:
    restricted_sampling()
    in_ten_seconds()
    against_python()
