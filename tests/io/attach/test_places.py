"""Settlements, facilities and structures, on one straight road of 4 km worked by hand."""

import math

import numpy as np
import pyproj
import pytest
import xlsxwriter

import relnet
from relnet import InputError
from relnet.geo.geometry import node_points

BRIDGE = "id,name,x,y,p,cost,upgraded_p\nB1,Old Bridge,1000,5,0.8,10,0.99\n"
HAMLETS = "name,x,y,population\nNear,990,40,10\nFar,1010,-40,30\n"
HOSPITAL = "name,x,y\nHospital,0,20\n"


def degrees(x, y):
    return pyproj.Transformer.from_crs(6675, 4326, always_xy=True).transform(x, y)


@pytest.fixture
def job(layer, write):
    """The options for the road and the three tables, any of which may be replaced."""

    def job(road=None, settlements=HAMLETS, facilities=HOSPITAL, assets=BRIDGE, **options):
        tables = {"settlements": settlements, "facilities": facilities, "assets": assets}
        files = {
            name: write(f"{name}.csv", text) if "\n" in text else text
            for name, text in tables.items()
            if text
        }
        roads = layer(([(0, 0), (1500, 0), (4000, 0)], road or {"id": "R", "p": 1}))
        return relnet.read(roads, **files, **options)

    return job


def isolation(network):
    return {
        row.name: pytest.approx(row.isolation, abs=1e-7) for row in relnet.isolation(network).rows
    }


def test_a_hamlet_on_either_side_of_a_bridge(job):
    assert isolation(job()) == {"Near": 0, "Far": 0.2}
    assert relnet.isolation(job()).expected_isolated == pytest.approx(6)


def test_two_structures_on_one_road_are_in_series(job):
    hamlets = HAMLETS + "End,4000,0,5\n"
    network = job(assets=BRIDGE + "T1,Tunnel,3000,0,0.5,20,0.6\n", settlements=hamlets)
    assert isolation(network) == {"Near": 0, "Far": 0.2, "End": 0.6}
    assert [row.id for row in relnet.plan(network, budget=10, years=1).rows] == ["B1"]
    assert max(relnet.importance(network).rows, key=lambda row: row.people_saved).id == "B1"


def test_a_failing_port_does_not_close_the_road(job):
    facilities = "name,x,y,p\nHospital,0,20,\nPort,2000,10,0.5\n"
    assert isolation(job(facilities=facilities)) == {"Near": 0, "Far": 0.2 * 0.5}
    facilities = "name,x,y,p\nHospital,4000,0,\nPort,2000,0,0.5\n"
    assert isolation(job(facilities=facilities)) == {"Near": 0.2, "Far": 0}


def test_points_in_other_coordinate_systems(job, layer):
    points = [
        (degrees(x, 0), {"name": name, "population": 1})
        for name, x in (("Near", 990), ("Far", 1010))
    ]
    hamlets = layer(*points, name="hamlets.geojson", crs=None)
    bridge = "管理番号,緯度,経度,通行確率\nB1,{1},{0},80%\n".format(*degrees(1000, 0))
    x, y = pyproj.Transformer.from_crs(6675, 32653, always_xy=True).transform(0, 0)
    network = job(
        settlements=hamlets, assets=bridge, facilities=f"name,x,y\nH,{x},{y}\n", crs=32653
    )
    assert isolation(network) == {"Near": 0, "Far": 0.2}


def test_degrees_minutes_and_seconds(job):
    # The origin of the system is 36°N 137°10'E, and 39.9 seconds there are a kilometre.
    bridge = "id,latitude,longitude,p\nB1,36°00′00″N,137度10分39.9秒,0.8\n"
    assert isolation(job(assets=bridge)) == {"Near": 0, "Far": 0.2}


@pytest.mark.parametrize(
    "options",
    [
        {"road": {"p": 0.9}},
        {"p": 0.9},
        {"road": {"id": "R"}, "failure_rate": -math.log(0.9) / 4.0004},
    ],
)
def test_the_road_keeps_its_p_and_the_structure_its_own(job, options):
    network = job(settlements="name,x,y,population\nHalf,2000,0,1\nEnd,4000,0,1\n", **options)
    assert isolation(network) == {"Half": 1 - 0.8 * 0.9**0.5, "End": 1 - 0.8 * 0.9}


def test_tables_still_name_a_road_that_was_split(job, write):
    network = job(links=write("links.csv", "from,to,p,cost,upgraded_p\n2,1,0.5,8,0.9\n"))
    links = network.links
    pieces = [link for link, id_ in enumerate(links.ids) if id_.startswith("R/")]
    assert (links.p[pieces].prod(), links.cost[pieces].sum()) == pytest.approx((0.5, 8))
    upgraded = math.prod(float(links.columns["upgraded_p"][link]) for link in pieces)
    assert upgraded == pytest.approx(0.9)
    assert isolation(job(closed=write("closed.csv", "id\nR\n"))) == {"Near": 1, "Far": 1}
    assert isolation(job(closed=write("closed.csv", "id\nB1\n"))) == {"Near": 0, "Far": 1}
    storm = write("storm.csv", "scenario,probability,id,p\nstorm,1,R,0.5\n")
    found = relnet.reliability(job(scenarios=storm), between=(1, 2))
    assert found.reliability == pytest.approx(0.4)


def test_the_cuts_are_not_nodes_that_must_stay_connected(job):
    assets = "id,link,p\nB1,R,0.8\nB2,R,0.5\n"
    network = job(settlements="", facilities="", assets=assets)
    assert relnet.reliability(network).reliability == pytest.approx(0.4)
    assert len(relnet.isolation(network, sources=1).rows) == 2
    assert "is a guess" in job(assets=assets).warnings[0]


def test_a_structure_at_the_end_of_its_road(job):
    hamlets = "name,x,y,population\nBeyond,4100,0,1\n"
    assert isolation(job(assets="id,x,y,p\nB,4000,0,0.8\n", settlements=hamlets)) == {"Beyond": 0.2}


def test_structures_take_their_p_from_a_table(job, write):
    assets = "id,x,y,seismic class\nB1,1000,0,C\n"
    with pytest.raises(InputError, match="no probability for 1 structure: 'B1'"):
        relnet.isolation(job(assets=assets))
    table = write("table.csv", "Seismic_Class,p\nA,0.99\nC,0.7\n")
    assert isolation(job(assets=assets, p_table=table)) == {"Near": 0, "Far": 0.3}


def test_a_structure_with_the_id_of_a_road(job, write):
    assets = "id,x,y,p\n1,1000,0,0.8\n"
    network = job(road={"p": 1}, assets=assets, links=write("links.csv", "id,cost\n1,6\n"))
    links = network.links
    assert len(set(links.ids)) == len(links)
    assert links.asset[links.ids.index("1")]
    assert math.isnan(links.cost[links.ids.index("1")])
    assert "have the id of a road" in network.warnings[0]


def test_a_settlement_out_of_reach_is_reported_and_cut_off(job):
    hamlets = HAMLETS + "Island,3000,1500,7\n"
    network = job(settlements=hamlets)
    assert "row 4 ('Island') is 1.5 km from the nearest road" in network.warnings[0]
    assert isolation(network)["Island"] == 1
    assert isolation(job(settlements=hamlets, snap_distance="2km"))["Island"] == 0.2


def test_a_structure_far_from_any_road_is_reported(job):
    network = job(assets=BRIDGE + "B2,Lost,3000,400,0.5,1,1\n")
    assert "assets.csv, row 3 ('B2 Lost') is 400 m from the nearest road" in network.warnings[0]
    assert network.links.asset.sum() == 1


def test_settlements_may_share_a_name(job):
    network = job(settlements=HAMLETS.replace("Far", "Near"))
    assert len(relnet.isolation(network).rows) == 2
    assert "row 3 ('Near') has the same name as row 2" in network.warnings[0]


SWAPPED = "id,lon,lat,p\nB0,{0},{1},1\nB1,{1},{0},0.8\n".format(*degrees(1000, 0))


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"assets": SWAPPED}, r"row 3 \('B1'\): found lon = 35.99.*with the two swapped"),
        ({"assets": "id,x,y,p\nB1,0,3000,0.8\n"}, "columns={'asset_x': 'y', 'asset_y': 'x'}"),
        ({"assets": BRIDGE + "B1,Again,2000,0,0.5,1,1\n"}, "row 3, column 'id'.*row 2 is 'B1' too"),
        ({"assets": "id,link,p\nB1,RR,0.8\n"}, "row 2, column 'link'.*Did you mean 'R'"),
        ({"assets": "id,x,y,p\nB1,,,0.8\n"}, "row 2, column 'x'.*a location or a link"),
        ({"assets": "id,p\nB1,0.8\n"}, "needs longitude and latitude"),
        ({"settlements": HAMLETS + "Lost,5,5,\n"}, "row 4, column 'population': found nothing"),
        ({"settlements": "name,x,y\nA,5,5\n"}, "columns={'settlement_population': 'HEADER'}"),
        ({"facilities": "name,x,y\nH,900000,900000\n"}, r"row 2 \('H'\).*crs="),
    ],
)
def test_a_message_names_the_row(job, tables, message):
    with pytest.raises(InputError, match=message):
        job(**tables)


def test_other_headers_can_be_named(job):
    hamlets = HAMLETS.replace("population", "souls")
    for name in ("population", "settlement_population"):
        network = job(settlements=hamlets, columns={name: "souls"})
        assert relnet.isolation(network).expected_isolated == pytest.approx(6)


@pytest.mark.parametrize("seed", range(5))
def test_structures_act_as_a_factor_on_their_road_and_places_change_nothing(write, seed):
    random = np.random.default_rng(seed)
    plain = relnet.read("grid:3x3")
    ends = node_points(plain)[plain.links.ends]
    p = random.uniform(0.5, 1, 12)

    def somewhere(link):
        x, y = ends[link, 0] + random.choice([0, 0.25, 0.5, 1]) * (ends[link, 1] - ends[link, 0])
        return f"{x},{y}"

    def table(values):
        return write("p.csv", "id,p\n" + "".join(f"{n},{v}\n" for n, v in enumerate(values, 1)))

    on, factors = random.integers(12, size=15), random.uniform(0.7, 1, 15)
    rows = [f"B{n},{link + 1},{somewhere(link)},{factors[n]}\n" for n, link in enumerate(on)]
    hamlets = [f"S{n},1,{somewhere(link)}\n" for n, link in enumerate(random.integers(12, size=9))]
    network = relnet.read(
        plain,
        links=table(p),
        assets=write("a.csv", "id,link,x,y,p\n" + "".join(rows)),
        settlements=write("s.csv", "name,population,x,y\n" + "".join(hamlets)),
    )
    np.multiply.at(p, on, factors)
    expected = relnet.reliability(plain, links=table(p)).reliability
    assert relnet.reliability(network, between=range(1, 10)).reliability == pytest.approx(expected)
    assert network.links.length.sum() == pytest.approx(12)


def test_roads_without_lengths_are_measured_straight_beside_structures(write):
    network = relnet.read(
        write("roads.csv", "from,to\na,b\n"),
        nodes=write("nodes.csv", "id,x,y\na,0,0\nb,4000,0\n"),
        assets=write("assets.csv", BRIDGE),
        crs=6675,
        failure_rate=0.1,
    )
    assert network.links.p.prod() == pytest.approx(0.8 * math.exp(-0.4), rel=1e-4)


def test_degrees_under_the_headers_x_and_y(job):
    network = job(assets="id,x,y,p\nB1,{},{},0.8\n".format(*degrees(1000, 0)))
    assert isolation(network) == {"Near": 0, "Far": 0.2}
    assert "taken to be longitude and latitude" in network.warnings[0]


def saved(text, way, path):
    """The same table, as another program would save it."""
    rows = [line.split(",") for line in text.splitlines()]
    if way == "xlsx":
        with xlsxwriter.Workbook(path := f"{path}.xlsx", {"strings_to_numbers": True}) as book:
            sheet = book.add_worksheet()
            for at, row in enumerate(rows):
                sheet.write_row(at + 2, 1, row)
        return path
    text = {
        "decimal commas": text.replace(",", ";").replace(".", ","),
        "tabs": text.replace(",", "\t").replace("\n", "\r"),
        "spaces": text.replace(",", "  "),
        "titles": "一覧表\n\n" + text.replace("\n", "\r\n\r\n").replace(",", " , "),
        "capitals": ",".join(rows[0]).upper() + text[text.index("\n") :],
        "full width": text.translate({ord(str(n)): 0xFF10 + n for n in range(10)}),
    }.get(way, text)
    path.write_bytes(text.encode(way if way.startswith(("utf", "cp")) else "utf-8"))
    return path


WAYS = ["xlsx", "decimal commas", "tabs", "spaces", "titles", "capitals", "full width"]
WAYS += ["utf-8-sig", "utf-16", "cp932"]


@pytest.mark.parametrize("way", WAYS)
def test_every_table_however_it_was_saved(layer, tmp_path, way):
    tables = {
        "settlements": "name,x,y,population\n上流,990.5,40,10\n下流,4000,0,30\n",
        "facilities": "name,x,y,p\n病院,0,20,0.5\n",
        "assets": "id,x,y,耐震性能\nB1,1000.5,5,低い\n",
        "p_table": "耐震性能,p\n低い,80%\n",
        "links": "id,p\n2,0.25\n",
        "closed": "from,to\n1,4\n",
        "nodes": "id,name\n1,港町\n",
    }
    files = {name: saved(text, way, tmp_path / name) for name, text in tables.items()}
    lines = [[(0, 0), (2000, 0)], [(2000, 0), (4000, 0)], [(0, 0), (-500, 0)]]
    network = relnet.read(layer(*((line, {}) for line in lines)), default_p=1, **files)
    assert isolation(network) == {"上流": 0.5, "下流": 1 - 0.5 * 0.8 * 0.25}
    assert (network.nodes.names[0], network.links.closed.sum()) == ("港町", 1)


@pytest.mark.parametrize("way", WAYS)
def test_the_tables_of_single_commands_however_they_were_saved(tmp_path, way):
    def file(text):
        return saved(text, way, tmp_path / "table")

    road = {"id": "国道1号", "from": 1, "to": 2, "p": 0.5, "capacity": 10, "cost": 1, "grade": 1}
    limits = {"station": "輪島", "hourly_limit": 30.5}
    network, ends = relnet.Network.from_links([road | limits]), {"between": (1, 2)}
    scenarios = file("scenario,probability,id,p\n地震,50%,国道1号,0.1\n")
    assert relnet.reliability(network, scenarios=scenarios).reliability == pytest.approx(0.3)
    assert relnet.repair(network, damage=file("id,capacity\n国道1号,2.5\n"), **ends).max_flow == 2.5
    grades = file("grade,destroyed,halved\n1,0.0,100%\n")
    assert relnet.damage(network, grades=grades, samples=10, **ends).mean_flow == 5
    given = relnet.plan(network, budget=1, years=2, evaluate=file("id,year\n国道1号,2\n"))
    assert [each.by_year for each in given.alternatives if each.method == "given"] == [(0.5, 1)]
    # A time may have a space in it, and stands in the first column.
    if way not in ("spaces", "xlsx"):
        rainfall = file("time,輪島\n2023-07-01 01:00,30.5\n2024-07-01 01:00,30.4\n")
        assert relnet.rain(network, rainfall=rainfall, min_coverage=0).rows[0].closures == 1


def test_a_name_that_a_junction_has_too_means_the_settlement(job):
    network = job(road={"from": "Far", "to": "End", "p": 1})
    assert relnet.reliability(network, targets="Far").reliability == pytest.approx(0.8)
