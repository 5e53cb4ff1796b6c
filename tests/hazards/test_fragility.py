"""Tables of fragility curves, and upgrades that shift them."""

import itertools
import math
import pickle
from statistics import NormalDist

import pytest
from rasters import write_raster

import relnet


def closed(x, median, beta):
    return NormalDist().cdf(math.log(x / median) / beta) if x else 0


def codes(found):
    return {warning.code for warning in found.warnings}


@pytest.fixture
def flood(tmp_path):
    """Writes a map of one row of cells, each 100 m wide, from x = 0."""

    def flood(values, name="map.tif", **more):
        options = {"corner": (0, 50), "cell": 100, "crs": "EPSG:6675", "dtype": "float64"}
        return write_raster(tmp_path / name, [values], **options, **more)

    return flood


@pytest.fixture
def roads(layer):
    """Three roads in a row, over two cells each."""
    kinds = ("primary", "track", "primary")
    return layer(
        *(
            ([[200 * at + 0.0, 0], [200 * at + 200.0, 0]], {"id": "abc"[at], "class": kind})
            for at, kind in enumerate(kinds)
        )
    )


DEPTHS = [0.2, 0.1, 0.5, 0, 0, 0, 0]


def test_rows_pick_links_and_each_says_so(roads, flood, write):
    table = write("f.csv", "class,median,beta\ntrack,0.3,0.4\n*,0.6,0.5\n")
    own = write("own.csv", "id,p\nb,0.9\n")
    network = relnet.read(roads, hazard=flood(DEPTHS), fragility=table, links=own)
    expected = [1 - closed(0.2, 0.6, 0.5), 0.9 * (1 - closed(0.5, 0.3, 0.4)), 1]
    assert network.links.p == pytest.approx(expected, rel=1e-12)
    assert network.links.p_source == ("--fragility", "--links and --fragility", "--fragility")
    again = relnet.read(pickle.loads(pickle.dumps(network)), default_cost=1)
    assert again.links.p.tolist() == network.links.p.tolist()


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("median,beta\n0.2,0", [0, 1, 0]),
        ("id,median,beta\na,0.2,0.5", [0.5, 0, 0]),
        ("median (cm),beta\n50,0.5", [closed(20, 50, 0.5), 0.5, 0]),
        ("median,beta,measure\n50,0.5,depth_cm", [closed(20, 50, 0.5), 0.5, 0]),
        ("median;beta\n0,5;0,5", [closed(20, 50, 0.5), 0.5, 0]),
        ("median,beta,per\n0.5,0.5,50m", [1 - (1 - closed(20, 50, 0.5)) ** 4, 0.75, 0]),
        ("median,beta,per_km\n0.5,0.5,0.05", [1 - (1 - closed(20, 50, 0.5)) ** 4, 0.75, 0]),
    ],
)
def test_forms_of_a_table(roads, flood, write, table, expected):
    network = relnet.read(roads, hazard=flood(DEPTHS), fragility=write("f.csv", table))
    assert network.links.q == pytest.approx(expected, rel=1e-3)


def test_states_close_from_the_least_and_keep_their_days(roads, flood, write):
    table = write("f.csv", "state,median,beta,repair_days\nwashed out,1,1.5,30\nwet,0.4,0.3,2\n")
    network = relnet.read(roads, hazard=flood(DEPTHS), fragility=table)
    wet = [closed(0.2, 0.4, 0.3), closed(0.5, 0.4, 0.3), 0]
    assert network.links.q == pytest.approx(wet)
    assert [state.repair_days for state in network.links.curve[0].states] == [2, 30]
    worse = relnet.read(network, closing_state="Washed out")
    assert worse.links.q[1] == pytest.approx(closed(0.5, 1, 1.5))
    assert "all_states_close" in codes(network) - codes(worse)


@pytest.mark.parametrize("per", ["", "70m"])
def test_a_place_on_a_road_changes_nothing_from_end_to_end(roads, flood, write, layer, per):
    options = {
        "hazard": flood(DEPTHS),
        "fragility": write("f.csv", f"median,beta,per\n0.3,1,{per}"),
    }
    homes = [([x, 1], {"name": f"at {x}", "population": 1}) for x in (130, 340)]
    split = relnet.read(roads, settlements=layer(*homes, name="homes.geojson"), **options)
    assert split.links.p.prod() == pytest.approx(relnet.read(roads, **options).links.p.prod())
    assert split.links.p[split.links.positions["b/2"]] == 1


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("median\n1", "'median' and 'beta'"),
        ("median,beta\n", "no rows"),
        ("median,beta\n,1", "row 2, column 'median'"),
        ("median,beta\n0,1", "more than 0"),
        ("median,beta\n1,60", "deviation of ln"),
        ("median,beta\n1,", "deviation of ln"),
        ("median,beta,upgraded_median\n1,1,0.5", "at least the row's median"),
        ("median,beta,per\n1,1,0", "a length such as"),
        ("median,beta,per\n1,1,3 people", "a length such as"),
        ("median,beta\n1,1\n2,1", "row 2 is for the same links"),
        ("surface,median,beta\npaved,1,1", "no column to look links up by"),
        ("class,median,beta\nmotorway,1,1", "No row of .* fits any link"),
        ("median (cm),beta,measure\n1,1,PGA", "a unit of PGA"),
        ("state,median,beta,measure\nx,1,1,PGA\ny,2,1,PGV", "the same for all the states"),
    ],
)
def test_bad_tables(roads, flood, write, table, message):
    with pytest.raises(relnet.InputError, match=message):
        relnet.read(roads, hazard=flood(DEPTHS), fragility=write("f.csv", table))


def test_a_curve_for_another_measure(roads, flood, write):
    table = write("f.csv", "median,beta,measure\n0.4,0.6,PGA\n")
    for bands in ({"descriptions": ("SA(1.0)",)}, {"units": ("m",)}):
        with pytest.raises(relnet.InputError, match="has curves for PGA, but"):
            relnet.read(roads, hazard=flood(DEPTHS, bands=bands), fragility=table)
    assert "hazard_taken_as" in codes(relnet.read(roads, hazard=flood(DEPTHS), fragility=table))


def test_a_scale_that_is_off(roads, flood, write):
    table = write("f.csv", "median,beta,measure\n0.4,0.6,PGA\n")
    percent = flood([10, 8, 9, 9, 9, 9, 9])
    assert "hazard_above_curves" in codes(relnet.read(roads, hazard=percent, fragility=table))
    stated = relnet.read(roads, hazard=percent, hazard_unit="%g", fragility=table)
    assert "hazard_above_curves" not in codes(stated)
    assert stated.links.q[0] == pytest.approx(closed(0.1, 0.4, 0.6))
    logarithms = relnet.read(roads, hazard=flood([-1.0] * 7), fragility=table)
    assert "ln(g)" in str(logarithms.warnings)
    centimetres = write("f.csv", "median,beta\n30,0.6\n")
    found = relnet.read(roads, hazard=flood(DEPTHS), fragility=centimetres)
    assert "hazard_below_curves" in codes(found)


def test_structures_that_no_curve_fits_and_bridges_with_a_road_s(roads, flood, write):
    assets = write("assets.csv", "id,link,type\nB1,a,bridge\nS1,b,slope\n")
    options = {"assets": assets, "hazard": flood([0.3] * 7)}
    found = relnet.read(roads, fragility=write("f.csv", "type,median,beta\nslope,1,1"), **options)
    assert next(w for w in found.warnings if w.code == "structures_without_curve").values[
        "ids"
    ] == ["B1"]
    found = relnet.read(roads, fragility=write("f.csv", "median,beta\n1,1"), **options)
    assert "bridges_with_road_curve" in codes(found)


def test_a_structure_s_row_is_not_for_the_road_with_its_id(roads, flood, write):
    assets, table = write("assets.csv", "id,link\nb,a\n"), write("f.csv", "id,median,beta\nb,1,1\n")
    links = relnet.read(roads, assets=assets, hazard=flood([1] * 7), fragility=table).links
    assert links.q.tolist() == (0.5 * links.asset).tolist()


def test_options_that_need_another(roads, flood):
    with pytest.raises(relnet.InputError, match="fragility= needs hazard="):
        relnet.read(roads, fragility="hazus")
    with pytest.raises(relnet.InputError, match="closing_state= needs fragility="):
        relnet.read(roads, hazard=flood(DEPTHS), closing_state="slight")


@pytest.mark.parametrize("beta", [0, 0.5])
@pytest.mark.parametrize("periods", [None, (5, 50)])
def test_a_plan_shifts_curves_in_every_event(layer, flood, write, periods, beta):
    """Two roads lead side by side from the first node to the second, and a third to the last."""
    lines = {
        "near": [[0.0, 0], [50.0, 0]],
        "far": [[0.0, 0], [150.0, 20], [50.0, 0]],
        "on": [[50.0, 0], [250.0, -20]],
    }
    own = {"near": (0.9, 0.99), "far": (0.95, None), "on": (1, None)}
    roads = layer(
        *(
            (line, {"id": id_, "cost": 1, "p": own[id_][0], "upgraded_p": own[id_][1]})
            for id_, line in lines.items()
        )
    )
    maps = [[0.35, 0.4, 0.5], [0.7, 0.9, 1.2]] if periods else [[0.35, 0.4, 0.5]]
    rates = [0.09, 0.11] if periods else [1]
    files = [flood(values, f"{at}.tif") for at, values in enumerate(maps)]
    table = write("f.csv", f"median,beta,upgraded_median\n0.3,{beta},0.8\n")

    def value(bought):
        risk = 0
        for rate, depths in zip(rates, maps, strict=True):
            p = {}
            for id_, x in zip(lines, depths, strict=True):
                median = 0.8 if id_ in bought else 0.3
                sound = (id_ in bought and own[id_][1]) or own[id_][0]
                p[id_] = sound * (1 - (closed(x, median, beta) if beta else x > median))
            risk += rate * (1 - (1 - (1 - p["near"]) * (1 - p["far"])) * p["on"])
        return math.exp(-risk) if periods else 1 - risk

    options = {"hazard": files, "fragility": table, "return_periods": periods}
    found = relnet.plan(roads, budget=2, years=1, evaluations=30, **options)
    bought = [row.id for row in found.rows]
    assert found.reliability == pytest.approx(max(map(value, itertools.combinations(lines, 2))))
    steps = [found.baseline, *(row.reliability for row in found.rows)]
    assert steps == pytest.approx([value(bought[:count]) for count in range(3)])
    assert "no_upgraded_p" not in codes(found)
    whole = relnet.plan(roads, budget=3, years=1, evaluations=30, failure_scale=(1, 2), **options)
    assert whole.reliability == pytest.approx(value(lines))


def test_an_upgrade_under_scatter_and_return_periods(roads, flood, write):
    """One bridge's curve is widened by the scatter, before its upgrade and after."""
    found = relnet.plan(
        roads,
        assets=write("assets.csv", "id,link,cost\nB,b,1\n"),
        hazard=[flood([0.3] * 7, "often.tif"), flood([0.6] * 7, "seldom.tif")],
        return_periods=(5, 50),
        fragility=write("f.csv", "id,median,beta,upgraded_median\nB,0.5,0.3,0.9\n"),
        hazard_sigma=(0.4, 0),
        budget=1,
        years=1,
        evaluations=5,
        time_limit=1,
    )
    before, after = (
        math.exp(-0.09 * closed(0.3, median, 0.5) - 0.11 * closed(0.6, median, 0.5))
        for median in (0.5, 0.9)
    )
    slack = 4 * (found.rows[0].standard_error or 0) + 1e-9
    assert (found.baseline, found.reliability) == pytest.approx((before, after), abs=slack)
    assert slack < 0.01
