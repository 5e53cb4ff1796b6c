"""The main job, on an installed relnet that has no extras. Run it outside the checkout."""

import csv
import json
import math
import subprocess
import tempfile
from importlib import metadata, resources
from pathlib import Path

import relnet


def run(line: str, status: int = 0) -> str:
    words = ["relnet", *line.split()]
    done = subprocess.run(words, capture_output=True, text=True, cwd=folder, check=False)
    assert done.returncode == status, (line, done.stderr)
    return done.stderr if status else done.stdout


assert "site-packages" in relnet.__file__
assert resources.files("relnet").joinpath("py.typed").is_file()
assert metadata.metadata("relnet")["License-Expression"] == "MIT"

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    assert run("--version").strip() == metadata.version("relnet")

    # The value that Iida and others published for this grid.
    grid = json.loads(run("reliability grid:4x4 -p 0.9 --between 1 16 --json"))
    assert round(grid["reliability"], 5) == 0.97505

    (folder / "roads.csv").write_text("from,to,p\nport,town,0.9\ntown,hamlet,0.8\n")
    run("isolation roads.csv --from port --out cut-off.csv")
    with (folder / "cut-off.csv").open(encoding="utf-8-sig") as file:
        worst = next(csv.DictReader(file))
    assert worst["node"] == "hamlet"
    assert math.isclose(float(worst["isolation"]), 0.28)

    run("example demo")
    places = "--facilities osm:hospital --settlements osm:places --assets osm:bridges"
    line = f"isolation demo/peninsula.osm {places} --default-asset-p 0 --default-p 1 --json"
    assert json.loads(run(line))["expected_isolated"] > 0
    assert round(json.loads(run("isolation demo/study.toml --json"))["expected_isolated"]) == 226

    run("importance example:peninsula --from Minato --out links.geojson")
    run("compare grid:3x3 -p 0.9 --between 1 9 --time-limit 0.2")
    assert json.loads(run("plan example:upgrade-12 --budget 4 --json"))["reliability"] == 1
    assert 'pip install ".[plot]"' in run("info example:peninsula --out map.png", status=2)
