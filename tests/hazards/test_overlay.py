"""The overlay against a fine sampling of each line, and what may not change it."""

from itertools import pairwise

import numpy as np
import pytest
import shapely
from hazard_files import PLANE, box, intensities, write_layer, write_roads
from hypothesis import given
from hypothesis import strategies as st
from rasters import write_raster

import relnet
from relnet import _core
from relnet.hazards import shapes
from relnet.io.files import raster

pyproj = pytest.importorskip("pyproj")
SAMPLES = np.linspace(0, 1, 4001)[:, None]


def random_lines(random, count=25):
    return [random.uniform(-100, 1100, (random.integers(2, 5), 2)) for _ in range(count)]


def sampled(lines, value_at):
    """Each line's greatest value, and the share of its length with one above 0."""
    found = []
    for line in lines:
        values = np.array([value_at(a + SAMPLES * (b - a)) for a, b in pairwise(line)])
        lengths = np.hypot(*np.diff(line, axis=0).T)
        wet = np.average((values > 0).mean(axis=1), weights=lengths)
        found.append((np.fmax.reduce(values.ravel()), wet))
    return np.transpose(found)


def check(tmp_path, lines, hazard, value_at):
    greatest, wet = sampled(lines, value_at)
    for drawn in (lines, [line[::-1] for line in lines]):
        network = relnet.read(write_roads(tmp_path / "roads.geojson", drawn), hazard=hazard)
        exposure = network.hazard.exposure
        np.testing.assert_equal(exposure.intensity[0], greatest)
        np.testing.assert_allclose(exposure.exposed[0] / network.links.length, wet, atol=2e-3)


def cell_values(values, transform, convert=lambda x, y: (x, y)):
    def value_at(points):
        x, y = convert(*points.T)
        a, b, c, d, e, f = (~transform)[:6]
        column, row = np.floor([a * x + b * y + c, d * x + e * y + f]).astype(int)
        inside = (row >= 0) & (row < len(values)) & (column >= 0) & (column < values.shape[1])
        return np.where(inside, values[row * inside, column * inside], np.nan)

    return value_at


@pytest.mark.parametrize("grid", ["plain", "turned", "in degrees"])
def test_a_raster_equals_a_fine_sampling(tmp_path, monkeypatch, grid):
    affine = pytest.importorskip("rasterio").Affine
    monkeypatch.setattr(raster, "_WINDOW_CELLS", 64)
    random = np.random.default_rng(1)
    values = random.integers(-200, 400, (20, 24)).clip(0) / 100
    values[random.random(values.shape) < 0.1] = np.nan
    crs, transform = {
        "plain": (PLANE, affine(40, 0, 0, 0, -50, 1000)),
        "turned": (PLANE, affine(40, 10, -50, 12, 45, -100)),
        "in degrees": ("EPSG:4326", affine(0.0005, 0, 137.1667, 0, -0.0004, 36.009)),
    }[grid]
    file = write_raster(tmp_path / "map.tif", values, crs=crs, transform=transform, nodata=np.nan)
    convert = pyproj.Transformer.from_crs(PLANE, crs, always_xy=True).transform
    check(tmp_path, random_lines(random), file, cell_values(values, transform, convert))


def test_areas_with_holes_equal_a_fine_sampling(tmp_path):
    random = np.random.default_rng(2)
    turn = np.linspace(0, 2 * np.pi, 9)[np.r_[0:8, 0], None]
    star = np.hstack([np.cos(turn), np.sin(turn)]) * np.array([1, 0.6] * 4 + [1])[:, None]
    rings = [(at + 200 * star, at + 90 * star) for at in random.uniform(0, 1000, (8, 2))]
    features = [("Polygon", each, {"depth": at + 1}) for at, each in enumerate(rings)]
    areas = [shapely.Polygon(outer, [hole]) for outer, hole in rings]

    def value_at(points):
        return np.max([n * shapely.contains_xy(a, *points.T) for n, a in enumerate(areas, 1)], 0)

    file = write_layer(tmp_path / "areas.geojson", features)
    check(tmp_path, random_lines(random), file, value_at)


@pytest.mark.parametrize("regular", [True, False])
def test_points_equal_a_fine_sampling_of_the_nearest(tmp_path, regular):
    random = np.random.default_rng(3)
    grid = np.mgrid[-200:1201:200, -200:1201:200].reshape(2, -1).T
    sites = grid if regular else np.vstack([random.uniform(0, 1000, (30, 2)), grid[[0, 7, 56, 63]]])
    values = random.integers(-20, 40, len(sites)).clip(0) / 10
    features = [("Point", at, {"depth": each}) for at, each in zip(sites, values, strict=True)]

    def value_at(points):
        return values[np.square(points[:, None] - sites).sum(axis=2).argmin(axis=1)]

    file = write_layer(tmp_path / "points.geojson", features)
    check(tmp_path, random_lines(random, 12), file, value_at)


@given(st.lists(st.integers(-4, 20), min_size=4, max_size=4))
def test_the_walk_has_exactly_the_cells_that_hold_some_length(quarters):
    # Ends on quarters of a cell often lie on borders, and the lines often pass through corners.
    ends = np.reshape(quarters, (2, 2)) / 4
    point = (ends[0] == ends[1]).all()
    line = shapely.Point(ends[0]) if point else shapely.LineString(ends)
    cells = np.array([shapely.box(x, y, x + 1, y + 1) for y in range(3) for x in range(4)])
    parts = shapely.intersection(cells, line)
    expected = ~shapely.is_empty(parts) * 1.0 if point else shapely.length(parts) / line.length
    for drawn in (ends, ends[::-1]):
        found = _core.crossed_cells(drawn.reshape(1, 4), 4, 3)
        assert sorted(found.cell) == np.flatnonzero(expected > 1e-12).tolist()
        np.testing.assert_allclose(found.stop - found.start, expected[found.cell])


def test_the_walk_ends_whatever_the_coordinates():
    ends = np.array([[-1e300, 0.5, 1e300, 0.5], [np.nan, 0, 1, 1], [-1e9, 0.5, 1e9, 0.5]])
    found = _core.crossed_cells(ends, 4, 3)
    assert found.cell[found.segment == 2].tolist() == [0, 1, 2, 3]


def test_an_area_counts_along_its_outline_but_not_at_a_point(tmp_path):
    areas = [("Polygon", [[(0, 0), (300, 0), (300, 700), (0, 0)]], {})]
    lines = [[(30, 70), (90, 210)], [(300, 50), (400, 50)], [(-10, 10), (10, -10)]]
    roads = write_roads(tmp_path / "roads.geojson", lines)
    assert intensities(roads, write_layer(tmp_path / "a.geojson", areas)) == [1, 0, 0]


def test_an_outline_may_cross_itself(tmp_path):
    bow = [("Polygon", [[(0, 0), (100, 100), (100, 0), (0, 100), (0, 0)]], {})]
    lines = [[(5, 40), (5, 60)], [(95, 40), (95, 60)], [(45, 90), (55, 90)]]
    roads = write_roads(tmp_path / "roads.geojson", lines)
    assert intensities(roads, write_layer(tmp_path / "a.geojson", bow)) == [1, 1, 0]


def test_several_files_are_one_map(tmp_path):
    roads = write_roads(tmp_path / "roads.geojson", [[(10, 50), (390, 50)], [(10, 20), (90, 20)]])
    west = write_raster(tmp_path / "w.tif", [[1, 2]], corner=(0, 100), cell=100, crs=PLANE)
    east = write_raster(tmp_path / "e.tif", [[1, 0, 0]], corner=(100, 100), cell=100, crs=PLANE)
    area = write_layer(tmp_path / "a.geojson", [("Polygon", [box(0, 0, 50, 30)], {"depth": 5})])
    network = relnet.read(roads, hazard=[west, east, area])
    exposure = network.hazard.exposure
    assert exposure.intensity.tolist() == [[2, 5]]
    assert exposure.covered.tolist() == [1, 1]
    assert exposure.exposed[0] / network.links.length == pytest.approx([0.5, 1])


def test_a_map_of_the_world_may_run_to_360_degrees(tmp_path):
    roads = write_roads(tmp_path / "roads.geojson", [[(-100, 10), (-99, 10)]], "EPSG:4326")
    world = write_raster(tmp_path / "w.tif", [[1, 2, 3, 4]], corner=(0, 90), cell=90)
    assert intensities(roads, world) == [3]


def test_points_give_the_same_in_batches(tmp_path, write, monkeypatch):
    draw = np.random.default_rng(0)
    roads = write_roads(tmp_path / "a.geojson", draw.uniform(0, 1000, (9, 4, 2)))
    rows = "".join(f"{x},{y},{z}\n" for x, y, z in draw.uniform(200, 800, (30, 3)))
    sites = write("sites.csv", "x,y,hazard\n" + rows)
    whole = relnet.read(roads, hazard=sites).hazard.exposure
    monkeypatch.setattr(shapes, "_SEGMENTS_AT_ONCE", 2)
    for found, expected in zip(
        relnet.read(roads, hazard=sites).hazard.exposure, whole, strict=True
    ):
        assert found == pytest.approx(expected, nan_ok=True)
