import csv
import json
import sqlite3
from dataclasses import dataclass, replace

import numpy as np
import pytest
import shapely
from pyogrio import list_layers, raw
from python_calamine import CalamineWorkbook

import relnet
from relnet.io.writers.tables import tables
from relnet.results.base import Result
from relnet.results.rows import NodeRow

LINKS = """id,from,to,p,length,route,lanes,criticality,fid,=note
007,港町,<script>,0.9,1.5,0012,2,high,7,=1+1
b,<script>,=1+1,0.8,2,0034,,low,7,-2.5
"""
NODES = """id,x,y,population,district
港町,135.0,37.0,100,北
<script>,135.1,37.1,10,http://example.org
=1+1,135.3,37.1,1,@home
"""


@pytest.fixture
def roads(tmp_path):
    (tmp_path / "links.csv").write_text(LINKS, encoding="utf-8")
    (tmp_path / "nodes.csv").write_text(NODES, encoding="utf-8")
    return relnet.read(tmp_path / "links.csv", nodes=tmp_path / "nodes.csv")


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def read_layer(path, layer=None):
    meta, _, shapes, fields = raw.read(path, layer=layer)
    return meta, shapely.from_wkb(shapes), dict(zip(meta["fields"], fields, strict=True))


def test_csv_is_marked_for_excel_and_starts_no_formula(roads, tmp_path):
    relnet.importance(roads, sources="港町", out=(out := tmp_path / "out.csv"))
    assert out.read_bytes().startswith(b"\xef\xbb\xbfid,from,to,")
    first, second = read_csv(out)
    assert (first["id"], first["from"], first["to"]) == ("007", "港町", "<script>")
    assert float(first["people_saved"]) == pytest.approx(0.1 * (10 + 0.8))
    assert (second["to"], first["'=note"], second["'=note"]) == ("'=1+1", "'=1+1", "-2.5")


def test_the_users_columns_come_back_and_hide_no_result(roads, tmp_path):
    relnet.importance(roads, out=(out := tmp_path / "out.csv"))
    row = next(row for row in read_csv(out) if row["id"] == "007")
    assert (row["length"], row["route"], row["criticality_input"]) == ("1.5", "0012", "high")
    assert float(row["criticality"]) == pytest.approx(0.08 / 0.28)


def test_a_result_without_rows_is_one_row(tmp_path):
    relnet.reliability("grid:1x3", p=0.5, out=(out := tmp_path / "out.csv"))
    (row,) = read_csv(out)
    assert (row["reliability"], row["kind"]) == ("0.25", "exact")


def test_a_workbook_keeps_text_as_text_and_numbers_as_numbers(roads, tmp_path):
    relnet.importance(roads, sources="港町", out=(out := tmp_path / "out.xlsx"))
    book = CalamineWorkbook.from_path(out)
    header, *rows = book.get_sheet_by_name("results", load_merged_cells=False).to_python()
    first, second = (dict(zip(header, row, strict=True)) for row in rows)
    assert (first["id"], first["route"], first["lanes"], first["p"]) == ("007", "0012", 2, 0.9)
    assert (first["from"], first["=note"], second["to"]) == ("港町", "=1+1", "=1+1")
    about = dict(book.get_sheet_by_name("about", load_merged_cells=False).to_python())
    assert (about["kind"], about["expected_isolated"]) == ("exact", pytest.approx(1.28))


def test_a_workbook_has_a_sheet_for_each_table(tmp_path):
    relnet.plan("example:upgrade-12", budget=4, out=(out := tmp_path / "out.xlsx"))
    assert CalamineWorkbook.from_path(out).sheet_names[:2] == ["results", "alternatives"]


def test_geojson_has_a_point_for_each_node(roads, tmp_path):
    relnet.isolation(roads, sources="港町", out=(out := tmp_path / "out.geojson"))
    top = json.loads(out.read_text(encoding="utf-8"))["features"][0]
    assert top["geometry"] == {"type": "Point", "coordinates": [135.3, 37.1]}
    assert top["properties"]["isolation"] == pytest.approx(0.28)
    assert (top["properties"]["node"], top["properties"]["district"]) == ("=1+1", "@home")
    assert len(read_layer(out)[1]) == 3


@pytest.fixture
def projected(roads):
    """In zone IX of Japan's plane system, whose origin is 139 50' E, 36 N."""
    nodes = replace(roads.nodes, x=np.array([0.0, 900, 2000]), y=np.array([0.0, 0, 500]))
    bend = np.array([[0.0, 0], [400, 300], [900, 0]])
    links = replace(roads.links, geometry=(bend, None))
    return replace(roads, nodes=nodes, links=links, crs="EPSG:6677")


def test_geojson_is_in_longitude_and_latitude(projected, tmp_path):
    relnet.importance(projected, sources="港町", out=(out := tmp_path / "out.geojson"))
    line = json.loads(out.read_text(encoding="utf-8"))["features"][0]["geometry"]["coordinates"]
    assert len(line) == 3
    assert line[0] == pytest.approx([139 + 50 / 60, 36], abs=1e-7)
    assert line[1][1] == pytest.approx(36 + 300 / 110_960, abs=1e-5)


def test_a_geopackage_keeps_the_lines_and_their_system(projected, tmp_path):
    relnet.importance(projected, sources="港町", out=(out := tmp_path / "out.gpkg"))
    meta, shapes, fields = read_layer(out)
    assert meta["crs"] == "EPSG:6677"
    assert [shape.wkt for shape in shapes] == [
        "LINESTRING (0 0, 400 300, 900 0)",
        "LINESTRING (900 0, 2000 500)",
    ]
    assert (list(fields["id"]), list(fields["to"])) == (["007", "b"], ["<script>", "=1+1"])
    with sqlite3.connect(out) as database:
        assert database.execute("select lanes from results").fetchall() == [(2,), (None,)]


def test_a_link_of_no_length_is_a_point_in_a_layer_of_its_own(projected, tmp_path):
    links = replace(projected.links, geometry=(np.zeros((2, 2)), None))
    relnet.importance(replace(projected, links=links), out=(out := tmp_path / "out.gpkg"))
    assert dict(list_layers(out)) == {"results_points": "Point", "results_lines": "LineString"}


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg"])
def test_what_is_unknown_about_coordinates_is_said(projected, tmp_path, suffix):
    nodes = replace(projected.nodes, x=np.array([0.0, 900, np.nan]))
    network = replace(projected, nodes=nodes, crs=None)
    warnings = relnet.importance(network, out=tmp_path / f"out{suffix}").warnings
    assert any("crs=" in each for each in warnings)
    assert any("missing for 1 row" in each for each in warnings)
    assert len(read_layer(tmp_path / f"out{suffix}")[1]) == 2


def test_a_cut_is_one_feature_of_several_lines(roads, tmp_path):
    links = replace(roads.links, capacity_forward=np.array([5.0, 3]))
    out = tmp_path / "out.gpkg"
    relnet.cuts(replace(roads, links=links), between=("港町", "=1+1"), out=out)
    _, shapes, fields = read_layer(out)
    assert list(fields["capacity"]) == [3, 5]
    assert shapes[0].wkt == "MULTILINESTRING ((135.1 37.1, 135.3 37.1))"


def test_a_capacity_without_limit_is_written_back(tmp_path):
    links = [
        {"from": "a", "to": "b", "capacity": "inf", "grade": 2},
        {"from": "b", "to": "c", "capacity": 4, "grade": 2},
    ]
    network, out = relnet.Network.from_links(links), tmp_path / "out.csv"
    relnet.damage(network, between=("a", "c"), samples=50, out=out)
    assert sorted(relnet.read(out).links.capacity) == [4, np.inf]


@pytest.mark.parametrize(
    ("given", "name"),
    [
        (["B St", "A St"], "A St / B St"),
        (["O'Neil St", "国道\u30001号"], "O'Neil St / 国道\u30001号"),
        (np.array(["A St", "B St"]), "A St / B St"),
        ('[ "A St", "B\\u00e4ck" ]', "A St / Bäck"),
        ("[old] A St", "[old] A St"),
    ],
)
def test_the_names_of_a_merged_road_are_plain_text(tmp_path, given, name):
    rows = [{"from": 1, "to": 2, "name": given}, {"from": 2, "to": 3}]
    (nodes := tmp_path / "nodes.csv").write_text("id,x,y\n1,0,0\n2,1,0\n3,2,0\n")
    network = relnet.Network.from_links(rows, p=0.9)
    relnet.importance(network, nodes=nodes, out=(out := tmp_path / "out.gpkg"))
    fields = read_layer(out)[2]
    assert name in set(fields["name"]) & set(fields["name_input"])


def test_a_name_that_was_kept_from_starting_a_formula_is_read_back(tmp_path):
    network = relnet.Network.from_links([{"from": "=a", "to": "b", "name": "＝1＋1"}], p=0.9)
    relnet.importance(network, out=(out := tmp_path / "out.csv"))
    back = relnet.read(out)
    assert (back.nodes.ids, back.links.names) == (("=a", "b"), ("＝1＋1",))


def test_a_row_is_placed_by_its_class_and_not_by_its_field_names(roads):
    @dataclass
    class Lookalike:
        id: str
        node: str

    @dataclass
    class AboutNode(Lookalike, NodeRow):
        pass

    @dataclass(frozen=True, kw_only=True)
    class Made(Result):
        rows: tuple

    rows = (Lookalike("b", "=1+1"), AboutNode("b", "=1+1"))
    result = Made(version="", network=None, seconds=0, settings={}, rows=rows)
    (table,) = tables(result, roads)
    assert table.locations == [None, ("node", (2,))]
    assert table.columns["district"] == [None, "@home"]
