"""Lines of the report that would mislead a committee. The networks are made up."""

import html
import json
import math
import re

import pytest

import relnet
from relnet.model.names import Names

GAP = "from,to,p,cost\nport,town,0.9,963.625826\nisle,cape,0.9,2000\n"
PEOPLE = "id,x,y,population\nport,0,0,0\ntown,1,0,90000\nisle,3,0,794000\ncape,4,0,0\n"


@pytest.fixture
def page(tmp_path):
    """Writes a report, and gives its words and its file's text."""

    def page(network, **options):
        relnet.report(network, out=tmp_path / "page.html", **options)
        whole = (tmp_path / "page.html").read_text(encoding="utf-8")
        words = re.sub(r"(?s)<(script|style).*?</\1>|<[^>]*>", " ", whole)
        return html.unescape(" ".join(words.split())), whole

    return page


@pytest.fixture
def gap(write):
    return relnet.read(write("roads.csv", GAP), nodes=write("nodes.csv", PEOPLE))


def test_the_events_own_share_comes_first(page, gap):
    words, _ = page(gap, sources="port", budget=1000)
    assert "9,000 of 884,000 people (1.0%) are expected" in words
    assert "leaves out 794,000 people who are cut off even if nothing fails, at isle" in words
    assert "a problem with the data" in words
    assert "cut off from 9,000 to 0." in words
    assert "803,000" not in words
    words, _ = page(gap, sources="port", lang="ja")
    assert "884,000人のうち9,000人" in words
    assert "794,000人。上記の値に含みません）。データの不備" in words


@pytest.mark.parametrize("name", ["isolation", "report"])
def test_so_it_does_in_the_terminal(command, write, name):
    files = write("roads.csv", GAP), "--nodes", write("nodes.csv", PEOPLE)
    out = " ".join(command(name, *files, "--from", "port")[1].split())
    assert out.startswith("9000 people are expected to be cut off")
    assert "With them it is 803,000 in all" in out
    assert "the data have gaps" in out


def test_a_one_year_plan_has_round_costs(page, gap, command, write):
    words, _ = page(gap, sources="port", budget=1000)
    assert "at a cost of 964" in words
    assert "963.6" not in words
    out = command("plan", write("r.csv", GAP), "--between", "port", "town", "--budget", 1000)[1]
    assert "for 964." in out


def test_no_more_are_cut_off_than_live_there(page, write):
    nodes = write("nodes.csv", "id,population\nport,0\ntown,1978\n")
    words, _ = page(write("r.csv", "from,to,p\nport,town,0.0005\n"), nodes=nodes, sources="port")
    assert "1,977 of 1,978 people" in words
    assert "1,980" not in words


def test_a_link_does_not_take_the_number_of_a_place(page, write):
    roads = write("r.csv", "id,from,to,p\n1,12345678,5,0.5\n2,12345678,port,1\n")
    words, _ = page(roads, sources="port")
    assert "securing Link 1 [1]" in words
    assert "Link 5" not in words


def test_a_name_is_not_doubled(page, layer, write):
    road = layer(([[0, 0], [900, 0]], {"name": "Carretera General", "p": 0.9}))
    bridge = write("b.csv", "id,name,x,y,p\nb,Carretera General,400,0,0.5\n")
    words, _ = page(road, assets=bridge)
    assert "Carretera General" in words
    assert "Carretera General (Carretera General)" not in words


def test_maps_name_the_hospital_and_no_invented_node(page, layer, tmp_path):
    long = "Avenida del Hospital General de Nuestra Señora"
    lines = ([[0, 0], [900, 0]], {"name": long}), ([[400, -300], [400, 300]], {})
    network = relnet.read(layer(*lines), join="crossing", p=0.9)
    assert any(id_.startswith("cut") for id_ in network.nodes.ids)
    source = network.nodes.ids[0]
    assert Names(network).node(0) == long
    _, whole = page(network, sources=source)
    labels = json.loads(re.search(r'id="data">(.*?)</script>', whole)[1])["labels"]
    assert labels[0] == ["n0", long, "source"]
    assert not any(text.startswith("cut") for _, text, _ in labels)
    relnet.isolation(network, sources=source, out=tmp_path / "map.svg")
    assert not re.search(r"cut \d", (tmp_path / "map.svg").read_text(encoding="utf-8"))


def test_a_plan_says_who_stays_cut_off_whatever_is_bought(command, write):
    files = write("roads.csv", GAP), "--nodes", write("nodes.csv", PEOPLE)
    out = " ".join(command("plan", *files, "--from", "port", "--budget", 1000)[1].split())
    assert "Both include 794,000 who are cut off with or without the plan." in out


def test_a_schedule_says_how_many_it_reconnects(command, write):
    files = write("roads.csv", GAP), "--nodes", write("nodes.csv", PEOPLE)
    closed = write("closed.csv", "from,to,repair_days\nport,town,2\n")
    out = command("repair", *files, "--from", "port", "--closed", closed, "--crews", 1)[1]
    assert (
        "884,000 people are cut off from port, of whom the repairs reconnect 90,000."
        in " ".join(out.split())
    )


def test_those_who_are_sure_to_be_cut_off_do_not_hide_the_detours(command, write):
    ends = "".join(f"port,end{number},0,1\n" for number in range(30))
    roads = write("r.csv", f"from,to,p,travel_time\n{ends}port,town,0,1\nport,town,1,8\n")
    out = command("delay", roads, "--from", "port")[1]
    assert "Sure to be cut off, and counted at the cap: 30 places: end0" in " ".join(out.split())
    assert re.search(r"\ntown +1.0 +7", out)


def test_a_cause_that_every_event_brings_has_the_events_chance(write):
    roads = write("r.csv", "id,from,to,p\nA,port,town,0\nB,isle,cape,1\nC,port,bay,1\n")
    events = write("events.csv", "scenario,rate,id,p\nflood,0.1,C,0.5\n")
    options = {"sources": "port", "scenarios": events}
    (cause,) = relnet.isolation(roads, **options, explain="town").explanation
    assert (cause.links, cause.probability) == ((), pytest.approx(1 - math.exp(-0.1)))
    assert relnet.isolation(roads, **options, explain="isle").explanation[0].probability == 1


def test_projects_that_need_each_other_are_not_struck_out(page, command, write):
    roads = write("r.csv", "id,from,to,p,cost\nA,port,mid,0,1\nB,mid,town,0,1\n")
    nodes = write("nodes.csv", "id,population\nport,0\nmid,0\ntown,100\n")
    money = {"budget": 2, "years": 1, "value": 100, "annual_probability": 0.1}
    words, _ = page(roads, nodes=nodes, sources="port", **money)
    assert "not by itself" in words
    assert "✗" not in words
    flags = "--from port --budget 2 --years 1 --value 100 --annual-probability 0.1"
    out = command("plan", roads, "--nodes", nodes, *flags.split())[1]
    assert "+ It gains nothing by itself" in out
    assert "* It does not pay" not in out


def test_the_pieces_of_a_road_are_one_upgrade_and_assumed_people_are_said_to_be(page, layer, write):
    road = layer(([[0, 0], [900, 0]], {"id": "R", "p": 0.9, "cost": 30}))
    places = write("s.csv", "name,x,y\nA,300,0\nB,600,0\nC,900,0\n")
    options = {"settlements": places, "default_population": 10, "budget": 30, "years": 1}
    words, _ = page(road, sources="@0,0", **options)
    assert "A plan of 1 upgrade in 1 year, at a cost of 30," in words
    assert "The populations of 3 places are assumed to be 10 each." in words


def test_a_plan_counts_an_extracts_places_although_they_have_no_populations(data):
    places = {"facilities": "osm:hospital", "settlements": "osm:places", "assets": "osm:bridges"}
    more = {"default_asset_p": 0.95, "default_p": 1, "default_cost": 1, "time_limit": 1}
    found = relnet.plan(data / "osm/andorra.osm.pbf", **places, **more, max_projects=2)
    assert (found.objective, found.unit, len(found.rows)) == ("isolation", "nodes", 2)


def test_places_that_tie_are_not_singled_out(page, write):
    roads = write("r.csv", "from,to,p\nport,a,0\na,b,1\nb,c,1\nc,d,1\n")
    words, _ = page(roads, sources="port", default_repair_days=7)
    assert "The longest is 7 days, which several places share." in words
