"""Files as their formats' own tools write and read them. All are made up."""

import shutil
import zipfile
from pathlib import Path

import pytest

import relnet

FILES = Path(__file__).with_name("files")
WATER = "[JUNCTIONS]\nA 0 10\nB 0 500\n[RESERVOIRS]\nR 50\n[PIPES]\nP1 R A 9\nP2 A B 9\n"
BY_DEMAND = {"node_population": "demand"}


def codes(found):
    return [warning.code for warning in found.warnings]


def epanet(name, **options):
    return relnet.read(FILES / "epanet" / f"{name}.inp", **options)


def test_a_valve_that_is_fixed_open_lets_water_back(write):
    ends = {"p": 0.9, "one_way": True, "sources": "R", "targets": "B"}
    assert relnet.reliability(epanet("prv_open"), **ends).reliability == pytest.approx(0.81)
    text = (FILES / "epanet/prv_open.inp").read_text().replace("V OPEN", "V OPEN\nV 25")
    assert relnet.reliability(write("set.inp", text), **ends).reliability == 0


def test_epanet_knows_keywords_by_their_start(write):
    assert (epanet("unit").length_unit, epanet("unit").warnings) == ("m", ())
    text = "[JUNC]\nA\n[Tank]\nT 1\n[PIPE]\n1 T A 5 1 1 Closed!\n[OPTI]\nUnits gpm(US)"
    network = relnet.read(write("a.inp", text))
    assert (network.length_unit, codes(network)) == ("ft", ["initially_closed"])


def test_what_starts_closed(write):
    assert epanet("range").warnings[0].values["ids"] == ["2", "3"]
    pumps = "[PUMPS]\nU1 R A HEAD 1 SPEED 0\nU2 R A HEAD 1\nU3 R A SPEED 0\n"
    statuses = "[STATUS]\nU2 0\nU3 1.2\nP1 P2 closed\nP1 open\n"
    (warning,) = relnet.read(write("a.inp", WATER + pumps + statuses)).warnings
    assert warning.values["ids"] == ["P2", "U1", "U2"]
    with pytest.raises(relnet.InputError, match=r"row 10: found 'shut' in \[STATUS\]"):
        relnet.read(write("a.inp", WATER + "[STATUS]\nP1 shut"))


def test_listed_demands_replace_a_junctions_own():
    nodes = epanet("demands").nodes
    assert nodes.columns["demand"][nodes.ids.index("A")] == "100"
    found = relnet.isolation(FILES / "epanet/demands.inp", p=0.9, columns=BY_DEMAND)
    assert found.expected_isolated == pytest.approx(100 * 0.1 + 0.19)


def test_a_check_valve_that_is_not_heeded_is_mentioned():
    loose = relnet.isolation(epanet("cv"), p=0.9)
    assert codes(loose) == ["backflow_allowed"]
    strict = relnet.isolation(epanet("cv"), p=0.9, one_way=True)
    assert "backflow_allowed" not in codes(strict)
    assert (loose.expected_isolated, strict.expected_isolated) == pytest.approx((0.29, 1.1))


def test_what_epanet_accepts_opens():
    twice = epanet("dupcoord")
    assert (twice.nodes.y[twice.nodes.ids.index("A")], twice.warnings) == (1, ())
    assert epanet("ids").nodes.ids == ("R", "1.1", "1.10", "1", "1.0")
    far = relnet.reliability(epanet("ids"), p=0.9, between=["R", "1.0"])
    assert far.reliability == pytest.approx(0.9**4)
    short = epanet("nolen")
    assert (short.links.length.tolist(), codes(short)) == ([330, 330], ["default_pipe_length"])


def test_a_water_network_is_supplied_from_its_reservoirs_and_tanks(write):
    file = write("net.inp", WATER)
    found = relnet.isolation(file, p=0.9, columns=BY_DEMAND)
    assert (found.expected_isolated, found.sources) == (pytest.approx(96), ("R",))
    assert codes(found) == ["demand_as_people"]
    for function in (relnet.importance, relnet.report):
        assert function(file, p=0.9, objective="isolation").expected_isolated == pytest.approx(0.29)
        assert function(file, p=0.9, columns=BY_DEMAND).expected_isolated == pytest.approx(96)
        assert function(file, p=0.9).reliability == pytest.approx(0.81)
    plan = relnet.plan(file, p=0.9, columns=BY_DEMAND, default_cost=1, budget=1, years=1)
    assert plan.expected_isolated == pytest.approx(50)

    both = write("tank.inp", WATER + "P3 B T 9\n[TANKS]\nT 1 1 0 2 5\n")
    assert relnet.isolation(both, p=0.9).expected_isolated == pytest.approx(2 * 0.1 * 0.19)
    assert relnet.reliability(both, p=0.9).reliability == pytest.approx(0.729)


def test_an_inflow_weighs_nothing(write):
    found = relnet.isolation(write("a.inp", WATER.replace("500", "-5")), p=0.9, columns=BY_DEMAND)
    assert found.expected_isolated == pytest.approx(1)
    assert "negative_demand" in codes(found)


def test_a_reservoir_beside_a_road_supplies_nothing(write):
    nodes = write("n.csv", "id,type\n1,village\n2,reservoir\n")
    with pytest.raises(relnet.InputError, match="needs sources="):
        relnet.isolation("grid:1x2", nodes=nodes, p=0.9)


def test_a_capacity_that_is_a_total_already(command):
    line = "cuts", FILES / "gmns/total-capacity", "--between", 1, 2
    _, out, errors = command(*line)
    assert "16,200" in out
    assert "add --column lanes=" in errors
    _, out, errors = command(*line, "--column", "lanes=")
    assert ("5,400" in out, errors) == (True, "")


@pytest.mark.parametrize("lanes", ["2", "\"['2', '3']\"", '"[3, 2]"', "2;3"])
def test_a_merged_road_has_the_lanes_of_its_narrowest_part(write, lanes):
    header = "link_id,from_node_id,to_node_id,directed,lanes,capacity"
    network = relnet.read(write("link.csv", f"{header}\n1,1,2,1,{lanes},1800\n"))
    assert (network.links.capacity.tolist(), network.warnings) == ([3600], ())


def test_geometry_as_geojson():
    network = relnet.read(FILES / "gmns/geojson-geometry")
    assert network.links.geometry[0].tolist() == [[0, 0], [1, 1]]


def test_yed_labels_and_arrowheads(write):
    file = FILES / "graphs/yed.graphml"
    assert relnet.reliability(file, p=0.9, between=["Port", "Hill"]).reliability == pytest.approx(
        0.9
    )
    assert not relnet.read(file).links.oneway.any()
    back = relnet.read(write("a.graphml", file.read_text().replace('e="none"', 'e="delta"')))
    assert back.links.oneway.all()
    assert [back.nodes.names[end] for end in back.links.ends[0]] == ["Hill", "Port"]


def test_numbers_as_networkx_writes_them_in_gml():
    links = relnet.read(FILES / "graphs/inf.gml").links
    assert (links.capacity.tolist(), links.p.tolist()) == ([float("inf")], [1e-5])


@pytest.mark.parametrize(
    ("kind", "p"), [("ods", [0.9]), ("xls", [0.9, 0.875, 0.5]), ("xlsb", [0.9, 1])]
)
def test_a_percent_cell_under_a_percent_header(kind, p):
    network = relnet.read(FILES / f"workbook/pct.{kind}")
    assert (network.links.p.tolist(), network.warnings) == (p, ())
    assert network.nodes.ids[0] == ("007" if kind == "xls" else "A")


def test_repeated_rows_of_an_ods(tmp_path):
    with zipfile.ZipFile(FILES / "workbook/pct.ods") as old:
        parts = {name: old.read(name) for name in old.namelist()}
    row = b'</table:table-row><table:table-row table:number-rows-repeated="2">'
    parts["content.xml"] = parts["content.xml"].replace(b"</table:table-row><table:table-row>", row)
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as new:
        for name, content in parts.items():
            new.writestr(name, content)
    assert relnet.read(tmp_path / "a.ods").links.p.tolist() == [0.9, 0.9]


def test_times_a_millisecond_short():
    found = relnet.rain(FILES / "workbook/roads.csv", rainfall=FILES / "workbook/drift.xlsx")
    assert found.stations[0].hours == 2999  # One for each row.


def test_the_agencys_symbols(tmp_path):
    roads = FILES / "jma/roads.csv"
    assert relnet.rain(roads, rainfall=FILES / "jma/dashes.csv").rows[0].p == 0.75
    marked = Path(shutil.copy(FILES / "jma/sym2.csv", tmp_path))
    found = relnet.rain(roads, rainfall=marked)
    assert (found.rows[0].p, found.stations[0].hours) == (0, 2)
    marked.write_bytes(marked.read_bytes().replace(b"35.0 )", b"35.0 ]"))
    assert relnet.rain(roads, rainfall=marked, min_coverage=0).stations[0].hours == 1


def test_dashes_in_a_plain_table_are_gaps_and_said_to_be(write):
    records = write("r.csv", "time,東京\n2024/7/1 1:00,--\n2024/7/1 2:00,--\n2024/7/1 3:00,35\n")
    assert "dashes_are_gaps" in codes(relnet.rain(FILES / "jma/roads.csv", rainfall=records))
