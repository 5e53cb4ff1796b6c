"""What people type: a study file, conditions, and amounts with their units."""

import json
from pathlib import Path

import relnet
from benches.samples import Samples
from benches.samples.maps import POINTS, ROADS
from relnet.results.base import Result

STUDY = """version = 1
network = "roads.geojson" # note
sources = ["137.001,36.001"]
hazard = ["depth.csv", "depth.csv"]
return_periods = [10, 100.0]
closes_above = 0.9
default_p = 0.99
default_repair_days = 3
default_speed = 40
one_way = false
columns = { speed = "speed" }
seed = 1
[isolation]
at_least = [1, 2]
max_time = 30
[plan]
budget = 5
"""
CONDITIONS = "kind=x,y,5..9\nspeed!=10..20\nid!=Q\n"
AMOUNTS = {
    "closes_above": "90cm",
    "failure_rate": "2e-2",
    "default_speed": "25mph",
    "default_repair_days": "2weeks",
    "default_cost": "1200",
    "join_distance": "1.5m",
    "max_time": "1.5h",
    "delay_cap": "90min",
}
TRAVEL = (
    "from,to,p,length (km),speed (mph),travel_time (s),repair_days\n"
    "a,b,0.9,1.5,30,,2\nb,c,0.8,2,,90,12h\na,c,0.5,4,50 km/h,,1.5\n"
)


def _lines(file: Path) -> list[str]:
    return file.read_bytes().decode(errors="replace").split("\n")


def _roads(folder: Path) -> Path:
    (folder / "depth.csv").write_text(POINTS)
    (roads := folder / "roads.geojson").write_text(ROADS)
    return roads


def _network_of(result: Result) -> relnet.Network:
    json.dumps(result.to_dict(), allow_nan=False)
    return result._network


def _study(folder: Path, names: list[str]) -> relnet.Network:
    _roads(folder)
    return _network_of(relnet.isolation(folder / names[0]))


def _filtered(folder: Path, names: list[str]) -> relnet.Network:
    return relnet.read(_roads(folder), where=list(filter(None, _lines(folder / names[0]))))


def _with_amounts(folder: Path, names: list[str]) -> relnet.Network:
    given = {name: _lines(folder / name)[0] for name in names}
    limit = {"max_time": given.pop("max_time")}
    cap = {"delay_cap": given.pop("delay_cap")}
    network = relnet.read(_roads(folder), hazard=folder / "depth.csv", **given)
    _network_of(relnet.delay(network, sources=network.nodes.ids[0], samples=64, **cap))
    return _network_of(relnet.isolation(network, sources=network.nodes.ids[0], samples=64, **limit))


def _travelled(folder: Path, names: list[str]) -> relnet.Network:
    network = relnet.read(folder / names[0])
    _network_of(relnet.delay(network, sources=network.nodes.ids[0], samples=64))
    return _network_of(relnet.isolation(network, sources=network.nodes.ids[0], samples=64))


SAMPLES: Samples = {
    "study": ({"a.toml": STUDY}, _study),
    "where": ({"where.txt": CONDITIONS}, _filtered),
    "amounts": (AMOUNTS, _with_amounts),
    "travel": ({"a.csv": TRAVEL}, _travelled),
}
