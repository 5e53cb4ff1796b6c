"""`--where`. Every table is made up."""

import json
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import relnet
from relnet import InputError

ROADS = """from,to,p,class,width,facility_type
a,b,0.9,main,7.5,x
b,c,0.8,Main,5,y
c,d,oops,track,2,x
a,c,0.70,lane,,y
"""


@pytest.fixture
def roads(write):
    return write("roads.csv", ROADS)


@pytest.mark.parametrize(
    ("where", "ids"),
    [
        ("class=main", "12"),
        ("class=main, lane", "124"),
        ("CLASS!=track", "124"),
        ("class!=track,main", "4"),
        ("width=5..", "12"),
        ("width=3..5,7.50", "12"),
        ("width=", "4"),
        ("p=0.7", "4"),
        (["class!=track", "width!=..5"], "14"),
        ({"class": ["main", "lane"], "width": 5.0}, "2"),
        ({"class!": "track", "width": "6.."}, "1"),
        ("facility_type=y", "24"),
    ],
)
def test_rows_are_chosen_before_they_are_checked_and_keep_their_ids(roads, where, ids):
    network = relnet.read(roads, where=where)
    assert "".join(network.links.ids) == ids
    assert not network.warnings


def test_the_command_repeats_it_for_and(roads, command):
    line = ["--where", "class!=track", "--where", "width=5..", "--json"]
    _, out, _ = command("reliability", roads, *line)
    assert json.loads(out)["reliability"] == pytest.approx(0.9 * 0.8)


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("class=track", "row 4, column 'p': found 'oops'"),
        ("clas=main", "no column 'clas'.*Did you mean 'class'"),
        ("class=mian", "keeps nothing.*'main', 'Main', 'track', 'lane'. Did you mean"),
        (["class=main", "width=..2"], "among the 2 rows left by where='class=main' are '7.5', '5'"),
        ("width>=5", "expected COLUMN=A,B"),
        ("main", "expected COLUMN=A,B"),
        (5, "expected COLUMN=A,B"),
        ("width=5..2", "from the lower"),
    ],
)
def test_a_wrong_condition_names_its_cause(roads, where, message):
    with pytest.raises(InputError, match=message):
        relnet.read(roads, where=where)


@pytest.mark.parametrize(
    ("where", "words"),
    [
        ("from=a,b", None),
        ("class!=river", "has no effect: no row has 'river'"),
        ("facility_type=x,y", "has no effect: every row meets it"),
        ("asset_kind=bridge", "has no effect: no table with that prefix"),
        ("class=main,lnae", "no row has 'lnae'"),
        ("p=0.75..", "no numbers.*'oops'"),
    ],
)
def test_a_doubtful_condition_says_so(roads, where, words):
    warnings = relnet.read(roads, where=["class!=track", where]).warnings
    assert len(warnings) == bool(words)
    assert all(re.search(words, each) for each in warnings)


def test_a_layer_keeps_its_numbers_and_each_side_file_has_its_prefix(write, layer):
    lines = [([[x / 100, 0], [(x + 1) / 100, 0]], {"tier": x % 3}) for x in range(3)]
    roads = layer(*lines, crs=None)
    sites = layer(
        ([0.011, 0], {"name": "A", "type": "hospital"}),
        ([0.02, 0], {"name": "", "type": "shop"}),
        name="sites.geojson",
        crs=None,
    )
    network = relnet.read(
        roads,
        facilities=sites,
        settlements=write("homes.csv", "name,lon,lat,people\nS,0.02,0,3\nT,0.03,0,80\n"),
        assets=write("spans.csv", "id,link,p,year\nB1,1,x,1960\nB2,2,0.5,1990\n"),
        links=write("p.csv", "id,p,case\n3,0.1,wet\n3,0.9,dry\n"),
        where=[
            *("tier=1..", "facility_category=hospital", "settlement_population=10.."),
            *("asset_year=1980..", "links_case=dry"),
        ],
    )
    ids = np.array(network.nodes.ids)[np.not_equal(network.nodes.role, "waypoint")]
    assert ids.tolist() == ["2", "3", "4", "T", "A"]
    links = network.links
    assert links.p[[links.positions["B2"], links.positions["3"]]].tolist() == [0.5, 0.9]
    assert "B1" not in links.ids
    with pytest.raises(InputError, match="Did you mean 'facility_category'"):
        relnet.read(roads, facilities=sites, where="facility_categry=shop")


def test_nodes_and_a_p_table(write):
    network = relnet.read(
        write("bare.csv", "from,to,class\na,b,main\n"),
        nodes=write("nodes.csv", "id,population,year\na,1,2015\na,2,2020\nb,3,2020\n"),
        p_table=write("p.csv", "class,p,case\nmain,0.5,wet\nmain,0.9,dry\n"),
        where={"node_year": 2020, "p_table_case": "wet"},
    )
    assert (*network.nodes.population, *network.links.p) == (2, 3, 0.5)


def test_a_graph_loses_the_nodes_of_the_links_that_go(tmp_path):
    graph = nx.Graph([("a", "b", {"kind": "x", "p": 0.9}), ("b", "c", {"kind": "y", "p": 0.8})])
    nx.write_graphml(graph, tmp_path / "g.graphml")
    frame = nx.to_pandas_edgelist(graph)
    for source in (graph, tmp_path / "g.graphml", frame, relnet.read(graph).to_networkx()):
        assert relnet.reliability(source, where="kind=y").reliability == pytest.approx(0.8)


def test_what_has_no_rows_to_choose_says_so():
    with pytest.raises(InputError, match="has no columns"):
        relnet.read("grid:2x2", where="id=1")
    with pytest.raises(InputError, match="give it to read"):
        relnet.read(relnet.read("grid:2x2"), where="id=1")


def test_other_formats(data):
    assert len(relnet.read(data / "epanet" / "Net1.inp", where="type=pipe").links) == 12
    assert relnet.read("example:bridge", where="id=1..3").links.ids == ("1", "2", "3")
    lima = data / "gmns" / "lima"
    arcs = pd.read_csv(lima / "link.csv").query("lanes >= 2")
    assert len(relnet.read(lima, where="lanes=2..", rows="links").links) == len(arcs)
