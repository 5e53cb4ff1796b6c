"""OpenStreetMap extracts. The small ones are made up, on a grid of about 11 m a step."""

import bz2
import gzip
import json
import random
import sys
from dataclasses import replace
from xml.sax.saxutils import quoteattr

import networkx as nx
import numpy as np
import osmium
import pytest

import relnet
from relnet import InputError
from relnet.engine.runtime.progress import Progress, watched
from relnet.io.formats.osm import extract as extract_module
from relnet.io.formats.osm.extract import read_extract
from relnet.io.formats.osm.roads import road_network
from relnet.io.formats.osm.tags import DEFAULT_CLASSES, speed

ROAD = {"highway": "primary"}
BRIDGE = {**ROAD, "bridge": "yes"}
ROW = {n: (10 * n, 0) for n in range(1, 7)}


def xml(nodes, ways, relations=()):
    """Nodes are {id: (x, y, tags)}, ways {id: (nodes, tags)}, relations {id: (ways, tags)}."""

    def tagged(tags):
        return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in tags.items())

    lines = [
        f'<node id="{n}" lon="{x / 1e4:.7f}" lat="{y / 1e4:.7f}">{tagged(dict(*tags))}</node>'
        for n, (x, y, *tags) in nodes.items()
    ]
    for name, objects, part in (
        ("way", ways, '<nd ref="{}"/>'),
        ("relation", dict(relations), '<member type="way" ref="{}" role="outer"/>'),
    ):
        for n, (parts, tags) in objects.items():
            lines.append(
                f'<{name} id="{n}">{"".join(map(part.format, parts))}{tagged(tags)}</{name}>'
            )
    return '<osm version="0.6">\n' + "\n".join(lines) + "\n</osm>"


@pytest.fixture
def extract(write):
    return lambda *content: write("made-up.osm", xml(*content))


def ends(network):
    names = np.array(network.nodes.ids)[network.links.ends].tolist()
    return dict(zip(network.links.ids, map(tuple, names), strict=True))


def codes(result):
    return [warning.code for warning in result.warnings]


def reliability(file, a, b, **options):
    return relnet.reliability(file, between=[a, b], p=0.9, **options).reliability


def structures(network):
    links = network.links
    return {
        links.ids[at]: links.names[at] for at in np.flatnonzero(links.asset & (links.share > 0))
    }


def test_an_overpass_joins_nothing_even_where_two_nodes_coincide(extract):
    nodes = {1: (0, 0), 2: (5, 0), 3: (10, 0), 4: (5, -5), 5: (5, 0), 6: (5, 5)}
    file = extract(nodes, {10: ([1, 2, 3], ROAD), 11: ([4, 5, 6], BRIDGE)})
    assert ends(relnet.read(file)) == {"10": ("1", "3"), "11": ("4", "6")}
    assert reliability(file, 1, 6) == 0


def test_ways_in_a_row_are_one_link_while_their_tags_agree(extract):
    ways = {12: ([1, 2], ROAD), 10: ([3, 2], ROAD), 11: ([3, 4], ROAD), 13: ([4, 5], BRIDGE)}
    network = relnet.read(extract(ROW, ways))
    assert ends(network) == {"10": ("4", "1"), "13": ("4", "5")}
    assert network.links.columns["osm_way"] == ("11;10;12", "13")
    assert network.links.geometry[0][:, 0].tolist() == [0.004, 0.003, 0.002, 0.001]
    assert network.links.length.tolist() == pytest.approx([333.96, 111.32], abs=0.01)


def test_a_roundabout_is_one_way(extract):
    nodes = {1: (0, 0), 2: (2, 0), 3: (3, -1), 4: (4, 0), 5: (3, 1), 6: (6, 0)}
    ring = ([3, 4, 5, 2, 3], {**ROAD, "junction": "roundabout"})
    file = extract(nodes, {10: ([1, 2], ROAD), 11: ring, 12: ([4, 6], ROAD)})
    assert ends(relnet.read(file)).items() >= {"11-1": ("2", "4"), "11-2": ("4", "2")}.items()
    assert reliability(file, 1, 6) == pytest.approx(0.9 * 0.99 * 0.9)
    one_way = relnet.reliability(file, sources=[1], targets=[6], p=0.9, one_way=True)
    assert one_way.reliability == pytest.approx(0.9**3)


@pytest.mark.parametrize(
    ("tags", "passable"),
    [
        ({"barrier": "gate", "access": "no"}, False),
        ({"barrier": "gate", "locked": "yes"}, False),
        ({"barrier": "bollard"}, False),
        ({"barrier": "gate"}, True),
        ({"barrier": "toll_booth"}, True),
        ({"barrier": "chain", "access": "no", "motor_vehicle": "private"}, True),
    ],
)
def test_a_closed_gate_blocks(extract, tags, passable):
    file = extract({**ROW, 2: (20, 0, tags)}, {10: ([1, 2, 3], ROAD)})
    assert reliability(file, 1, 3) == (0.9 if passable else 0)
    assert reliability(file, 1, 3, join="touching") == (0.9 if passable else 0)
    assert set(relnet.read(file).links.columns["barrier"]) == {tags["barrier"]}
    assert not relnet.info(file).near_misses


@pytest.mark.parametrize(
    ("tags", "usable"),
    [
        ({"highway": "footway", "bridge": "yes"}, False),
        ({**ROAD, "access": "no"}, False),
        ({**ROAD, "access": "yes", "motorcar": "no"}, False),
        ({**ROAD, "area": "yes"}, False),
        ({**ROAD, "access": "private"}, True),
    ],
)
def test_a_footbridge_or_a_barred_road_is_no_way_through(extract, tags, usable):
    file = extract(ROW, {10: ([1, 2], ROAD), 11: ([2, 3], tags), 12: ([3, 4], ROAD)})
    assert (reliability(file, 1, 4) > 0) == usable


def test_a_ferry_is_mentioned_only_where_it_is_the_only_link(extract):
    nodes = {1: (0, 0), 2: (10, 0), 3: (12, 0), 4: (100, 0), 5: (200, 0), 6: (210, 0)}
    ferry = {"route": "ferry", "name": "Island ferry"}
    ways = {10: ([1, 2], ROAD), 11: ([3, 4], ferry), 12: ([4, 5], ferry), 13: ([5, 6], ROAD)}
    (warning,) = relnet.read(file := extract(nodes, ways)).warnings
    assert "'Island ferry'" in warning
    with_ferry = relnet.read(file, where={"highway": [*DEFAULT_CLASSES, "ferry"]})
    assert with_ferry.links.ids == ("10", "11", "13")
    assert not relnet.read(extract(nodes, {**ways, 14: ([2, 5], ROAD)})).warnings


def test_tags_become_columns(extract):
    name = '国道 1, "A=B" 100%\n<b>'
    tags = {**ROAD, "name": name, "ref": "N1", "oneway": "-1", "maxspeed": "30 mph"}
    network = relnet.read(extract(ROW, {10: ([1, 2], tags)}))
    assert ends(network) == {"10": ("2", "1")}
    assert (network.links.names, network.links.oneway.tolist()) == ((name,), [True])
    assert (network.links.columns["ref"], network.links.columns["speed"]) == (("N1",), ("48.2803",))
    assert [speed(text) for text in ("50", "50;30", "walk", "0")] == ["50", "30", "", ""]


@pytest.mark.parametrize("seed", range(20))
def test_simplifying_keeps_every_step_and_its_direction(extract, seed):
    draw = random.Random(seed)
    nodes = {n: (n, draw.randrange(50)) for n in draw.sample(range(-20, 60), 25) if n}
    ways, expected = {}, []
    for way in draw.sample(range(1, 99), 12):
        along = draw.sample(list(nodes), draw.randint(2, 4))
        along += along[:1] * (draw.random() < 0.2)
        oneway = draw.choice(["no", "no", "yes", "-1"])
        ways[way] = along, {**ROAD, "oneway": oneway}
        steps = list(nx.utils.pairwise(along))
        expected += steps * (oneway != "-1") + [(b, a) for a, b in steps] * (oneway != "yes")
    network, found = relnet.read(extract(nodes, ways)), []
    for line, oneway, (a, b) in zip(
        network.links.geometry, network.links.oneway, ends(network).values(), strict=True
    ):
        along = np.rint(line[:, 0] * 1e4).astype(int).tolist()
        assert (along[0], along[-1]) == (int(a), int(b))
        steps = list(nx.utils.pairwise(along))
        found += steps + [(b, a) for a, b in steps] * (not oneway)
    assert sorted(found) == sorted(expected)
    assert ends(relnet.read(extract(nodes, dict(sorted(ways.items()))))) == ends(network)


def test_every_form_of_file_reads_alike(write, tmp_path):
    text = xml(ROW, {10: ([1, 2, 3], ROAD), 11: ([2, 4], ROAD)})
    first, *nodes, way, other, last = text.splitlines()
    files = [
        write("a.osm", text),
        write("A.OSM.GZ", gzip.compress(text.encode())),
        write("a.osm.bz2", bz2.compress(text.encode())),
        write("ways-first.osm", "\n".join([first, way, other, way, *nodes, last])),
        tmp_path / "a.osm.pbf",
    ]
    with osmium.SimpleWriter(str(files[-1])) as writer:
        osmium.apply(files[0], writer)
    for file in files:
        assert ends(relnet.read(file)) == {"10-1": ("1", "2"), "10-2": ("2", "3"), "11": ("2", "4")}
    with pytest.raises(InputError, match="truncated"):
        relnet.read(write("cut.osm.pbf", files[-1].read_bytes()[:-9]))
    with pytest.raises(InputError, match="truncated"):
        relnet.read(write("cut.osm", text[:-20]))


def test_a_clipped_way_is_not_joined_across_its_gap(extract):
    network = relnet.read(extract(ROW, {10: ([1, 2, 99, 3, 4], ROAD)}))
    assert ends(network) == {"10-1": ("1", "2"), "10-2": ("3", "4")}
    assert codes(network) == ["clipped_extract"]


def test_a_bridge_of_five_ways_on_two_carriageways_is_one_structure(extract):
    nodes = {1: (0, 0), 2: (10, 1), 3: (14, 1), 4: (17, 1), 5: (20, 1), 6: (30, 0)}
    nodes |= {7: (20, -1), 8: (15, -1), 9: (10, -1), 30: (15, 5), 31: (15, -5)}
    road = {**ROAD, "oneway": "yes", "name": "Coast Road"}
    span = {**road, "bridge": "yes"}
    ways = {10: ([1, 2], road), 11: ([5, 6, 7], road), 12: ([9, 1], road)}
    ways |= {20: ([2, 3], span), 21: ([3, 4], {**span, "bridge:name": "Long Bridge"})}
    ways |= {22: ([4, 5], span), 23: ([7, 8], span), 24: ([8, 9], {**span, "maxspeed": "50"})}
    ways |= {25: ([30, 31], {**BRIDGE, "ref": "B7"}), 26: ([6, 99], ROAD), 27: ([1, 98], ROAD)}
    file = extract({**nodes, 98: (-10, 0), 99: (40, 0)}, ways)
    network = relnet.read(file, assets="osm:bridges", default_asset_p=0.9, default_p=1)
    assert structures(network) == {"bridge-20": "Long Bridge", "bridge-25": "Bridge on B7"}
    assert relnet.reliability(network, between=[1, 6]).reliability == pytest.approx(0.9)


@pytest.fixture
def valley(extract):
    """A town, a bridge, a village, a tunnel and a hamlet, in a row."""
    hospital = {"amenity": "hospital", "name": "General"}
    nodes = {n: (100 * n, 0) for n in range(1, 7)} | {
        20: (110, 3, {"place": "town", "name": "Town", "population": "1,200"}),
        21: (350, 3, {"place": "village", "name": "Village", "population": "300"}),
        22: (590, 3, {"place": "hamlet"}),
        23: (121, 3, hospital),
        **{30: (120, 2), 31: (124, 2), 32: (124, 6), 33: (360, 2), 34: (364, 2), 35: (364, 6)},
    }
    ways = {10: ([1, 2], ROAD), 11: ([2, 3], BRIDGE), 12: ([3, 4], ROAD), 14: ([5, 6], ROAD)}
    ways |= {13: ([4, 5], {**ROAD, "tunnel": "yes", "name": "Hill Tunnel"})}
    ways |= {12: ([3, 4], {**ROAD, "name": "High Street"})}
    ways |= {40: ([30, 31, 32, 30], hospital), 41: ([33, 34, 35, 33], {})}
    ways |= {42: ([30, 31, 32, 30], {"amenity": "fire_station"})}
    return extract(nodes, ways, {50: ([41], {"amenity": "clinic", "name": "Surgery"})})


def test_points_outlines_and_relations_are_facilities(valley):
    kinds = ["osm:hospital", "osm:amenity=fire_station", "osm:clinic"]
    for source in (valley, relnet.read(valley)):
        nodes = relnet.read(source, facilities=kinds).nodes
        assert list(zip(nodes.ids, nodes.names, nodes.category, strict=True))[-3:] == [
            ("node/23", "General", "hospital"),
            ("way/42", "Unnamed fire station near Town", "fire_station"),
            ("relation/50", "Surgery", "clinic"),
        ]
        assert nodes.role.count("facility") == 3
        assert (nodes.x[-1], nodes.y[-1]) == pytest.approx((0.0362, 0.0004))


def test_places_count_as_one_unless_all_have_people(valley, command):
    line = "--facilities osm:hospital --settlements osm:places --assets osm:bridges osm:tunnels"
    line += " --default-asset-p 0.9 --default-p 1 --json"
    for words in ([valley, *line.split()], [*line.split()[:7], valley, *line.split()[7:]]):
        _, out, err = command("isolation", *words)
        assert json.loads(out)["expected_isolated"] == pytest.approx(0.1 + 0.19)
        assert json.loads(out)["unit"] == "nodes"
        assert "no population for 1 of 3 places" in err
    _, out, _ = command("isolation", valley, *line.split(), "--default-population", 20)
    assert json.loads(out)["expected_isolated"] == pytest.approx(300 * 0.1 + 20 * 0.19)


@pytest.mark.parametrize(("lang", "words"), [("en", "of 3 places"), ("ja", "孤立集落数")])
def test_a_page_counts_places_and_not_junctions(valley, tmp_path, lang, words):
    places = {"facilities": "osm:hospital", "settlements": "osm:places"}
    relnet.report(valley, **places, p=0.9, lang=lang, out=tmp_path / "page.html")
    assert words in (tmp_path / "page.html").read_text("utf-8")


def test_structures_are_named_by_themselves_or_by_where_they_are(valley):
    assert structures(relnet.read(valley, assets=["osm:bridges", "osm:tunnels"])) == {
        "bridge-11": "Bridge by High Street near Village",
        "tunnel-13": "Hill Tunnel",
    }


def test_the_defaults_serve_files_too(valley, write, command):
    homes = write("homes.csv", "lon,lat\n0.011,0\n0.059,0\n")
    nodes = relnet.read(valley, settlements=homes, default_population=5).nodes
    assert nodes.names[-2:] == ("settlement 1", "settlement 2")
    assert nodes.population[-2:].tolist() == [5, 5]
    slopes = write("slopes.csv", "id,link,p\nS1,10,0.5\nS2,12,\n")
    network = relnet.read(valley, assets=slopes, default_asset_p=0.8, default_p=1)
    assert network.links.p[network.links.asset].tolist() == [0.5, 0.8]
    again = relnet.read(network, default_asset_p=0.7)
    assert again.links.p[again.links.asset].tolist() == [0.5, 0.7]
    assert command("info", valley, "--assets", "osm:bridges", slopes)[0] == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"facilities": "osm:hospitals"}, "osm:KEY=VALUE. Did you mean 'osm:hospital'"),
        ({"assets": "osm:bridge"}, "expected osm:bridges or osm:tunnels"),
        ({"facilities": "osm:amenity=clinik"}, "nothing tagged amenity=clinik. Its values"),
        ({"facilities": "osm:amenty=clinic"}, "Nothing in it has the key 'amenty'"),
        ({"default_asset_p": 0.9}, "needs assets="),
        ({"default_population": 9}, "needs settlements="),
        ({"settlements": "osm:places", "default_population": -1}, "a number of people"),
        ({"settlements": ["osm:places", "osm:place=town"]}, "Give default_population="),
    ],
)
def test_a_wrong_selection_names_its_cause(valley, options, message):
    with pytest.raises(InputError, match=message):
        relnet.read(valley, **options)


def test_an_extract_without_what_is_needed_says_so(extract, monkeypatch):
    with pytest.raises(InputError, match="Its ways are 'footway'"):
        relnet.read(extract(ROW, {10: ([1, 2], {"highway": "footway"})}))
    with pytest.raises(InputError, match="no way with a tag 'highway'"):
        relnet.read(extract(ROW, {}))
    with pytest.raises(InputError, match="lacks their nodes"):
        relnet.read(extract({}, {10: ([1, 2], ROAD)}))
    with pytest.raises(InputError, match="must be an OpenStreetMap extract"):
        relnet.read("grid:2x2", facilities="osm:hospital")
    file = extract(ROW, {10: ([1, 2], BRIDGE)})
    with pytest.raises(InputError, match="'osm:tunnels': no road"):
        relnet.read(file, assets="osm:tunnels")
    assert codes(relnet.read(file, assets=["osm:bridges", "osm:tunnels"])) == ["no_such_structures"]
    monkeypatch.setitem(sys.modules, "osmium", None)
    assert relnet.read(file).links.ids == ("10",)


def test_reading_shows_progress_and_stops_at_the_limit(valley, monkeypatch):
    monkeypatch.setattr(extract_module, "MAX_ROWS", 2)
    token = watched.set(progress := Progress())
    with pytest.raises(InputError, match="which is the limit"):
        relnet.read(valley)
    watched.reset(token)
    assert (progress.stage, progress.share()) == ("Reading made-up.osm", 1)


def test_andorra_agrees_with_osmnx(data):
    """The figures are OSMnx 2.1.2's: `graph_from_xml(file, retain_all=True, simplify=False)`, with
    one arc of each two-way step, on the file that `roads_as_xml` in benches/osm.py writes. Its
    simplification would drop a ring that joins nothing. It heeds neither access nor barriers.
    """
    file = str(data / "osm" / "andorra.osm.pbf")
    whole = read_extract(file)
    classes = [{"highway": tags.get("highway", "")} for tags in whole.ways.tags]
    links = road_network(replace(whole, points={}, ways=replace(whole.ways, tags=classes))).links
    graph = nx.MultiGraph()
    for (a, b), line in zip(links.ends.tolist(), links.geometry, strict=True):
        # OSMnx measures on a sphere.
        x, y = np.radians(line).T
        half = (
            np.sin(np.diff(y) / 2) ** 2
            + np.cos(y[1:]) * np.cos(y[:-1]) * np.sin(np.diff(x) / 2) ** 2
        )
        graph.add_edge(a, b, length=2 * 6_371_009 * np.arcsin(half**0.5).sum())
    lengths = sorted(graph.subgraph(c).size("length") for c in nx.connected_components(graph))
    assert lengths == pytest.approx([7.6, 37.2, 138.9, 199.6, 259.9, 513_075.1], abs=0.05)
    assert len(graph.edges) - len(graph) == 27_637 - 26_915
    cut = sum(graph[a][b][0]["length"] for a, b in nx.bridges(graph))
    assert cut == pytest.approx(234_926.0, abs=0.05)
    assert relnet.read(file).links.length.sum() == pytest.approx(513_718, rel=0.002)


def test_real_extracts_open(data, tmp_path):
    assert codes(relnet.read(data / "osm" / "helsinki.osm.pbf")) == ["clipped_extract"]
    assert not relnet.read(data / "djibouti" / "roads.osm.pbf").warnings
    report = relnet.report(
        data / "osm" / "andorra.osm.pbf",
        facilities="osm:hospital",
        settlements="osm:places",
        assets=["osm:bridges", "osm:tunnels"],
        default_asset_p=0.95,
        default_p=1,
        out=tmp_path / "andorra.html",
    )
    assert report.isolation.kind == "exact"
    assert "© OpenStreetMap contributors" in (tmp_path / "andorra.html").read_text("utf-8")


def test_where_replaces_the_classes_or_narrows_them(extract):
    ways = {10: ([1, 2], ROAD), 11: ([2, 3], {"highway": "track", "tracktype": "grade1"})}
    ways |= {12: ([3, 4], {"highway": "service", "maxspeed": "20 mph"})}
    file = extract(ROW, ways)
    for where, ids in {
        "highway=primary,track": ("10", "11"),
        "highway=primary,track,service": ("10", "11", "12"),
        "highway!=service": ("10",),
        "speed=30..35": ("12",),
        ("highway=track,service", "tracktype=grade1"): ("11",),
    }.items():
        network = relnet.read(file, where=where)
        assert (network.links.ids, network.warnings) == (ids, ())
    with pytest.raises(InputError, match=r"'primary', 'track', 'service'\. Did you mean 'track'"):
        relnet.read(file, where="highway=trak")
    with pytest.raises(InputError, match="Did you mean 'highway'"):
        relnet.read(file, where="higway=track")


def test_where_chooses_places_by_any_tag(valley):
    network = relnet.read(valley, settlements="osm:places", where="settlement_place!=hamlet")
    assert (np.nansum(network.nodes.population), network.warnings) == (1500, ())


def test_a_japanese_page_words_what_has_no_name(valley, tmp_path):
    places = {"facilities": "osm:hospital", "settlements": "osm:places", "assets": "osm:bridges"}
    relnet.report(valley, **places, p=0.9, lang="ja", out=tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "Village付近のHigh Streetに続く橋" in page
    assert "Village付近の名称のない集落" in page
    assert "Bridge by" not in page


@pytest.mark.parametrize("words", [["isolation"], ["importance", "--objective", "isolation"]])
def test_the_terminal_counts_places_too(valley, command, words):
    line = "--facilities osm:hospital --settlements osm:places -p 0.9"
    assert "places are expected to be cut off" in command(*words, valley, *line.split())[1]
