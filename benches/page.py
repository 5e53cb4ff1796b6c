"""The report of a whole region: its size, and how quickly a browser draws it and answers."""

import os
import shutil
import tempfile
import time
from pathlib import Path

import numpy as np
import pyogrio
import shapely
from playwright.sync_api import Page, sync_playwright

import relnet
from benches.common import row, table

# The second frame starts only when the first has been painted, and a picture waits for that.
PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
SPACING = 250


def write_region(folder: Path, links: int, places: int) -> dict[str, object]:
    """Made-up: an uneven lattice of winding, named roads with long ids, and villages among them."""
    random, side = np.random.default_rng(0), round((links / 1.5) ** 0.5) + 1
    nodes = np.arange(side * side).reshape(side, side)
    points = SPACING * (
        np.column_stack(divmod(nodes.ravel(), side)) + random.random((side**2, 2)) / 2
    )
    pairs = [(nodes[:, :-1], nodes[:, 1:]), (nodes[:-1], nodes[1:])]
    ends = np.concatenate([np.column_stack([a.ravel(), b.ravel()]) for a, b in pairs])
    ends = ends[np.sort(random.choice(len(ends), links, replace=False))]
    counts = random.integers(2, 10, links)
    owners = np.repeat(np.arange(links), counts)
    share = (np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]) / (counts - 1)[owners]
    first, last = points[ends[owners]].transpose(1, 0, 2)
    winding = random.normal(0, 15, (len(owners), 2)) * ((share > 0) & (share < 1))[:, None]
    lines = shapely.linestrings(
        first * (1 - share[:, None]) + last * share[:, None] + winding, indices=owners
    )
    columns = {
        "id": (10**8 + random.choice(10**9, links, replace=False)).astype(str).astype(object),
        "name": np.char.add("Road ", (np.arange(links) // 8).astype(str)).astype(object),
        "p": 1 - random.random(links) ** 4 / 20,
    }
    options = {"crs": "EPSG:6675", "geometry_type": "LineString"}
    pyogrio.raw.write(
        folder / "roads.gpkg", shapely.to_wkb(lines), [*columns.values()], [*columns], **options
    )
    for option, name, count in (("settlements", "Village", places), ("facilities", "Clinic", 20)):
        at = random.random((count, 2)) * SPACING * (side - 1)
        people = random.lognormal(5, 1, count).round()
        rows = map("{} {},{},{},{}\n".format, [name] * count, range(count), *at.T, people)
        (folder / f"{option}.csv").write_text("name,x,y,population\n" + "".join(rows))
    return {
        "network": folder / "roads.gpkg",
        "settlements": folder / "settlements.csv",
        "facilities": folder / "facilities.csv",
    }


def until_painted(page: Page, start: float) -> float:
    page.evaluate(PAINTED)
    page.screenshot(clip={"x": 300, "y": 300, "width": 8, "height": 8})
    return time.perf_counter() - start


def main() -> None:
    """The variables LINKS and PLACES can hold other sizes, and PAGE a file to keep."""
    if not (chromium := shutil.which("chromium")):
        print("\nThe benchmark of the page needs chromium on the PATH.")
        return
    links, places = int(os.environ.get("LINKS", "300000")), int(os.environ.get("PLACES", "20000"))
    table(f"The page for {links:,} links and {places:,} places", "measure", "value")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        file = Path(os.environ.get("PAGE", Path(folder, "page.html")))
        options, start = write_region(Path(folder), links, places), time.perf_counter()
        relnet.report(**options, out=file, time_limit=3)
        row("read, analysed and written, s", time.perf_counter() - start)
        row("size, MB", file.stat().st_size / 1e6)

        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.set_viewport_size({"width": 1280, "height": 1400})
        start = time.perf_counter()
        page.goto(file.as_uri())
        page.wait_for_selector("#map .lines path", state="attached")
        row("opened and drawn in Chromium, s", until_painted(page, start))

        page.evaluate("document.getElementById('what-if').scrollIntoView()")
        page.wait_for_selector("#what-if .picture .lines path", state="attached")
        until_painted(page, 0)
        box, seconds = page.locator("#what-if .overlay").bounding_box(), []
        for share in np.linspace(0.3, 0.7, 20):
            before, start = page.inner_text("#what-if .panel"), time.perf_counter()
            page.mouse.click(box["x"] + share * box["width"], box["y"] + share * box["height"])
            if (taken := until_painted(page, start)) and page.inner_text(
                "#what-if .panel"
            ) != before:
                seconds.append(taken)
        row(f"a what-if click, the median of {len(seconds)}, s", float(np.median(seconds)))
        row("the slowest, s", max(seconds))
