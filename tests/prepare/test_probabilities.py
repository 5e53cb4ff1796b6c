"""--links, --p-table and --failure-rate, and terminals given as coordinates."""

import math

import pytest

import relnet
from relnet import InputError
from relnet.geo.units import in_link_units
from relnet.prepare.probabilities import never_failing

ROADS = """id,from,to,length_km,class,shaking,p
A,a,b,2,trunk,5.5,
B,b,c,3,local,6.0,0.5
C,c,d,5,Local,6.4,
D,d,e,10,track,,
"""


@pytest.fixture
def roads(write):
    return write("roads.csv", ROADS)


def test_a_length_too_large_to_convert_is_refused(roads, write):
    with pytest.raises(relnet.InputError, match="row 2, column 'length_mi': found '1e308'"):
        relnet.read(roads, links=write("links.csv", "id,length_mi\nA,1e308\n"))


def test_the_most_particular_source_wins(roads, write):
    options = {
        "links": write("links.csv", "id,p\nA,0.7\n"),
        "p_table": write("table.csv", "class,p\ntrunk,0.1\nlocal,0.2\n"),
        "failure_rate": 0.01,
        "default_p": 0.3,
    }
    links = relnet.read(roads, **options).links
    assert links.p.tolist() == [0.7, 0.5, 0.2, pytest.approx(math.exp(-0.1))]
    assert links.p_source == ("--links", "file", "--p-table", "--failure-rate")
    assert relnet.read(roads, p=0.9, **options).links.p_source == ("-p",) * 4


def test_links_by_end_nodes_report_what_did_not_match(roads, write):
    table = write("links.csv", "from,to,p,cost,owner\nc,b,0.6,4,city\na,z,0.1,1,\n")
    network = relnet.read(roads, links=table)
    links = network.links
    assert (links.p[1], links.cost[1], links.columns["owner"]) == (0.6, 4, ("", "city", "", ""))
    assert "1 row that no link matches, from row 3: 'a - z'" in network.warnings[0]
    assert "no row for 3 links: 'A', 'C', 'D'" in network.warnings[1]


def test_each_direction_may_have_its_capacity(roads, write):
    table = write("links.csv", "from,to,capacity,p\na,b,5,0.9\nb,a,7,0.9\nc,b,3,\n")
    links = relnet.read(roads, links=table).links
    assert (*links.capacity_forward[:2], *links.capacity_backward[:2]) == (5, 3, 7, 3)


@pytest.mark.parametrize(
    ("option", "table", "message"),
    [
        ("links", "id,p\nX,0.5\n", "names none of the links"),
        ("links", "from,to,p\na,b,0.5\nb,a,0.6\n", "row 3, column 'p'.*same as in row 2"),
        ("links", "id,from,to,p\nA,c,d,0.5\n", "row 2, column 'id'"),
        ("links", "id,length\nA,2000\n", "don't look like km"),
        (
            "scenarios",
            "scenario,probability,id,p_fail\ns,1,A,1e-20\ns,1,A,1e-19\n",
            "row 3.*same as in row 2",
        ),
        ("p_table", "colour,p\nred,0.5\n", "no column to look links up by.*'class'"),
        ("p_table", "class,age,p\ntrunk,1,0.5\ntrunk,2,0.6\n", "rows 2 and 3.*no column 'age'"),
        ("p_table", "class,p\ntrunk,\n", "row 2, column 'p': found nothing"),
    ],
)
def test_bad_tables(roads, write, option, table, message):
    with pytest.raises(InputError, match=message):
        relnet.read(roads, **{option: write("table.csv", table)})


def test_p_table_with_ranges_wildcards_and_rates(roads, write):
    table = "class,shaking,p,failure_rate\n*,..6,0.99,\n*,6..,0.9,\nlocal,6..,,0.1\n"
    network = relnet.read(roads, p_table=write("table.csv", table))
    assert network.links.p[:3] == pytest.approx([0.99, 0.5, math.exp(-0.5)])
    assert "no row for 1 link, whose class / shaking is 'track / '" in network.warnings[0]


def test_a_merged_osmnx_road_takes_the_worst_of_its_classes(write):
    roads = write("roads.csv", "from,to,highway\na,b,\"['primary', 'track']\"\n")
    table = write("table.csv", "highway,p\nprimary,0.9\ntrack,0.6\n*,0.8\n")
    assert relnet.read(roads, p_table=table).links.p.tolist() == [0.6]


def test_a_failure_rate_asks_for_the_unit(write):
    roads = write("roads.csv", "from,to,length\na,b,1\n")
    with pytest.raises(InputError, match="length_unit="):
        relnet.read(roads, failure_rate=0.1)
    network = relnet.read(roads, failure_rate=1e-20, length_unit="miles")
    assert network.links.q[0] == pytest.approx(1.609344e-20, rel=1e-12, abs=0)
    assert in_link_units(network, "--max-distance", "16.09344 KM") == pytest.approx(10)
    with pytest.raises(InputError, match="needs lengths"):
        relnet.read("example:bridge", failure_rate=0.1)
    with pytest.raises(InputError, match="failure_rate: found '-1'"):
        relnet.read(roads, failure_rate=-1)


def test_the_share_that_is_assumed_never_to_fail(roads):
    network = relnet.read(roads, default_p=1)
    assert never_failing(network).share == 17 / 20
    assert network.warnings == ("3 of 4 roads (85 % by length) are assumed never to fail.",)


@pytest.mark.parametrize("place", ["135.2712,37.5994", "@37.5994, 135.2712", (135.2712, 37.5994)])
def test_a_terminal_by_its_coordinate(place):
    found = relnet.reliability("example:peninsula", between=[place, "Misaki"])
    assert found.question.startswith("Minato and")
    assert found.warnings[0].endswith("is taken as the node Minato, 111 m away.")


def test_coordinates_on_the_command_line(command, write):
    nodes = write("nodes.csv", "id,lon,lat\n1,-122.2,37.8\n2,-122.1,37.8\n")
    line = ("reliability", "grid:1x2", "-p", 0.9, "--nodes", nodes, "--between", "-122.2,37.8")
    status, _, errors = command(*line, "@-122.1,37.801")
    assert (status, errors.count("is taken as the node")) == (0, 2)
    status, _, errors = command(*line, "10,10")
    assert (status, "is off the map" in errors) == (2, True)


def test_a_column_that_may_hold_p_is_not_passed_over_in_silence(roads, write):
    network = relnet.read(roads, links=write("a.csv", "id,probability\nA,0.1\n"), default_p=0.9)
    assert "although the column 'probability' has values" in network.warnings[-1]


def test_a_table_with_ids_of_its_own_is_joined_by_end_nodes(roads, write):
    assert relnet.read(roads, links=write("a.csv", "id,from,to,p\nX1,a,b,0.1\n")).links.p[0] == 0.1


def test_nodes_with_latitude_and_longitude_swapped(roads, write):
    with pytest.raises(InputError, match=r"row 3, column 'lat': found '137'.*swapped"):
        relnet.read(roads, nodes=write("a.csv", "id,lon,lat\na,137,36\nb,36,137\n"))


def test_a_closed_link_above_the_header_is_not_skipped_in_silence(roads, write):
    network = relnet.read(roads, closed=write("a.csv", "a,b\nfrom,to\nb,c\n"))
    assert "row 1 and any others above it were skipped" in network.warnings[0]


@pytest.mark.filterwarnings("error")
def test_damage_to_a_link_without_a_limit(write):
    roads = write("roads.csv", "from,to,capacity\na,b,inf\nb,c,5\n")
    found = relnet.repair(roads, between=("a", "c"), damage=write("a.csv", "id,state\n1,halved\n"))
    assert found.max_flow == 5
