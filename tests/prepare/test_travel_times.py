import csv
import pickle

import pytest

import relnet
from relnet import InputError


def minutes(network, source="a", **options):
    """Each node's minutes with nothing failed, and the codes of the warnings."""
    found = relnet.delay(network, sources=source, default_p=0.9, samples=2, **options)
    return {row.node: row.minutes for row in found.rows}, [each.code for each in found.warnings]


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("speed", "40", 15),
        ("Speed (mph)", "25", 600 / 25 / 1.609344),
        ("speedMph", "25", 600 / 25 / 1.609344),
        ("speed_m_s", "10", 600 / 36),
        ("speed", "25 mph", 600 / 25 / 1.609344),
        ("速度（km/h）", "４０", 15),
        ("maxspeed", "60;40", 15),
        ("maxspeed", "\"['40', '60']\"", 15),
        ("travel_time", "12", 12),
        ("travel_time_s", "720", 12),
        ("travel time in hours", "0.2", 12),
        ("time_s", "720", 12),
        ("time,speed", "1,40", 15),
        ("所要時間(分)", "12", 12),
        ("travel_time", "0.2h", 12),
        ("speed,travel_time", "40,12", 12),
        ("speed,travel_time", "40,", 15),
        ("osmid,speed_kph,travel_time", "7,50,720", 12),
    ],
)
def test_headers_and_cells_give_the_unit(header, cell, expected, write):
    found, codes = minutes(write("r.csv", f"from,to,length_km,{header}\na,b,10,{cell}\n"))
    assert (found["b"], codes) == (pytest.approx(expected), [])


def test_an_infinite_time_is_no_way_through(write):
    found, _ = minutes(write("r.csv", "from,to,travel_time\na,b,inf\na,c,1\n"))
    assert found == {"a": 0, "b": None, "c": 1}


def test_the_user_names_a_column_and_its_unit(write):
    file = write("r.csv", "from,to,length_km,t,speed\na,b,10,0.2,40\n")
    assert minutes(file, columns={"travel_time": "t (h)"})[0]["b"] == pytest.approx(12)
    network = pickle.loads(pickle.dumps(relnet.read(file, columns={"speed": ""}, default_speed=20)))
    assert minutes(network)[0]["b"] == pytest.approx(30)
    with pytest.raises(InputError, match="no column 'sped'"):
        relnet.read(file, columns={"speed": "sped"})


def test_limits_then_classes_then_the_default_fill_the_gaps(write):
    rows = "a,b,1,primary,30\na,c,1,tertiary,walk\na,d,1,track,0\n"
    file = write("r.csv", f"from,to,length_km,highway,maxspeed\n{rows}")
    found, codes = minutes(file, default_speed=6)
    assert (found, codes) == (pytest.approx({"a": 0, "b": 2, "c": 1.5, "d": 10}), ["class_speeds"])
    with pytest.raises(InputError, match=r"no speed or time for 1 link: '3'. Use default_speed="):
        minutes(file)


@pytest.mark.parametrize(
    ("header", "cell", "code"),
    [
        ("length_km,speed", "10,4000", "odd_speeds"),
        ("length_km,travel_time", "10,720", "odd_speeds"),
        ("length_km,travel_time", "10,0.2", "odd_speeds"),
        ("travel_time", "7200", "odd_times"),
        ("length_mi,speed", "10,40", "speed_unit_assumed"),
    ],
)
def test_an_absurd_figure_is_questioned(header, cell, code, write):
    assert minutes(write("r.csv", f"from,to,{header}\na,b,{cell}\n"))[1] == [code]


@pytest.mark.parametrize(
    ("header", "cell", "message"),
    [
        ("speed", "fast", "link '1', column 'speed': found 'fast'"),
        ("speed", "0", "a speed above 0"),
        ("travel_time", "-1", "0 or more"),
        ("speed (furlongs)", "3", "its unit should be"),
        ("speed", "40", "needs lengths"),
    ],
)
def test_only_a_call_that_needs_times_refuses_them(header, cell, message, write):
    file = write("r.csv", f"from,to,p,{header}\na,b,0.9,{cell}\n")
    assert relnet.isolation(file, sources="a").warnings == ()
    with pytest.raises(InputError, match=message):
        minutes(file)


def test_each_direction_keeps_its_own_time(write):
    file = write("r.csv", "from,to,travel_time\na,b,5\nb,a,9\n")
    assert [minutes(file, a, rows="arcs")[0][b] for a, b in ("ab", "ba")] == [5, 9]
    for rows, expected in [("a,b,7", [7, 7]), ("b,a,3\na,b,4", [4, 3])]:
        options = {"rows": "arcs", "links": write("new.csv", f"from,to,travel_time\n{rows}\n")}
        assert [minutes(file, a, **options)[0][b] for a, b in ("ab", "ba")] == expected


@pytest.mark.parametrize("given", [{"travel_time": 8}, {"speed": 7.5}])
def test_pieces_share_their_roads_time_and_structures_take_none(given, layer):
    places = [((x, 5), {"name": name, "population": 1}) for x, name in [(250, "A"), (750, "B")]]
    found = relnet.delay(
        layer(([(0, 0), (1000, 0)], given)),
        facilities=layer(((0, 0), {"name": "H"}), name="h.geojson"),
        settlements=layer(*places, name="s.geojson"),
        assets=layer(((500, 0), {"id": "bridge", "p": 0.9}), name="b.geojson"),
        default_p=1,
    )
    assert [row.name for row in found.rows] == ["B", "A"]
    assert [row.minutes for row in found.rows] == pytest.approx([6, 2], rel=1e-3)
    assert [row.extra_minutes for row in found.rows] == pytest.approx([12, 0])


def test_gmns_has_its_unit_of_speed_in_its_settings(write, tmp_path):
    write(
        "g/link.csv", "link_id,from_node_id,to_node_id,directed,length,free_speed\n1,a,b,0,5,30\n"
    )
    write("g/config.csv", "dataset_name,long_length,speed\nmade up,mile,mph\n")
    assert minutes(tmp_path / "g") == ({"a": 0, "b": pytest.approx(10)}, [])


def test_tntp_gives_its_free_flow_times(data):
    found, codes = minutes(data / "tntp" / "sioux-falls_net.tntp", "1")
    assert (found["2"], found["6"]) == (6, 11)
    assert "time_unit_assumed" in codes


def test_route_lengths_agree_with_ra2ce(data):
    """At 60 km/h a minute is a kilometre."""
    folder = data / "quelimane"
    found = relnet.delay(
        folder / "roads.gpkg",
        sources=(folder / "destination-nodes.txt").read_text().split(),
        columns={"speed": ""},
        default_speed=60,
        hazard=folder / "flood_map.tif",
        closes_above=0,
        delay_cap=1e6,
    )
    rows = {row.node: row for row in found.rows}
    for name, column in [("without", "lengthNorm"), ("with", "lengthDisr")]:
        with (folder / f"optimal_routes_{name}_hazard.csv").open() as file:
            for route in csv.DictReader(file):
                row = rows[route["o_node"]]
                metres = 1000 * (row.minutes + row.extra_minutes * (name == "with"))
                assert metres == pytest.approx(float(route[column]), abs=0.01)
