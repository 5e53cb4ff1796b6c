"""Maps for return periods."""

import math
from itertools import pairwise
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rasters import write_raster

import relnet
from relnet.hazards.periods import trapezoid_weights

PERIODS = (10, 100, 1000)


@given(st.dictionaries(st.integers(1, 5000), st.floats(0, 100), min_size=1, max_size=6))
def test_the_weights_integrate_by_trapezoids(losses):
    points = sorted((1 / period, loss) for period, loss in losses.items())
    points.insert(0, (0, points[0][1]))
    area = sum((b[0] - a[0]) * (a[1] + b[1]) / 2 for a, b in pairwise(points))
    assert np.dot(trapezoid_weights(list(losses)), list(losses.values())) == pytest.approx(area)


@pytest.fixture
def valley(tmp_path, layer):
    """A source, then 10 people and then 100 along one road, and floods that reach ever nearer."""
    homes = [([x, 0], {"name": f"at {x}", "population": n}) for x, n in ((100, 10), (200, 100))]
    floods = ([0, 0, 0], [0, 0.5, 0], [0.6, 0.9, 0])
    grid = {"corner": (0, 50), "cell": 100, "crs": "EPSG:6675"}
    return {
        "network": layer(([[10.0, 0], [90.0, 0]], {}), ([[90.0, 0], [190.0, 0]], {})),
        "settlements": layer(*[([x - 10, 0], own) for (x, _), own in homes], name="homes.geojson"),
        "facilities": layer(([10, 0], {"name": "clinic"}), name="clinic.geojson"),
        "hazard": [
            write_raster(tmp_path / f"{n}.tif", [x], **grid)
            for n, x in zip(PERIODS, floods, strict=True)
        ],
        "closes_above": 0.3,
    }


def isolation(options, **changes):
    options = options | changes
    return relnet.isolation(options.pop("network"), **options)


def test_a_year_by_hand(valley):
    found = isolation(valley, return_periods=PERIODS, at_least=[1, 105])
    assert (found.kind, found.expected_isolated) == ("exact", pytest.approx(4.95 + 0.605))
    assert [(row.return_period, row.expected_isolated) for row in found.scenarios] == [
        (10, 0),
        (100, 100),
        (1000, 110),
    ]
    assert [row.rate for row in found.scenarios] == pytest.approx([0.045, 0.0495, 0.0055])
    chances = [1 - math.exp(-0.055), 1 - math.exp(-0.0055)]
    assert [row.isolation for row in found.rows] == pytest.approx(chances)
    assert [each.probability for each in found.exceedance] == pytest.approx(chances)
    assert [each.isolated for each in found.percentiles] == [0, 0, 100, 100]
    assert any("trapezoid" in each and "not one event" in each for each in found.warnings)


def test_the_order_is_the_files_own(valley):
    backward = isolation(valley, hazard=valley["hazard"][::-1], return_periods=PERIODS[::-1])
    assert backward.expected_isolated == pytest.approx(5.555)
    assert "milder" not in str(backward.warnings)
    assert "milder" in str(isolation(valley, return_periods=PERIODS[::-1]).warnings)


@pytest.mark.parametrize("period", [1, 50])
def test_one_map_alone(valley, period):
    found = isolation(valley, hazard=valley["hazard"][1], return_periods=period)
    assert found.expected_isolated == pytest.approx(100 / period)


def test_a_network_keeps_its_periods(valley):
    network = relnet.read(valley.pop("network"), return_periods=PERIODS, **valley)
    assert relnet.isolation(network, closes_above=0.55).expected_isolated == pytest.approx(0.605)
    assert relnet.isolation(network, hazard_unit="m").expected_isolated == pytest.approx(5.555)


def test_a_catalogue_s_events_each_come_once_in_its_years(layer, write):
    roads = layer(([[136.0, 36.1], [136.01, 36.1]], {}), crs="EPSG:4326")
    fields = write("gmf-data.csv", "event_id,gmv_PGA,site_id\n0,0.5,0\n1,0.1,0\n7,0.4,0\n")
    write("sitemesh.csv", "site_id,lon,lat\n0,136,36.1\n")
    curve = write("curve.csv", "median,beta\n0.4,0.5\n")
    found = relnet.reliability(roads, hazard=fields, fragility=curve, catalogue_years=50)
    closings = sum(NormalDist(math.log(0.4), 0.5).cdf(math.log(x)) for x in (0.5, 0.1, 0.4))
    assert found.reliability == pytest.approx(math.exp(-closings / 50))
    with pytest.raises(relnet.InputError, match="use catalogue_years="):
        relnet.read(roads, hazard=fields, return_periods=50)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"return_periods": (10, 100)}, "2 numbers for 3 files"),
        ({"return_periods": (10, 10, 100)}, "the same period"),
        ({"return_periods": (0, 10, 100)}, "found 0"),
        ({"return_periods": ("ten", 20, 100)}, "found 'ten'"),
        ({"catalogue_years": 100}, "needs a file of fields"),
        ({"catalogue_years": 100, "return_periods": PERIODS}, "not both"),
        ({"hazard": None, "closes_above": None, "return_periods": PERIODS}, "needs hazard="),
    ],
)
def test_bad_periods(valley, options, message):
    with pytest.raises(relnet.InputError, match=message):
        isolation(valley, **options)
