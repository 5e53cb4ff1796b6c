"""The exact sweep beside the last release, and beside Graphillion with our link order for free."""

import json
import math
import os
import tempfile
from pathlib import Path

import networkx as nx

import relnet
from benches.common import RELEASE, command, in_process, pair, release_tree, row, source, table
from benches.release import run
from relnet import _core
from relnet.engine.problem.connectivity import build_problem
from relnet.prepare.terminals import resolve_terminals

# A name with a number is so many links from the middle of that network.
PAIRS = ["grid:10x10", "grid:11x11", "grid:12x12", "berlin-mitte", "winnipeg/600", "hessen/1000"]
ALL_NODES = [
    *("grid:11x11", "grid:12x12", "grid:13x13", "berlin-tiergarten", "berlin-mitte"),
    *("chicago-sketch/400", "winnipeg/600", "gold-coast/1500", "hessen/1000", "sydney/2000"),
]
CAPS = {"seconds": int(os.environ.get("PEER_SECONDS", "40")), "bytes": 12 * 10**9}


def case(name: str, folder: Path) -> tuple[str, list[str]]:
    """The network's source, and two nodes that are far apart in it."""
    if "/" not in name:
        return source(name), pair(name)
    whole, count = name.split("/")
    links = [line.split(",") for line in Path(source(whole)).read_text().split()[1:]]
    part = list(nx.edge_bfs(nx.Graph(links), links[len(links) // 2][0]))[: int(count)]
    file = folder / f"{whole}.csv"
    file.write_text("from,to\n" + "".join(f"{a},{b}\n" for a, b in part))
    last = part[-1][1]
    return str(file), [last, list(nx.bfs_tree(nx.Graph(part), last))[-1]]


def graphillion(file: str, between: list[str] | None) -> tuple[dict | None, float]:
    network = relnet.read(file, p=0.9)
    problem = build_problem(network, resolve_terminals(network, between))
    order = _core.link_order(problem.core, 1000, _core.Control(10**9, 1))
    source_node, targets, _ = problem.demands[0]
    job = {"links": problem.ends[order].tolist(), "terminals": [source_node, *targets], "p": 0.9}
    best, caps = (None, 0.0), CAPS
    # It has two ways to the answer. The second counts only if it is the faster.
    for way in ("reliability", "graphs") if between is None else ("reliability",):
        found, peak = in_process(
            "-m", "benches.graphillion_run", given=json.dumps({**job, **caps, "way": way})
        )
        if found and (not best[0] or found["seconds"] < best[0]["seconds"]):
            best, caps = (found, peak), {**CAPS, "seconds": math.ceil(found["seconds"]) + 1}
    return best


def one_case(name: str, file: str, between: list[str] | None) -> None:
    line = ["reliability", file, "-p", "0.9", "--method", "exact"]
    line += ["--between", *between] if between else []
    runs, released = [], []
    for _ in range(3):
        runs.append(command(*line))
        released.append(json.loads(run(release_tree(), ["-m", "relnet", *line, "--json"])))
    ours, our_peak = min(runs, key=lambda run: run[0]["seconds"])
    assert math.isclose(ours["reliability"], released[0]["reliability"], rel_tol=1e-9)
    seconds, before = ours["seconds"], min(each["seconds"] for each in released)
    own = (name, "pair" if between else "all", ours["details"]["frontier"], seconds, our_peak)
    theirs, peak = graphillion(file, between)
    if theirs is None:
        row(*own, before, before / seconds, "over its caps", "", "")
        return
    assert math.isclose(ours["reliability"], theirs["reliability"], rel_tol=1e-9)
    row(*own, before, before / seconds, theirs["seconds"], theirs["seconds"] / seconds, peak)


def main() -> None:
    """The variable PEER_SECONDS can hold another cap on Graphillion's time."""
    own = ("network", "terminals", "frontier", "s", "MB", f"{RELEASE}, s", "times as fast")
    table("Exact reliability at p = 0.9", *own, "Graphillion, s", "times as fast", "its MB")
    with tempfile.TemporaryDirectory() as folder:
        for names, is_pair in ((PAIRS, True), (ALL_NODES, False)):
            for name in names:
                file, ends = case(name, Path(folder))
                one_case(name, file, ends if is_pair else None)
