"""Whole jobs on real places, from the shell to the page.

The chances, costs, prices and Noto's two hubs are made up.
"""

import sys
import tempfile
import time
from pathlib import Path

from benches.common import DATA, peak_of, row, table

HUBS = "name,longitude,latitude\nNanao,136.9673,37.0431\nHakui,136.7789,36.8936\n"
NOTO = (
    "noto/roads.fgb --add noto/emergency-roads.fgb --join touching --join-distance 1m "
    "--drop-duplicates --settlements noto/population.geojson --facilities HUBS "
    "--hazard noto/landslides-*.fgb --closes-above 0"
)
JOBS = {
    "Andorra: the page, with the ten best structures": "report osm/andorra.osm.pbf "
    "--facilities osm:hospital --settlements osm:places --default-population 200 "
    "--assets osm:bridges osm:tunnels --default-asset-p 0.95 --default-p 1 --default-cost 500000 "
    "--max-projects 10 --value 20000 --annual-probability 0.01 --out PAGE",
    "Quelimane: the page of a flood": "report quelimane/roads.gpkg "
    "--settlements quelimane/origins.gpkg --default-population 1 "
    "--facilities quelimane/destinations.gpkg --hazard quelimane/flood_map.tif "
    "--closes-above 0.3 --out PAGE",
    "Noto: the page of the landslides": f"report {NOTO} --lang ja --out PAGE",
    "Noto: the schedule of three crews": f"repair {NOTO} --crews 3 --default-repair-days 7",
    "a made-up town under Loma Prieta: the page": "report shakemap/town.geojson "
    "--assets shakemap/bridges.csv --settlements shakemap/settlements.csv "
    "--facilities shakemap/facilities.csv --hazard shakemap/grid.xml shakemap/uncertainty.xml "
    "--fragility hazus --out PAGE",
}


def main() -> None:
    table("Whole jobs", "job", "s", "MB")
    with tempfile.TemporaryDirectory() as folder:
        own = {"HUBS": Path(folder, "hubs.csv"), "PAGE": Path(folder, "page.html")}
        own["HUBS"].write_text(HUBS)
        for job, line in JOBS.items():
            found = (
                sorted(DATA.glob(word)) if "/" in word else [own.get(word, word)]
                for word in line.split()
            )
            words = [str(each) for some in found for each in some]
            start = time.perf_counter()
            status, peak = peak_of([sys.executable, "-m", "relnet", *words])
            row(job, f"status {status}" if status else time.perf_counter() - start, peak)
