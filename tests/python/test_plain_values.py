"""A plain value gives what the file that it stands for gives."""

import geopandas as gpd
import networkx as nx
import numpy as np
import osmnx as ox
import pandas as pd
import pytest
from shapely import LineString, Point, box

import relnet
from relnet import InputError
from relnet.api.plain_values import _LAYOUTS
from relnet.api.signature import options_of, takes_network

PENINSULA = "example:peninsula"
SPUR = (103, 10**12, 0)


def closed_in(network):
    return [id_ for id_, out in zip(network.links.ids, network.links.closed, strict=True) if out]


def figures(result):
    """The clock decides the settings, and warnings name the source."""
    aside = ("seconds", "settings", "warnings")
    return {name: value for name, value in result.to_dict().items() if name not in aside}


@pytest.fixture
def roads():
    lines = [LineString([(0, 0), (900, 0)]), LineString([(900, 0), (900, 500)])]
    values = {"id": ["A", "B"], "from": [1, 2], "to": [2, 3], "kind": ["main", "lane"]}
    return gpd.GeoDataFrame({**values, "capacity": 10, "cost": 1}, geometry=lines, crs=6675)


def test_every_option_that_takes_a_table_takes_plain_values():
    functions = filter(takes_network, (getattr(relnet, name) for name in relnet.__all__))
    options = (option for each in functions for option in options_of(each).values())
    tables = {each.name for each in options if "Frame" in str(each.types) and not each.positional}
    assert tables - _LAYOUTS.keys() == {"rainfall"}


@pytest.mark.parametrize(
    "closed",
    [
        *(
            ["R07"],
            "R07",
            ("R07",),
            {"R07"},
            np.array(["R07"]),
            pd.Index(["R07"]),
            pd.Series(["R07"]),
        ),
        *({"R07": True, "R08": False}, pd.Series({"R07": True, "R08": False}), [{"id": "R07"}]),
    ],
)
def test_closed_links(closed):
    assert closed_in(relnet.read(PENINSULA, closed=closed)) == ["R07"]


def test_a_list_or_a_dict_may_be_empty():
    assert relnet.read(PENINSULA, p={}).links.p.tolist() == relnet.read(PENINSULA).links.p.tolist()
    assert closed_in(relnet.read(PENINSULA, closed=[])) == []


def test_each_edge_names_its_own_street(streets):
    edges = ox.graph_to_gdfs(streets, nodes=False)
    for edge in edges.index:
        for closed in ([edge], edge, edges.loc[[edge]], edges.index[edges.index == edge]):
            links = relnet.read(streets, closed=closed).links
            assert links.length[links.closed].tolist() == [edges["length"][edge]]
            assert [links.columns["osmid"][links.closed.argmax()]] == [str(edges.osmid[edge])]


def test_an_edge_of_an_undirected_graph_may_be_turned():
    assert closed_in(relnet.read(nx.path_graph(4), closed=[(2, 1)])) == ["2"]
    assert closed_in(relnet.read(nx.path_graph(4), closed=np.array([[2, 1]]))) == ["2"]
    assert closed_in(relnet.read(nx.grid_2d_graph(1, 3), closed=[((0, 2), (0, 1))])) == ["2"]


def test_a_structure_is_not_taken_for_the_road_of_its_number(streets):
    network = relnet.read(streets, assets=[{"id": 1, "link": SPUR}], closed=[(101, 102, 0)])
    assert closed_in(network) == ["1/1"]
    assert network.links.length[network.links.positions["1/1"]] == 820


def test_p_by_edge(streets):
    edges = ox.graph_to_gdfs(streets, nodes=False)
    p = 1 - edges["length"] / 10_000
    for options in ({"p": p}, {"p": p.to_dict()}, {"links": p.rename("p")}, {"links": {"p": p}}):
        links = relnet.read(streets, **options).links
        assert links.p.tolist() == pytest.approx((1 - links.length / 10_000).tolist())
    assert len(relnet.read(streets, p=p, where="length=..1000").links) == 4
    result = relnet.reliability(streets, between=(101, 10**12), p={SPUR: 0.25}, default_p=1)
    assert result.reliability == 0.25


def test_a_split_road_keeps_its_p(roads):
    network = relnet.read(roads, p={"A": 0.81, "B": 1}, facilities=Point(450, 5))
    assert network.links.p[:2].tolist() == pytest.approx([0.9, 0.9])


def test_in_a_frame_without_ids_a_number_is_a_label_and_a_text_an_id():
    frame = pd.DataFrame({"from": [1, 1, 2], "to": [2, 2, 3], "chance": [0.7, 0.8, 0.9]})
    assert relnet.read(frame, p=frame.chance[::-1]).links.p.tolist() == [0.7, 0.8, 0.9]
    assert closed_in(relnet.read(frame, closed=[1])) == ["2"]
    assert closed_in(relnet.read(frame, closed=["1"])) == ["1"]
    assert closed_in(relnet.read(frame, closed=pd.DataFrame({"id": [1]}))) == ["1"]
    with pytest.raises(InputError, match="found 'label 3', expected a link"):
        relnet.read(frame, closed=[3])
    with pytest.raises(InputError, match="the id or the label of several"):
        relnet.read(frame.set_axis(["3", "2", "1"]), closed=["1"])


def test_a_list_is_still_a_curve_in_compare():
    def answers(source, p):
        return [run.reliability for run in relnet.compare(source, p=p, methods="exact").rows]

    assert answers("grid:1x3", [0.5, 1]) == answers("grid:1x3", pd.Series([0.5, 1])) == [0.25, 1]
    assert answers("grid:1x3", {1: 0.5, 2: 1}) == [0.5]
    assert answers(pd.DataFrame({"from": [1, 2], "to": [2, 3]}), pd.Series([0.5, 1])) == [0.5]


@pytest.mark.parametrize(
    ("command", "option", "value", "text"),
    [
        ("isolation", "nodes", {2: 5, 3: 7}, "id,population\n2,5\n3,7"),
        ("isolation", "nodes", pd.Series({2: 0.5}, name="p"), "id,p\n2,0.5"),
        ("isolation", "nodes", {3: {"name": "Cape"}}, "id,name\n3,Cape"),
        ("isolation", "nodes", pd.DataFrame({"pop": [7]}, index=[3]), "id,pop\n3,7"),
        ("isolation", "links", {"A": {"p": 0.5}}, "id,p\nA,0.5"),
        ("isolation", "links", {"id": ["A"], "p": [0.5]}, "id,p\nA,0.5"),
        ("isolation", "p_table", {"kind": {"lane": 0.5}}, "kind,p\nlane,0.5"),
        ("isolation", "p_table", pd.Series({"lane": 0.5}).rename_axis("kind"), "kind,p\nlane,0.5"),
        (
            "isolation",
            "scenarios",
            [{"scenario": "s", "probability": 0.1, "id": "B", "p": 0}],
            "scenario,probability,id,p\ns,0.1,B,0",
        ),
        (
            "isolation",
            "settlements",
            [{"name": "V", "population": 9, "geometry": Point(900, 90)}],
            "name,population,x,y\nV,9,900,90",
        ),
        ("isolation", "assets", {"b": Point(70, 0)}, "id,x,y\nb,70,0"),
        ("isolation", "facilities", {"H": (70, 0)}, "name,x,y\nH,70,0"),
        ("isolation", "add", [(3, 1, 0.5)], "from,to,p\n3,1,0.5"),
        ("repair", "damage", {"A": "halved", "B": 2}, "id,capacity\nA,halved\nB,2"),
        ("plan", "evaluate", {"B": 1}, "id,year\nB,1"),
        (
            "damage",
            "grades",
            {2: {"destroyed": 0.2, "halved": 0}},
            "grade,destroyed,halved\n2,0.2,0",
        ),
    ],
)
def test_a_plain_value_is_its_file(roads, write, command, option, value, text):
    options = {
        "isolation": {"sources": 1, "default_p": 0.9},
        "repair": {"between": (1, 3)},
        "plan": {"budget": 1, "years": 1, "p": 0.9},
        "damage": {"between": (1, 3), "grade": 2},
    }[command]
    plain, file = (
        getattr(relnet, command)(roads, **options, **{option: each})
        for each in (value, write("added.csv", text))
    )
    assert figures(plain) == figures(file)


def test_a_network_may_be_a_list():
    assert (
        relnet.reliability([("a", "b", 0.5), {"from": "b", "to": "c", "p": 0.5}]).reliability
        == 0.25
    )
    assert relnet.reliability([LineString([(0, 0), (1, 0)])], p=0.5).reliability == 0.5


def test_shapes_as_a_hazard_and_as_districts(roads):
    area = box(800, 100, 1000, 600)
    options = {"sources": 1, "hazard": area, "fragility": {"median": 1, "beta": 0.5}}
    result = relnet.isolation(roads, districts={"north": area}, **options)
    assert (result.districts[0].name, result.districts[0].expected_isolated) == ("north", 0.5)


def test_a_point_is_its_nearest_junction_in_any_system(roads):
    near = gpd.GeoSeries([Point(890, 490)], crs=roads.crs)
    for place in (near[0], [near[0]], near, near.to_crs(4326), gpd.GeoDataFrame(geometry=near)):
        assert relnet.isolation(roads, sources=place, p=0.9).sources == ("3",)
    result = relnet.isolation(roads, facilities=near.to_crs(4326).set_axis(["Clinic"]), p=0.9)
    assert result.sources == ("Clinic",)


def test_rain_in_a_frame(write):
    times = pd.date_range("2020-06-01 01:00", periods=720, freq="h")
    rain = pd.Series(np.where(np.arange(720) == 99, 50.0, 0), times, name="Cape")
    links = [{"from": 1, "to": 2, "station": "Cape", "hourly_limit": 40}]
    file = relnet.rain(links, rainfall=write("rain.csv", rain.rename_axis("time").to_csv()))
    assert file.rows[0].closures == 1
    for each in (rain, rain.to_frame(), rain.rename_axis("time").reset_index(), {"Cape": rain}):
        assert relnet.rain(links, rainfall=each).rows == file.rows


def test_a_report_prints_a_command_for_them(streets, tmp_path):
    options = {"p": {SPUR: 0.5}, "default_p": 0.9, "closed": [(101, 102, 1)]}
    result = relnet.report(streets, sources=Point(1.5, 42.5), **options, out=tmp_path / "a.html")
    assert result.command == (
        "relnet report NETWORK --from @1.5,42.5 --links FILE --default-p 0.9 --closed FILE "
        "--lang en"
    )
    assert "<span>--links</span>" in (tmp_path / "a.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"p": {(101, 102, 7): 0.5}}, r"found '\(101, 102, 7\)', expected a link of graph.$"),
        ({"closed": [(104, 103, 0)]}, "expected a link of graph"),
        ({"closed": [(101, 102)]}, "the links '1', '2' join these nodes"),
        ({"p": {SPUR: 0.5, (10**12, 103, 0): 0.6}}, "the same as in row 1"),
        ({"p": {SPUR: 50}}, "argument 'p', row 1, column 'p': found '50', expected a probability"),
        ({"p": pd.Series([0.5] * 6)}, "found '0', expected a link"),
        ({"closed": [True, False]}, "closed: found .* a list of link ids"),
        ({"nodes": {101: 0.5}}, "populations or probabilities"),
        ({"links": pd.Series({SPUR: 0.5})}, "a named Series"),
        ({"links": {"id": [1, 2], "p": [0.5]}}, "columns of 1 and of 2 values"),
        ({"facilities": 5}, "facilities: found '5', expected the name of a file"),
        ({"sources": box(0, 0, 1, 1)}, "expected a point"),
    ],
)
def test_a_wrong_value_is_refused(streets, options, message):
    with pytest.raises(InputError, match=message):
        relnet.isolation(streets, **{"sources": 101, "default_p": 0.9, **options})
