"""Results as data frames, which join to what the user gave."""

import pickle
import sys
from pathlib import Path

import geopandas as gpd
import networkx as nx
import osmnx as ox
import pandas as pd
import pytest
import shapely
import wntr

import relnet
from relnet import InputError
from relnet.results import lazy_rows

EDGE = ["u", "v", "key"]
PENINSULA = "example:peninsula"


def assert_joins(source, graph, **options):
    nodes, edges = ox.graph_to_gdfs(graph)
    options |= {"sources": nodes.index[0], "p": 0.9, "time_limit": 1}
    places = relnet.isolation(source, **options).to_pandas()
    assert places.node.dtype == nodes.index.dtype
    assert len(places.merge(nodes, left_on="node", right_index=True)) == len(places) == len(nodes)

    result = relnet.importance(source, objective="isolation", **options)
    links = result.to_pandas()
    joined = links.merge(edges, on=EDGE, validate="one_to_one")
    assert len(joined) == len(links) == len(edges)
    for column in ("osmid", "reversed", "lanes"):
        assert (
            joined[f"{column}_x"].fillna("").tolist() == joined[f"{column}_y"].fillna("").tolist()
        )
    assert joined.length_x.tolist() == pytest.approx(joined.length_y.tolist())
    once = links[~links.repeated]
    assert once.people_saved.tolist() == [row.people_saved for row in result.rows]


def test_a_join_with_osmnx_nodes_and_edges_finds_every_row(streets):
    assert_joins(streets, streets)


def test_so_does_one_with_a_real_town(data):
    graph = ox.load_graphml(data / "osmnx" / "piedmont.graphml")
    assert_joins(graph, graph)
    assert_joins(ox.graph_to_gdfs(graph, nodes=False), graph)


def test_so_does_one_with_rows_that_are_kept_as_columns(streets, monkeypatch):
    monkeypatch.setattr(lazy_rows, "MOST_IN_A_TUPLE", 0)
    assert_joins(streets, streets)


def test_the_customers_of_a_water_network():
    model = wntr.network.WaterNetworkModel("Net3")
    people = wntr.metrics.population(model)
    options = {"nodes": people, "p": 0.99}
    result = relnet.isolation(model.to_graph(), **options)
    table = result.to_pandas().set_index("node")
    assert set(table.index) == set(model.node_name_list)
    assert result.expected_isolated == pytest.approx((table.isolation * people).sum())
    links = relnet.importance(model.to_graph(), objective="isolation", **options).to_pandas()
    assert sorted(links.id) == sorted(model.link_name_list)


def test_nodes_that_are_tuples_stay_tuples():
    grid = nx.grid_2d_graph(2, 2)
    assert set(relnet.isolation(grid, sources=(0, 0), p=0.9).to_pandas().node) == set(grid)
    links = relnet.importance(grid, p=0.9).to_pandas()
    assert set(zip(links.u, links.v, strict=True)) == set(grid.edges)


@pytest.mark.parametrize(
    ("index", "column"),
    [
        (None, "index"),
        (pd.Index([30, 10, 20]), "index"),
        (pd.Index(["x", "y", "z"], name="road"), "road"),
        (pd.Index([7, 8, 9], name="link_id"), "link_id"),
        (pd.Index([7, 8, 9], name="id"), "id"),
    ],
)
def test_a_frame_is_joined_by_its_index_or_its_ids(index, column):
    values = {"from": [1, 2, 3], "to": [2, 3, 4], "p": [0.7, 0.8, 0.9], "zip": ["01", "2", "3"]}
    frame = pd.DataFrame({**values, "paved": [True, False, True]}, index=index)
    table = relnet.importance(frame).to_pandas().set_index(column).loc[frame.index]
    pd.testing.assert_frame_equal(table[frame.columns], frame, check_names=False)


def test_pieces_places_and_structures_keep_their_own_ids():
    lines = [shapely.LineString([(0, 0), (900, 0)]), shapely.LineString([(900, 0), (900, 500)])]
    roads = gpd.GeoDataFrame({"link_id": [5, 6], "p": 0.9}, geometry=lines, crs=6675)
    options = {
        "facilities": shapely.Point(0, 0),
        "settlements": pd.DataFrame({"id": [70], "x": 900, "y": 200, "population": 5}, index=[3]),
        "assets": [{"id": 44, "link": 5, "p": 0.8}],
    }
    places = relnet.isolation(roads, **options).to_pandas()
    assert (places.node.tolist(), places["index"].tolist()) == ([70], [3])
    links = relnet.importance(roads, **options).to_pandas()
    assert set(zip(links.id, links.piece.fillna(""), strict=True)) == {
        *((5, "5/1"), (5, "5/2"), (6, "6/1"), (6, "6/2"), (44, ""))
    }


def test_sets_of_links_and_pairs_of_nodes(streets):
    cuts = relnet.cuts(streets, between=(101, 10**12), default_capacity=1, top=1).to_pandas()
    assert cuts.links.tolist() == [[(103, 10**12, 0)]]
    pairs = relnet.matrix(streets, places=[101, 103], p=0.9).to_pandas()
    assert pairs[["from", "to"]].to_numpy().tolist() == [[101, 103]]


def test_a_layer_has_the_shapes_and_the_system_of_the_network(streets):
    nodes, edges = ox.graph_to_gdfs(streets)
    places = relnet.isolation(streets, sources=101, p=0.9).to_geopandas().set_index("node")
    assert places.crs == nodes.crs
    assert places.geometry.geom_equals(nodes.geometry, align=True).all()
    assert places.zip.to_dict() == nodes.zip.to_dict()
    links = relnet.read(streets, p=0.9).to_geopandas().set_index(EDGE).loc[edges.index]
    assert links.geometry.geom_equals(edges.geometry, align=True).all()
    assert set(links.p) == {0.9}


def test_the_table_is_that_of_a_file(tmp_path):
    result = relnet.importance(PENINSULA, sources="Minato", out=tmp_path / "links.csv")
    written = pd.read_csv(tmp_path / "links.csv")
    pd.testing.assert_frame_equal(result.to_pandas(), written, check_like=True, check_dtype=False)


def test_a_report_gives_its_main_table_and_its_parts_theirs():
    options = {"objective": "delay", "default_speed": 40, "samples": 500, "time_limit": 1}
    result = relnet.report(PENINSULA, sources="Minato", **options)
    assert result.to_pandas().extra_minutes.tolist() == [row.extra_minutes for row in result.rows]
    assert len(result.importance.to_pandas()) == 58


def test_a_result_without_a_row_keeps_its_columns():
    table = relnet.plan("example:upgrade-12", budget=0, years=1).to_pandas()
    assert (len(table), table.cost.sum()) == (0, 0)


def test_what_a_result_lacks_is_said():
    with pytest.raises(InputError, match=r"Reliability, has no rows. Its fields are in to_dict"):
        relnet.reliability("grid:2x2", p=0.9).to_pandas()
    compared = relnet.compare("grid:2x2", p=0.9, methods="exact")
    assert compared.to_pandas().method.tolist() == ["exact"]
    with pytest.raises(InputError, match=r"no rows about links or nodes\. Use to_pandas"):
        compared.to_geopandas()
    with pytest.raises(InputError, match="needs coordinates"):
        relnet.read([("a", "b")]).to_geopandas()


def test_a_pickled_result_keeps_its_network_and_an_old_one_says_that_it_has_none(streets):
    result = relnet.importance(streets, p=0.9)
    pd.testing.assert_frame_equal(
        pickle.loads(pickle.dumps(result)).to_pandas(), result.to_pandas()
    )
    stored = Path(__file__).parents[1] / "released" / "33abc5b" / "objects.pickle"
    objects = pickle.loads(stored.read_bytes())
    old = objects["isolation"]
    assert old.to_pandas().isolation.tolist() == [row.isolation for row in old.rows]
    assert "225.897" in repr(old)
    for method in (old.to_geopandas, old.plot):
        with pytest.raises(InputError, match="needs the network"):
            method()
    assert set(objects["network"].to_geopandas().id) <= set(objects["network"].links.ids)


@pytest.mark.parametrize(
    ("library", "method", "advice"),
    [
        ("pandas", "to_pandas", "pip install pandas"),
        ("geopandas", "to_geopandas", "pip install geopandas"),
        ("matplotlib", "plot", r'pip install "\.\[plot\]"'),
    ],
)
def test_a_missing_library_is_named(monkeypatch, library, method, advice):
    result = relnet.importance("grid:2x2", p=0.9)
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(InputError, match=f"{method} needs the library {library}.*{advice}"):
        getattr(result, method)()
