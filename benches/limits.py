"""Ctrl-C, the limits of time and memory, and very long networks, for every command."""

import itertools
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import relnet
from benches.common import in_process, peak_of, row, table
from benches.limits_study import in_a_study
from relnet.engine.methods import METHODS

Lines = dict[str, list[str]]
_SECONDS = 3


def write(folder: Path, name: str, ends: object) -> Path:
    """A network with made-up figures in every column, and damage to a fiftieth of it."""
    random, pairs = np.random.default_rng(0), np.array(ends)
    figures = random.integers(1, 10, (len(pairs), 3))
    rows = np.column_stack([pairs + 1, figures])
    header = "from,to,length,capacity,cost"
    np.savetxt(path := folder / f"{name}.csv", rows, "%d", ",", header=header, comments="")
    damage = "".join(f"{link},halved\n" for link in range(1, len(pairs) + 1, 50))
    (folder / f"{name}-damage.csv").write_text("id,capacity\n" + damage)
    return path


def lines(path: Path) -> Lines:
    """Every command and method, between the network's first node and its last."""
    last = max(map(int, relnet.read(path).nodes.ids))
    pair, p = f"--between 1 {last}", "-p 0.9"
    timed, days = "--from 1 --length-unit km --default-speed 40", "--from 1 --default-repair-days 5"
    damage = f"--damage {path.with_stem(path.stem + '-damage')}"
    found = {
        **{
            method: f"reliability {p} --method {method} {pair * (method != 'aggregation')}"
            for method in METHODS
        },
        "auto, all nodes": f"reliability {p}",
        "compare": f"compare {p} {pair} --methods exact estimate boolean-bounds",
        "importance": f"importance {p} {pair}",
        "isolation": f"isolation {p} --from 1",
        "isolation --explain": f"isolation {p} --from 1 --explain {last}",
        "isolation --max-distance": f"isolation {p} --from 1 --max-distance 300",
        "matrix": f"matrix {p} --places 1 2 {last}",
        "plan": f"plan {p} --from 1 --objective isolation --budget 20",
        "partition": "partition --parts 4",
        "cuts": f"cuts {pair} --top 1000",
        "cuts, genetic": f"cuts {pair} --method genetic",
        "repair": f"repair {pair} {damage}",
        "repair --crews": f"repair {days} {damage} --objective isolation --crews 3",
        "delay": f"delay {p} {timed}",
        "plan, delay": f"plan {p} {timed} --objective delay --budget 20",
        "plan, days": f"plan {p} {days} --objective days --budget 20",
        "plan --budget-curve": f"plan {p} --from 1 --budget 20 --budget-curve",
        "damage": f"damage {pair} --grade 2",
        "grade": f"grade {pair}",
        "report": f"report {p} --from 1 --out {path.with_suffix('.html')}",
    }
    start = [sys.executable, "-m", "relnet"]
    return {k: [*start, v.split()[0], str(path), *v.split()[1:]] for k, v in found.items()}


def interrupted(line: list[str], after: float) -> float | str:
    """The seconds from Ctrl-C to the end."""
    with subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            return f"over, status {process.wait(after)}"
        except subprocess.TimeoutExpired:
            process.send_signal(signal.SIGINT)
        start = time.perf_counter()
        status = process.wait()
    return time.perf_counter() - start if status == 130 else f"status {status}"


def limited(line: list[str]) -> str:
    start = time.perf_counter()
    status, peak = peak_of([*line, "--memory-limit", "300MB", "--time-limit", "5"])
    return f"{peak:.0f} MB, {time.perf_counter() - start:.1f} s" + f", status {status}" * bool(
        status
    )


def overrun(line: list[str]) -> str:
    """The command's own seconds, which leave out reading, as a share of the limit."""
    found, _ = in_process(*line[1:], "--time-limit", _SECONDS, "--json")
    if not found:
        return "no answer"
    said = any("longer than --time-limit" in warning for warning in found["warnings"])
    return f"{found['seconds'] / _SECONDS:.2f}" + ", and says so" * said


def main() -> None:
    """The variable COMMANDS can hold a pattern for some of them."""
    # A job in the background starts with Ctrl-C ignored, and would pass that on.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shapes = {
            "dense": list(itertools.combinations(range(30), 2)),
            "grid": relnet.read("grid:130x130").links.ends,
            "chain": [(node, node + 1) for node in range(200_000)],
        }
        dense, grid, chain = (lines(write(folder, *shape)) for shape in shapes.items())
        header = ("30 nodes, all joined", "130 x 130 grid", "chain of 200,000 links")
        table("With --memory-limit 300MB --time-limit 5", "command", *header, "Ctrl-C, s")
        pattern = re.compile(os.environ.get("COMMANDS", ""))
        labels = list(filter(pattern.search, grid))
        for label in labels:
            cells = (limited(each[label]) for each in (dense, grid, chain))
            row(label, *cells, interrupted(grid[label], 2.5))
        # The last two give the limit to each of their analyses.
        table(f"Time over --time-limit {_SECONDS}; 1.2 is allowed", "command", *header)
        for label in sorted(labels, key=lambda label: label in ("compare", "report")):
            row(label, *(overrun(each[label]) for each in (dense, grid, chain)))
        in_a_study(folder, pattern)
