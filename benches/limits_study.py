"""Ctrl-C, the memory limit and whole files, in a study from an extract and hazard maps."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import rasterio

from benches.common import peak_of, row, table
from benches.osm import generated

# It runs a command, and notes the longest time in which Python could not have acted on Ctrl-C.
_WATCHED = """
import signal, sys, time
import relnet.cli
last, longest = time.perf_counter(), (0, "")
def tick(_, frame):
    global last, longest
    now, names = time.perf_counter(), []
    while frame and len(names) < 2:
        if "relnet" in frame.f_globals.get("__name__", ""):
            names.append(frame.f_code.co_name)
        frame = frame.f_back
    last, longest = now, max(longest, (now - last, " in ".join(names)))
note = sys.argv.pop()
signal.signal(signal.SIGALRM, tick)
signal.setitimer(signal.ITIMER_REAL, 0.02, 0.02)
status = relnet.cli.start()
signal.setitimer(signal.ITIMER_REAL, 0)
with open(note, "w") as file:
    file.write("%.2f s (%s)" % longest)
sys.exit(status)
"""
_STUDY = """version = 1
network = "town.osm.pbf"
settlements = "people.tif"
facilities = "hospital.csv"
assets = "osm:bridges"
default_repair_days = 10
default_cost = 1
time_limit = 2
"""
_CURVES = "--fragility curves.csv --hazard"
_FIELD = f"{_CURVES} depth.tif --hazard-sigma 0.3 0.5 --correlation-range 5km"
_MODES = {
    "info": ("info", "json"),
    "hazard, raster": (f"hazard {_CURVES} depth.tif", "gpkg"),
    "hazard, areas": ("hazard --closes-above 0 --hazard areas.geojson", "png"),
    "hazard, fields": (f"hazard {_CURVES} gmf-data.csv", "csv"),
    "delay": (f"delay {_CURVES} depth.tif", "xlsx"),
    "importance, delay": (f"importance --objective delay {_CURVES} depth.tif", "csv"),
    "importance, days": (f"importance --objective days {_CURVES} depth.tif", "csv"),
    "repair --crews": ("repair --crews 3 --closes-above 0.9 --hazard depth.tif", "json"),
    "plan --budget-curve": (f"plan --budget 20 --budget-curve {_CURVES} depth.tif", "json"),
    "isolation, correlated": (f"isolation {_FIELD}", "geojson"),
    "report, correlated": (f"report {_FIELD}", "html"),
    "report, areas": (f"report {_CURVES} areas.geojson", "html"),
    "report, fields": (f"report {_CURVES} gmf-data.csv", "html"),
}
_BEFORE = "what the file held"


def write_study(folder: Path, ways: int) -> None:
    """A made-up town, with a hazard of each kind over it."""
    generated(folder / "town.osm.pbf", ways)
    random, span = np.random.default_rng(0), (ways / 2) ** 0.5 / 1000
    waves = np.sin(np.linspace(0, 40, 4000, dtype=np.float32))
    people = random.integers(1, 50, (60, 60))
    for name, cells in {"depth": np.outer(waves, waves).clip(0), "people": people}.items():
        size, file = len(cells), folder / f"{name}.tif"
        place = rasterio.Affine(span / size, 0, 0, 0, -span / size, span)
        with rasterio.open(file, "w", "GTiff", size, size, 1, "EPSG:4326", place, "float32") as out:
            out.write(cells, 1)
    turn = np.exp(np.linspace(0, 2j * np.pi, 40)) * span / 600
    rings = random.random((10_000, 1, 2)) * span + np.column_stack([turn.real, turn.imag])
    shapes = ({"type": "Polygon", "coordinates": [ring]} for ring in rings.tolist())
    features = [{"type": "Feature", "properties": {}, "geometry": each} for each in shapes]
    sites = enumerate((random.random((2000, 2)) * span).tolist())
    values = np.ndenumerate(random.lognormal(-1.5, 0.6, (100, 2000)))
    for name, text in {
        "study.toml": _STUDY,
        "hospital.csv": f"name,lon,lat\nH,{span / 2},{span / 2}\n",
        "curves.csv": "median,beta,upgraded_median\n1.5,0.6,3\n",
        "areas.geojson": json.dumps({"type": "FeatureCollection", "features": features}),
        "sitemesh.csv": "site_id,lon,lat\n" + "".join(f"{at},{x},{y}\n" for at, (x, y) in sites),
        "gmf-data.csv": "event_id,site_id,gmv_PGA\n"
        + "".join(f"{event},{site},{value:.4f}\n" for (event, site), value in values),
    }.items():
        (folder / name).write_text(text)


def interrupted_while_writing(arguments: list[str], out: Path) -> str:
    """Ctrl-C comes when the draft has some content, or after 4 s."""
    out.write_text(_BEFORE)
    line, start = [sys.executable, "-m", "relnet", *arguments], time.perf_counter()
    with subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        while time.perf_counter() < start + 4 and not _is_writing(out):
            time.sleep(0.002)
        if process.poll() is not None:
            return f"over, status {process.returncode}"
        process.send_signal(signal.SIGINT)
        start = time.perf_counter()
        said = process.communicate()[1]
    faults = {
        f"status {process.returncode}": process.returncode != 130,
        "a traceback": b"Traceback" in said,
        "a draft is left": list(out.parent.iterdir()) != [out],
        "the file is replaced": out.read_bytes() != _BEFORE.encode(),
    }
    return ", ".join([f"{time.perf_counter() - start:.2f} s", *filter(faults.get, faults)])


def _is_writing(out: Path) -> bool:
    try:
        return any(each != out and each.stat().st_size for each in out.parent.iterdir())
    except FileNotFoundError:
        return False


def in_a_study(folder: Path, pattern: re.Pattern[str]) -> None:
    """The variables WAYS and MEMORY can hold another size of town, and another limit."""
    write_study(folder, ways := int(os.environ.get("WAYS", 50_000)))
    (results := folder / "results").mkdir()
    memory = os.environ.get("MEMORY", "500MB")
    header = ("MB", "s", "status", "longest deaf to Ctrl-C", "Ctrl-C")
    table(f"An extract of {ways:,} ways, with --memory-limit {memory}", "command", *header)
    for label in filter(pattern.search, _MODES):
        (verb, *words), out = _MODES[label][0].split(), results / f"a.{_MODES[label][1]}"
        words = [str(folder / word) if (folder / word).exists() else word for word in words]
        arguments = [verb, str(folder / "study.toml"), *words, "--out", str(out)]
        note, start = folder / "deaf.txt", time.perf_counter()
        note.write_text("ended at once")
        limited = [sys.executable, "-c", _WATCHED, *arguments, "--memory-limit", memory, str(note)]
        status, peak = peak_of(limited)
        seconds = time.perf_counter() - start
        assert list(results.iterdir()) == [out] * (not status), "not whole or nothing"
        stopped = interrupted_while_writing(arguments, out)
        row(label, peak, seconds, status, note.read_text(), stopped)
        out.unlink()
