"""Layers and places that once gave a wrong number in silence. All the files are made up."""

import json
import math
import shutil
import zipfile
from pathlib import Path

import pyproj
import pytest

import relnet
from relnet import InputError

FILES = Path(__file__).parent / "files"
BRIDGE = {"settlements": "places.csv", "facilities": "hospital.csv", "default_p": 1}
PLACES = {"settlements": "v.csv", "facilities": "f.csv"}


@pytest.fixture
def folder(monkeypatch):
    return lambda name: monkeypatch.chdir(FILES / name)


def codes(result):
    return [warning.code for warning in result.warnings]


def degrees(x, y):
    return pyproj.Transformer.from_crs(6675, 4326, always_xy=True).transform(x, y)


def test_a_bridge_carries_both_carriageways(folder, command):
    folder("dual-carriageway")
    found = relnet.isolation("roads.geojson", assets="bridges.csv", **BRIDGE)
    assert found.expected_isolated == pytest.approx(500)
    assert any("'B1' is on the links '2', '3'" in warning for warning in found.warnings)
    assert "B1 on links 2, 3" in command("info", "roads.geojson", "--assets", "bridges.csv")[1]


@pytest.mark.parametrize(
    ("link", "people"), [("2;3", 500), ("2 3", 500), ('"2, 3"', 500), ("2|3", 500), ("2", 0)]
)
def test_a_link_is_final_and_may_be_several(folder, write, link, people):
    folder("dual-carriageway")
    assets = write("a.csv", f"id,link,lon,lat,p\nB1,{link},135.015,35.00004,0.5\n")
    found = relnet.isolation("roads.geojson", assets=assets, **BRIDGE)
    assert found.expected_isolated == pytest.approx(people)
    assert "structures_on_several_lines" not in codes(found)


def test_such_a_bridge_is_one_thing_in_every_command(folder, write):
    folder("dual-carriageway")

    def read(**options):
        return relnet.read("roads.geojson", assets="bridges.csv", **BRIDGE, **options)

    assert relnet.info(read()).assets == 1
    assert [row.id for row in relnet.importance(read()).rows if row.p < 1] == ["B1"]
    values = write("values.csv", "id,p,cost,upgraded_p\nB1,0.6,7,0.9\n")
    plan = relnet.plan(read(links=values), budget=7, years=1)
    assert [(row.id, row.cost) for row in plan.rows] == [("B1", 7)]
    assert (plan.baseline, plan.expected_isolated) == pytest.approx((400, 100))
    given = write("plan.csv", "id,year\nB1,1\n")
    plan = relnet.plan(read(default_cost=3), budget=3, years=1, evaluate=given)
    assert [(each.cost, each.ids) for each in plan.alternatives][-1] == (3, (("B1",),))
    closed = read(closed=write("closed.csv", "id\nB1\n"))
    assert relnet.isolation(closed).expected_isolated == 1000
    assert [(row.name, row.gain) for row in relnet.repair(closed).rows] == [("Only bridge", 1000)]
    storm = write("storm.csv", "scenario,probability,id,p\nstorm,1,B1,0.1\n")
    assert relnet.isolation(read(scenarios=storm)).expected_isolated == pytest.approx(900)


@pytest.mark.parametrize(
    ("other", "more", "lines"),
    [
        (([(0, 12), (1000, 12)], {}), "", ["1", "2"]),
        (([(1000, 12), (0, 30), (0, 12)], {}), "", None),
        (([(0, 12), (1000, 12)], {"layer": 1}), "", None),
        (([(500, -50), (510, 50)], {}), "", None),
        (([(1000, 0), (2000, 0)], {}), "B2,995,0\n", None),
        (([(0, 12), (1000, 12)], {}), "B2,510,11\n", None),
        (([(0, 12), (1000, 12)], {}), "B2,900,11\n", ["1", "2"]),
    ],
    ids=["beside", "far", "above", "across", "next", "twin", "another"],
)
def test_which_lines_a_structure_covers(layer, write, other, more, lines):
    roads = layer(([(0, 0), (1000, 0)], {}), other)
    network = relnet.read(roads, assets=write("a.csv", f"id,x,y\nB1,500,-1\n{more}"))
    covered = network.understood.get("structures_on_several_lines", {})
    assert covered.get("B1") == lines
    assert lines or not covered


def test_a_place_above_a_tunnel_joins_the_lane(folder):
    folder("tunnel")
    found = relnet.isolation("roads.geojson", settlements="v.csv", facilities="h.csv")
    assert found.expected_isolated == pytest.approx(50)
    assert codes(found) == ["joined_elsewhere"]


@pytest.mark.parametrize(
    ("marks", "isolation"),
    [
        ({"bridge": "viaduct"}, 0.5),
        ({"highway": "motorway"}, 0.5),
        ({"fclass": "primary", "tunnel": "T"}, 0.5),
        ({"other_tags": '"tunnel"=>"yes"'}, 0.5),
        ({"N13_004": 3}, 0.5),
        ({"layer": "county roads"}, 0),
        ({"bridge": "yes", "osmid": "[1, 2]"}, 0),
    ],
)
def test_roads_that_cannot_be_entered(layer, write, marks, isolation):
    lane = [(0, 0), (0, 200), (1000, 200)]
    roads = layer(([(0, 0), (2000, 0)], {"p": 1, **marks}), (lane, {"p": 0.5}))
    places = write("v.csv", "name,x,y,population\nHill,1000,50,1\n")
    found = relnet.isolation(roads, settlements=places, sources=1)
    assert found.expected_isolated == pytest.approx(isolation)


def test_an_island_whose_only_road_is_its_bridge(layer, write):
    bridge = [(500, 0), (800, 0)], {"p": 0.5, "bridge": "yes"}
    roads = layer(([(0, 0), (500, 0)], {"p": 1}), bridge)
    places = write("v.csv", "name,x,y,population\nIsle,790,30,1\n")
    assert relnet.isolation(
        roads, settlements=places, sources=1
    ).expected_isolated == pytest.approx(0.5)


def test_nodes_that_a_layer_names(folder):
    folder("node-names")
    found = relnet.reliability("pipes.geojson", between=(1, 2))
    assert found.reliability == pytest.approx(0.5) or codes(found) == ["end_columns_unread"]
    columns = {"from": "start_node_name", "to": "end_node_name"}
    found = relnet.reliability("pipes.geojson", between=(1, 2), columns=columns)
    assert (found.reliability, found.warnings) == (pytest.approx(0.5), ())


def test_node_names_are_noticed_under_any_headers(layer):
    first, second = [(0, 0), (900, 0)], [(900, 0), (900, 900)]
    roads = layer((first, {"amont": 3, "aval": 1}), (second, {"amont": 1, "aval": 2}))
    assert "columns={'from': 'amont', 'to': 'aval'}" in relnet.read(roads).warnings[0]
    roads = layer((first, {"lanes": 2, "tier": 1}), (second, {"lanes": 2, "tier": 3}))
    assert relnet.read(roads).warnings == ()


def test_a_nodes_file_names_the_ends_that_it_lies_on(layer, write):
    roads = layer(([(0, 0), (900, 0)], {"p": 0.9}), ([(900, 0), (900, 900)], {"p": 0.5}))
    nodes = write("n.csv", "id,x,y\n3,0,0\n1,900,0\n2,900,900\n")
    found = relnet.reliability(roads, nodes=nodes, between=(1, 2))
    assert (found.reliability, found.warnings) == (pytest.approx(0.5), ())
    people = write("n.csv", "id,population\n1,5\n2,5\n3,5\n")
    assert codes(relnet.read(roads, nodes=people)) == ["node_ids_are_numbers"]


def test_a_row_number_is_not_taken_for_a_links_own_id_in_silence(layer, write):
    roads = layer(([(0, 0), (900, 0)], {"seg_id": 2}), ([(900, 0), (900, 900)], {"seg_id": 1}))
    closed = write("closed.csv", "id\n1\n")
    assert "columns={'id': 'seg_id'}" in relnet.read(roads, closed=closed).warnings[0]
    network = relnet.read(roads, closed=closed, columns={"id": "seg_id"})
    assert (network.links.closed.tolist(), network.warnings) == ([False, True], ())


def test_two_routes_along_one_road(folder):
    folder("shared-stretch")
    options = {"failure_rate": 0.1, "join": "touching", "between": ("@135,35", "@135.01,35")}
    found = relnet.reliability("routes.geojson", **options)
    assert found.reliability == pytest.approx(0.9128, abs=5e-5)
    assert "stretches_merged" in codes(found)
    apart = relnet.reliability("routes.geojson", rows="links", **options)
    assert apart.reliability == pytest.approx(0.9924, abs=5e-5)
    assert "stretches_shared" in codes(relnet.read("routes.geojson"))


def test_scenarios_follow_the_links_that_joining_splits(layer, write):
    roads = layer(([(0, 0), (1000, 0)], {"id": "A"}), ([(400, 0), (400, 500)], {"id": "B"}))
    storm = write("storm.csv", "scenario,probability,id,p\nstorm,1,A,0.45\n")
    network = relnet.read(roads, p=0.9, scenarios=storm)
    assert relnet.reliability(network, join="touching").reliability == pytest.approx(0.405)


def test_a_river_and_a_proposal_are_no_roads(folder):
    folder("not-a-road")
    found = relnet.reliability("osm_lines.geojson", p=0.9)
    assert (found.reliability, codes(found)) == (pytest.approx(0.9), ["not_roads"])
    found = relnet.reliability("osm_lines.geojson", p=0.9, columns={"highway": ""})
    assert (found.reliability, found.warnings) == (pytest.approx(0.999), ())


@pytest.mark.parametrize(
    ("road", "other", "links"),
    [
        ({"highway": "primary"}, {"aerialway": "cable_car"}, 1),
        ({"highway": "primary"}, {"other_tags": '"route"=>"ferry"'}, 1),
        ({"highway": "primary"}, {"highway": "['steps', 'service']"}, 1),
        ({"highway": "primary"}, {"highway": "service", "access": "no"}, 1),
        ({"highway": "primary"}, {"highway": "service", "access": "no", "motorcar": "yes"}, 2),
        ({"highway": "primary"}, {"highway": "track", "railway": "abandoned"}, 2),
        ({"fclass": "primary"}, {"fclass": "footway"}, 1),
        ({"subtype": "road"}, {"subtype": "rail"}, 1),
        ({"N13_002": 1}, {"N13_002": 4}, 1),
        ({"railway": "rail"}, {"railway": "tram"}, 2),
        ({"highway": "US 101"}, {"route": "12"}, 2),
    ],
)
def test_what_is_a_road(layer, road, other, links):
    network = relnet.read(layer(([(0, 0), (9, 9)], other), ([(9, 9), (9, 900)], road)))
    assert (len(network.links), network.nodes.ids[-1]) == (links, "3")
    assert codes(network).count("not_roads") == 2 - links


def test_direction_and_level_as_openstreetmap_has_them(folder):
    folder("direction")
    found = relnet.reliability("roundabout.geojson", p=0.9, one_way=True, sources=1, targets=2)
    assert (found.reliability, found.warnings) == (pytest.approx(0.9), ())
    assert relnet.reliability("other_tags.geojson", p=0.9, join="crossing").reliability == 0
    assert relnet.read("other_tags.geojson").links.oneway.tolist() == [False, True]


def test_categories_that_differ_in_case_or_a_stop(folder, write):
    folder("categories")
    found = relnet.isolation("roads.geojson", **PLACES)
    assert [(each.category, each.expected_isolated) for each in found.categories] == [
        ("Hospital", pytest.approx(25))
    ]
    kinds = ["Fire stn.", "fire  STN", "Tier 1.5", "Tier 15"]
    rows = "".join(f"F{n},{kind},135,35\n" for n, kind in enumerate(kinds))
    network = relnet.read("roads.geojson", facilities=write("f.csv", f"name,type,lon,lat\n{rows}"))
    assert network.nodes.category[-4:] == ("Fire stn.", "Fire stn.", "Tier 1.5", "Tier 15")


def test_the_code_pages_of_shapefiles(folder):
    folder("shapefile")
    found = relnet.reliability("ow_65001.shp", default_p=0.99, between=(1, 3))
    assert found.reliability == pytest.approx(0.25)
    assert relnet.read("cpg0_SJIS.shp").links.names == ("国道①号", "髙山～線")
    assert relnet.read("ldid_pl.shp").links.names[0] == "Łódzka"
    assert relnet.read("cut1.shp").links.oneway.all()
    assert len(relnet.read("noto.zip").links) == len(relnet.read("noto.zip#能登").links) > 0


@pytest.mark.parametrize(
    ("name", "cpg"),
    [
        *(("cpg0_SJIS", cpg) for cpg in ("932", "Shift_JIS\r\n", "ANSI 932", "System", "")),
        *(("ldid_pl", cpg) for cpg in ("1250", "ANSI 1250", "88592", "windows-1250", "")),
        *(("cut1", cpg) for cpg in ("65001", "\ufeffutf8", "")),
    ],
)
def test_other_spellings_of_a_code_page(tmp_path, name, cpg):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for part in ("shp", "shx", "dbf"):
            archive.write(FILES / "shapefile" / f"{name}.{part}", f"in/A.{part.upper()}")
        archive.writestr("in/A.CPG", cpg)
    found, plain = relnet.read(tmp_path / "a.zip"), relnet.read(FILES / "shapefile" / f"{name}.shp")
    assert (found.links.names[0], found.links.oneway[0]) == (plain.links.names[0], name == "cut1")


def test_an_exclamation_mark_in_a_folders_name(tmp_path):
    folder = shutil.copytree(FILES / "shapefile", tmp_path / "new!")
    assert len(relnet.read(folder / "noto.zip").links) > 0
    relnet.importance(folder / "ow_65001.shp", out=folder / "o;1.gpkg")
    assert relnet.read(folder / "o;1.gpkg").links.p.tolist() == [0.5, 0.5]


def test_x_is_the_northing_in_japans_plane_systems(folder, tmp_path):
    folder("axes")
    options = {"nodes": "n.csv", "crs": "EPSG:6675"}
    relnet.importance("l.csv", between=("A", "B"), out=tmp_path / "xy.geojson", **options)
    (feature,) = json.loads((tmp_path / "xy.geojson").read_text(encoding="utf-8"))["features"]
    assert feature["geometry"]["coordinates"][0] == pytest.approx([136.94, 37.35], abs=0.005)
    network = relnet.read("l.csv", columns={"node_x": "X座標", "node_y": "Y座標"}, **options)
    assert (network.nodes.x[0], network.warnings) == (150000, ())


@pytest.mark.parametrize("cells", ["150000,-19500", "-19500,150000"])
def test_the_map_shows_which_axis_of_a_place_is_which(layer, write, cells):
    roads = layer(([(-20000, 150000), (-19000, 150000)], {}))
    network = relnet.read(roads, facilities=write("f.csv", f"名称,X座標,Y座標\n病院,{cells}\n"))
    assert (network.nodes.x[-1], network.warnings) == (-19500, ())


def test_a_layer_that_states_the_wrong_system(layer, write):
    roads = layer(([(0, 0), (1000, 0)], {}), crs="EPSG:3857")
    places = write("f.csv", "name,lon,lat\nH,{},{}\n".format(*degrees(500, 5)))
    with pytest.raises(InputError, match=r"^\S*roads.geojson says it is in EPSG:3857.*crs="):
        relnet.read(roads, facilities=places)
    for options in ({}, {"facilities": places}):
        network = relnet.read(roads, crs=6675, **options)
        assert (network.crs, codes(network)) == ("EPSG:6675", ["crs_overruled"])
        assert math.fsum(network.links.length) == pytest.approx(1000.1, abs=0.01)


def test_points_that_state_the_wrong_system(layer):
    roads = layer(([(0, 0), (1000, 0)], {}))
    places = layer(((500, 5), {"name": "H"}), name="f.geojson", crs="EPSG:6677")
    with pytest.raises(InputError, match=r"f.geojson.*EPSG:6677.*crs= overrules"):
        relnet.read(roads, facilities=places)
    assert relnet.read(roads, facilities=places, crs=6675).nodes.x[-1] == 500


def test_joining_is_not_advised_for_a_graph_without_lines(write, command):
    places = [(0, 0), (100, 0), (50, 0), (50, 50)]
    nodes = "".join(f"node [ id {n} x {x} y {y} ]\n" for n, (x, y) in enumerate(places))
    edges = "edge [ source 0 target 1 ] edge [ source 2 target 3 ] edge [ source 3 target 4 ]"
    status, output, errors = command(
        "info", write("a.gml", f"graph [ {nodes} node [ id 4 ] {edges} ]")
    )
    assert (status, "--join" in output + errors) == (0, False)


def test_a_layer_with_several_pairs_of_end_columns(layer):
    names = {"u": "a", "v": "b", "from_id": 7, "to_id": 8}
    assert relnet.read(layer(([(0, 0), (900, 0)], names))).nodes.ids == ("a", "b")


def test_a_bridge_on_two_lines_is_damaged_as_one(layer, write):
    values = {"capacity": 5, "p": 1}
    beside = [(0, 0), (10, 8), (990, 8), (1000, 0)]
    roads = layer(([(0, 0), (1000, 0)], {**values, "grade": 0}), (beside, {**values, "grade": 0}))
    network = relnet.read(roads, assets=write("a.csv", "id,x,y,p\nB1,500,0,0.5\n"))
    lost = write("lost.csv", "id,damage\nB1,destroyed\n")
    assert relnet.repair(network, damage=lost, between=(1, 2)).max_flow == 0
