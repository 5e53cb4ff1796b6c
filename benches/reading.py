"""Reading a network, and ten times as much."""

import json
import math
import random
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benches.common import in_process, row, table

LINKS = 100_000

_READ = """
import json, sys, time, relnet
start = time.perf_counter()
links = len(relnet.read(sys.argv[1]).links)
print(json.dumps([links, time.perf_counter() - start]))
"""


def _links(count: int) -> Iterator[tuple[int, int, int, float, float]]:
    """The links of a square grid: id, ends, p and length."""
    chance, width = random.Random(0), math.isqrt(count // 2)
    for link in range(count):
        node = link // 2
        other = node + (width if link % 2 else 1)
        yield link, node, other, round(chance.uniform(0.8, 1), 4), round(chance.uniform(50, 150), 2)


def _csv(path: Path, count: int) -> None:
    lines = (
        f"L{id_},{a},{b},{p},{length},{id_ % 2000}\n" for id_, a, b, p, length in _links(count)
    )
    path.write_text("id,from,to,p,length,capacity\n" + "".join(lines))


def _graphml(path: Path, count: int) -> None:
    keys = "".join(f'<key id="{key}" for="edge" attr.name="{key}"/>' for key in ("p", "length"))
    edges = (
        f'<edge source="{a}" target="{b}"><data key="p">{p}</data>'
        f'<data key="length">{length}</data></edge>\n'
        for _, a, b, p, length in _links(count)
    )
    path.write_text(
        f'<graphml>{keys}<graph edgedefault="undirected">{"".join(edges)}</graph></graphml>'
    )


def _geojson(path: Path, count: int) -> None:
    width = math.isqrt(count // 2)

    def feature(a: int, b: int, p: float) -> str:
        line = [[137 + node % width / 1000, 36 + node // width / 1000] for node in (a, b)]
        geometry = {"type": "LineString", "coordinates": line}
        return json.dumps({"type": "Feature", "properties": {"p": p}, "geometry": geometry})

    features = ",\n".join(feature(a, b, p) for _, a, b, p, _ in _links(count))
    path.write_text(f'{{"type": "FeatureCollection", "features": [{features}]}}')


def _measure(path: Path, count: int) -> tuple[float, float]:
    """The best seconds of three, and the peak in MB."""
    runs = [in_process("-c", _READ, path) for _ in range(3)]
    assert all(found and found[0] == count for found, _ in runs)
    return min(found[1] for found, _ in runs), min(peak for _, peak in runs)


def main() -> None:
    idle = in_process("-c", "import relnet; relnet.read; print(0)")[1]
    header = ("links", "seconds", "MB", "10 x: seconds", "10 x: MB", "time ratio", "memory ratio")
    table(f"Reading (MB beyond the {idle:.0f} of an idle process)", "format", *header, "target")
    formats = (
        ("csv", _csv, LINKS, "under 1 s; ratios at most 12"),
        ("graphml", _graphml, LINKS // 5, ""),
        ("geojson", _geojson, LINKS // 5, ""),
    )
    with tempfile.TemporaryDirectory() as folder:
        for name, write, count, target in formats:
            path, figures = Path(folder) / f"roads.{name}", []
            for size in (count, 10 * count):
                write(path, size)
                seconds, peak = _measure(path, size)
                figures += [seconds, peak - idle]
            row(
                name,
                f"{count:,}",
                *figures,
                figures[2] / figures[0],
                figures[3] / figures[1],
                target,
            )
