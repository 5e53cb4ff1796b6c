import base64
import io
import json
from itertools import combinations

import numpy as np
import pytest
import shapely
from PIL import Image

import relnet
from relnet.geo.crs import transform
from relnet.render.maps.colours import PALE_GROUND

TRAP = '</script><img src="x" onerror="alert(1)">'
BOXES = "all => all.map(each => each.getBoundingClientRect().toJSON())"


@pytest.fixture
def areas(write):
    """Writes GeoJSON in degrees from shapes in the metres of `layer`."""

    def areas(name, *features):
        def feature(shape, values):
            moved = shapely.transform(shape, lambda xy: transform(xy, "EPSG:6675", "EPSG:4326"))
            return {"type": "Feature", "properties": values, "geometry": moved.__geo_interface__}

        listed = [feature(*each) for each in features]
        return write(name, json.dumps({"type": "FeatureCollection", "features": listed}))

    return areas


def test_the_map_zooms_and_gives_details(opened):
    page = opened("example:peninsula", sources="Minato")
    page.click("#places a:text-is('Misaki')")
    assert page.inner_text("#map .tip").split()[:3] == ["Misaki", "Population", "3,800"]
    page.click("#map [data-zoom='0']")
    assert page.locator("#map .badge").count() == 5
    before = page.locator("#map .ground").get_attribute("transform")
    page.click("#map [data-zoom='2']")
    page.wait_for_selector("#map svg.zoomed")
    after = page.locator("#map .ground").get_attribute("transform")
    scales = [float(each.partition("scale(")[2][:-1]) for each in (before, after)]
    assert scales[1] == pytest.approx(2 * scales[0])
    assert page.locator("#map .badge").count() < 5
    page.click("#map [data-zoom='0']")
    page.click("#map label:has-text('Chance of failing')")
    assert page.locator("#map .badge").count() == 0


def test_the_hazard_the_background_and_the_districts_lie_where_they_are(
    opened, layer, areas, write
):
    roads = layer(
        *(([[x, 0], [x + 1000, 0]], {}) for x in (0, 1000, 2000)), ([[0, 0], [0, 2000]], {})
    )
    flood = shapely.box(1400, -300, 1600, 900)
    page = opened(
        roads,
        facilities=write("f.csv", f"name,x,y\n{TRAP.replace(chr(34), '')},0,2000\n"),
        settlements=write("s.csv", "name,x,y,population\nEnd,3000,0,10\nStart,10,0,5\n"),
        hazard=areas("flood.geojson", (flood, {"depth": 2})),
        closes_above=1,
        background=areas("land.geojson", (shapely.box(0, 0, 3000, 2000), {})),
        districts=areas("districts.geojson", (shapely.box(1000, -100, 3100, 1000), {"name": TRAP})),
    )
    boxes = page.eval_on_selector_all("#map .ground > *", BOXES)
    land, _, picture, district = boxes
    per_metre = land["width"] / 3000
    assert land["height"] / per_metre == pytest.approx(2000, rel=0.01)
    assert (district["x"] - land["x"]) / per_metre == pytest.approx(1000, abs=15)
    roads = page.locator("#map .picture .lines").bounding_box()
    assert (roads["x"], roads["y"]) == pytest.approx((land["x"], land["y"]), abs=4)

    address = page.locator("#map .ground image").get_attribute("href")
    image = np.array(Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2]))))
    rows, columns = np.nonzero(image)
    x = picture["x"] + picture["width"] * np.array([columns.min(), columns.max()]) / image.shape[1]
    y = picture["y"] + picture["height"] * np.array([rows.max(), rows.min()]) / image.shape[0]
    assert (x - land["x"]) / per_metre == pytest.approx([1400, 1600], abs=15)
    assert (land["bottom"] - y) / per_metre == pytest.approx([-300, 900], abs=15)
    assert page.locator(f"#map .legend [fill^='{PALE_GROUND[-1]}']").count() == 1
    assert "onerror" in page.locator("#map .label.district").text_content()
    assert "onerror" in page.locator("#map .label.source").text_content()
    assert page.locator("img").count() == 0


def test_a_hazard_that_has_gone_is_said_to_be_missing(opened, layer, areas, tmp_path):
    flood = areas("flood.geojson", (shapely.box(400, -300, 600, 900), {"depth": 2}))
    network = relnet.read(layer(([[0, 0], [900, 0]], {})), hazard=flood, closes_above=1)
    (tmp_path / "flood.geojson").unlink()
    assert "could not be read again" in opened(network, sources="@0,0").inner_text("#map")


def test_projects_have_their_numbers_in_the_table(opened):
    page = opened("example:peninsula", sources="Minato", budget=600, years=2, time_limit=0.5)
    rows = page.locator("#projects tbody tr").all()
    numbers = [row.locator("td").first.inner_text() for row in rows]
    assert numbers == page.locator("#plan .badge").all_text_contents()
    assert numbers == [str(number + 1) for number in range(len(rows))]
    # Each number's line starts on its own project.
    page.locator("#plan .frame").scroll_into_view_if_needed()
    leaders = page.locator("#plan .picture path.dot[d*=L]").all()[: len(rows)][::-1]
    frame = page.locator("#plan .overlay").bounding_box()
    for row, leader in zip(rows, leaders, strict=True):
        x, y = map(float, leader.get_attribute("d")[1:].split("L")[0].split())
        page.mouse.move(frame["x"] + x, frame["y"] + y)
        assert f"[{row.locator('td.id').inner_text()}]" in page.inner_text("#plan .tip")


def test_labels_go_to_what_matters_and_do_not_collide(opened, data):
    page = opened(
        data / "osm/andorra.osm.pbf",
        facilities="osm:hospital",
        settlements="osm:places",
        assets="osm:bridges",
        default_asset_p=0.95,
        default_p=1,
        time_limit=1,
    )
    labels = [each.replace(" ", "") for each in page.locator("#map .label").all_text_contents()]
    worst = page.locator("#places tbody a").all_inner_texts()[:2]
    for name in (*worst, "Hospital de Nostra Senyora de Meritxell"):
        assert name.replace(" ", "") in labels
    assert not any("Unnamed" in each for each in labels)
    boxes = page.eval_on_selector_all("#map .picture :is(.label, rect)", BOXES)
    assert len(boxes) > 25
    for a, b in combinations(boxes, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
        # A line of text is a little taller than its letters.
        assert across <= 0 or down <= 3
