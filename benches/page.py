"""The report of a whole city: its size, and the time that a browser takes to draw it."""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import relnet
from benches.common import DATA, fastest, row, table

# The second frame starts only when the first has been painted.
PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def main() -> None:
    if not (chromium := shutil.which("chromium")):
        print("\nThe benchmark of the page needs chromium on the PATH.")
        return
    network = relnet.read(DATA / "tntp" / "gold-coast_net.tntp", p=0.99)
    junctions = [
        id_ for id_, zone in zip(network.nodes.ids, network.nodes.zone, strict=True) if not zone
    ]
    table("The page for gold-coast, with 10 sources", "measure", "target", "measured")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        file = Path(folder) / "page.html"
        relnet.report(network, sources=junctions[:: len(junctions) // 10][:10], out=file)
        row("size, MB", "under 5", file.stat().st_size / 1e6)
        browser = playwright.chromium.launch(executable_path=chromium)

        def draw() -> None:
            page = browser.new_page()
            page.goto(file.as_uri() + "#map")
            page.evaluate(PAINTED)
            assert page.locator("#map .lines path").count()
            page.close()

        row("opened and drawn in Chromium, s", "under 2", fastest(draw))
