import json
import pickle

import numpy as np
import pytest
import shapely
from matplotlib.image import imread

import relnet
from relnet.geo.crs import transform
from relnet.render.maps.colours import LAND
from relnet.render.maps.drawing import draw

ROAD = ([[0, 0], [1000, 0], [1000, 1000]], {"id": "R", "p": 0.9})


@pytest.fixture
def shapes(write):
    def shapes(*geometries, name="land.geojson"):
        features = [
            {"type": "Feature", "properties": {}, "geometry": each.__geo_interface__}
            for each in geometries
        ]
        return write(name, json.dumps({"type": "FeatureCollection", "features": features}))

    return shapes


def in_degrees(shape):
    return shapely.transform(shape, lambda points: transform(points, "EPSG:6675", "EPSG:4326"))


def test_shapes_come_into_the_networks_system_and_keep_their_holes(layer, shapes):
    island = shapely.box(-200, -200, 1200, 1200) - shapely.box(300, 300, 600, 600)
    river, far = shapely.LineString([(0, 500), (900, 500)]), shapely.box(-60, -30, -50, -20)
    files = [shapes(in_degrees(island), far), shapes(in_degrees(river), name="river.geojson")]
    network = pickle.loads(pickle.dumps(relnet.read(layer(ROAD), background=files)))
    outline, hole = map(shapely.LinearRing, network.background.rings)
    assert outline.bounds == pytest.approx((-200, -200, 1200, 1200), abs=0.01)
    assert hole.bounds == pytest.approx((300, 300, 600, 600), abs=0.01)
    assert outline.is_ccw != hole.is_ccw
    assert network.background.lines.points == pytest.approx(np.array(river.coords), abs=0.01)


def test_a_figure_has_the_background_and_a_table_says_that_it_has_none(
    layer, shapes, tmp_path, command
):
    land = shapes(in_degrees(shapely.box(-200, -200, 1200, 1200)))
    drawn = relnet.importance(layer(ROAD), background=land, out=tmp_path / "map.png")
    colour = np.array(list(bytes.fromhex(LAND[1:]))) / 255
    assert np.isclose(imread(tmp_path / "map.png")[..., :3], colour).all(axis=2).mean() > 0.3
    assert not drawn.warnings
    assert (
        "--background has no effect" in command("importance", layer(ROAD), "--background", land)[2]
    )


def test_a_background_that_cannot_be_drawn_is_refused(layer, shapes, write):
    for background, message in [
        (shapes(shapely.box(-60, -30, -50, -20), name="far.geojson"), "lies near"),
        (shapes(shapely.Point(137, 36), name="point.geojson"), "no areas or lines"),
        (write("table.csv", "x,y\n1,2\n"), "expected a GIS layer"),
    ]:
        with pytest.raises(relnet.InputError, match=message):
            relnet.read(layer(ROAD), background=background)
    with pytest.raises(relnet.InputError, match="needs coordinates"):
        relnet.read("example:bridge", background=shapes(shapely.box(0, 0, 1, 1)))


def test_a_drawing_finds_its_way_back_across_a_country(layer):
    corners = np.array([[130.0, 31], [141, 43], [130, 43], [141, 31]])
    drawing = draw(relnet.read(layer((corners.tolist(), {}), crs=None)))
    found = drawing.unproject(drawing.project(corners), corners.mean(axis=0))
    assert found == pytest.approx(corners, abs=1e-3)


def test_facilities_without_names_are_numbered(layer):
    points = layer(([0, 10], {}), ([1000, 900], {}), name="clinics.geojson")
    result = relnet.isolation(layer(ROAD), facilities=points)
    assert result.sources == ("facility 1", "facility 2")
    assert "facilities_numbered" in [each.code for each in result.warnings]


def test_an_area_that_crosses_itself_is_taken_as_it_is(layer, shapes):
    tangle = shapely.Polygon(np.random.default_rng(0).random((3000, 2)) * 1000)
    network = relnet.read(layer(ROAD), background=shapes(in_degrees(tangle)))
    assert len(network.background.rings.points) == 3001
