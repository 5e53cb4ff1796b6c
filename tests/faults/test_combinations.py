"""Options that work alone, and went wrong together. The networks are made up."""

import pytest
from python_calamine import CalamineWorkbook

import relnet


@pytest.mark.parametrize("failing", ["B", "B2"])
def test_a_join_keeps_the_p_of_either_node(write, failing):
    roads = write("roads.csv", "from,to,p\nA,B,1\nB2,C,1\n")
    points = {"A": 0, "B": 100, "B2": 100.2, "C": 200}
    rows = (
        f"{id_},{x},0,{'0.5,Gate,9' if id_ == failing else ',,'}\n" for id_, x in points.items()
    )
    nodes = write("nodes.csv", "id,x,y,p,name,repair_days\n" + "".join(rows))
    network = relnet.read(roads, nodes=nodes, crs="EPSG:6675", join="touching")
    (end,) = relnet.isolation(network, sources="A", targets="C").rows
    assert (end.isolation, end.days) == pytest.approx((0.5, 4.5))
    assert "Gate" in network.nodes.names


def test_a_table_by_intensity_follows_the_links_that_are_kept(layer, write):
    roads = layer(([[0, 900], [50, 900]], {}), *(([[x, 0], [x + 99, 0]], {}) for x in (0, 99)))
    found = relnet.isolation(
        roads,
        sources="@0,0",
        hazard=layer(([0, 0], {"depth": 1}), ([198, 0], {"depth": 1}), name="h.geojson"),
        p_table=write("p.csv", "hazard,p\n1,0.8\n"),
        default_p=1,
        largest_component=True,
        default_repair_days=3,
    )
    assert found.person_days == pytest.approx(3 * found.expected_isolated)
    assert found.expected_isolated > 0


@pytest.mark.parametrize("p", [0.9, 1])
def test_a_plan_says_that_pgroutings_cost_is_one_of_travel(write, p):
    rows = f"source,target,cost,reverse_cost,p\n1,2,5,5,0.9\n2,3,5,5,{p}\n"
    found = relnet.plan(write("ways.csv", rows), budget=5, years=1)
    assert "cost_of_travel" in [each.code for each in found.warnings]


def test_a_time_for_one_piece_of_a_road_draws_a_warning(layer, write):
    road = layer(([[0, 0], [400, 0]], {"id": "R", "p": 1, "travel_time": 4}))
    places = write("s.csv", "name,x,y,population\nMid,100,0,1\n")
    for row, doubtful in (("R/1,8", True), ("R/1,4", False), ("R,8", False)):
        network = relnet.read(
            road, settlements=places, links=write("t.csv", f"id,travel_time\n{row}\n")
        )
        assert ("time_of_a_piece" in [each.code for each in network.warnings]) == doubtful


def test_a_large_plan_has_its_sheet_of_places(monkeypatch, tmp_path):
    monkeypatch.setattr("relnet.results.lazy_rows.MOST_IN_A_TUPLE", 5)
    options = {"budget": 300, "years": 1, "evaluations": 50, "out": tmp_path / "plan.xlsx"}
    found = relnet.plan("example:peninsula", sources="Minato", **options)
    sheet = CalamineWorkbook.from_path(options["out"]).get_sheet_by_name("places")
    assert len(sheet.to_python()) == 1 + len(found.places)


def test_several_files_may_follow_the_flag_of_a_background(command, layer, tmp_path):
    files = [layer(([[0, 0], [400, 0]], {"p": 0.9}), name=f"{name}.geojson") for name in "abc"]
    assert (
        command("info", files[0], "--background", *files[1:], "--out", tmp_path / "a.png")[0] == 0
    )
