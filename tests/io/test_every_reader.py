"""The rules of input, for each format that can meet them."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pyogrio.raw
import pytest
import shapely
import xlsxwriter

import relnet
from relnet import InputError

ARCS = ("gmns", "tntp", "graphml", "gml", "networkx", "geojson", "gpkg", "shp")
FORMS = ("csv", "xlsx", "frame", *ARCS)


def table(rows, mark=","):
    return "".join(
        mark.join(map(str, cells)) + "\n" for cells in (rows[0], *map(dict.values, rows))
    )


def lines(rows, directed):
    """Each row's line. Only the arcs of one road run along the same one."""
    nodes = list(dict.fromkeys(row[end] for row in rows for end in ("from", "to")))
    for at, row in enumerate(rows):
        a, b = nodes.index(row["from"]), nodes.index(row["to"])
        yield [(a, 0), ((a + b) / 2, 0 if directed else at + 1), (b, 0)]


def text_of(form, rows, directed):
    if form == "tntp":
        return f"<NUMBER OF LINKS> {len(rows)}\n~ " + table(rows, "\t")
    if form == "gmns":
        return table([{**row, "directed": directed} for row in rows])
    if form == "geojson":
        features = [
            {"properties": row, "geometry": {"type": "LineString", "coordinates": line}}
            for row, line in zip(rows, lines(rows, directed), strict=True)
        ]
        return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False)
    if form == "csv":
        return table(rows)
    edges = ""
    for row in rows:
        (_, a), (_, b), *values = row.items()
        if form == "gml":
            data = " ".join(f'{key} "{value}"' for key, value in values)
            edges += f'edge [ source "{a}" target "{b}" {data} ]\n'
        else:
            data = "".join(f'<data key="{key}">{value}</data>' for key, value in values)
            edges += f'<edge source="{a}" target="{b}">{data}</edge>\n'
    if form == "gml":
        return f"graph [ directed {directed:d}\n{edges}]"
    return f'<graphml><graph edgedefault="{directed}">\n{edges}</graph></graphml>'


@pytest.fixture
def saved(tmp_path, write):
    """Saves (from, to) pairs and some columns in a format, and gives the source."""

    def saved(form, ends, *, directed=False, encode=str.encode, **columns):
        columns = {"from": [a for a, _ in ends], "to": [b for _, b in ends], **columns}
        rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        path = tmp_path / f"roads.{form}"
        if form == "frame":
            return pd.DataFrame(rows)
        if form == "networkx":
            kind = nx.MultiDiGraph if directed else nx.MultiGraph
            return kind([(row.pop("from"), row.pop("to"), row) for row in rows])
        if form == "xlsx":
            with xlsxwriter.Workbook(path) as book:
                sheet = book.add_worksheet()
                for at, (name, cells) in enumerate(columns.items()):
                    sheet.write_column(0, at, [name, *cells])
        elif form in ("gpkg", "shp"):
            wkb = shapely.to_wkb(shapely.linestrings(list(lines(rows, directed))))
            fields = [
                np.array(c, object if isinstance(c[0], str) else None) for c in columns.values()
            ]
            options = {"crs": "EPSG:4326", "geometry_type": "LineString"}
            pyogrio.raw.write(str(path), wkb, fields, list(columns), **options)
        else:
            name = path.name + ("/link.csv" if form == "gmns" else "")
            write(name, encode(text_of(form, rows, directed)))
        return path

    return saved


@pytest.mark.parametrize("form", FORMS)
def test_parallel_links_stay_two(saved, form):
    network = relnet.read(saved(form, [(1, 2), (1, 2), (2, 3)]), p=0.9)
    assert relnet.reliability(network).reliability == pytest.approx(0.891)
    assert relnet.info(network).cut_link_ids == ("3",)


@pytest.mark.parametrize("form", FORMS)
def test_the_two_arcs_of_a_street_are_one_link_that_keeps_both_capacities(saved, form):
    source = saved(form, [(1, 2), (2, 1)], directed=True, capacity=[5, 7], oneway=["False"] * 2)
    if form not in ARCS:
        with pytest.raises(InputError, match=r"rows='arcs' .* rows='links'"):
            relnet.read(source)
    network = relnet.read(source, p=0.9, rows=None if form in ARCS else "arcs")
    assert not network.links.oneway.any()
    assert relnet.reliability(network).reliability == pytest.approx(0.9)
    flows = [
        relnet.cuts(network, sources=1, targets=2, one_way=way).max_flow for way in (False, True)
    ]
    assert flows == [7, 5]


@pytest.mark.parametrize("form", FORMS)
def test_p_may_be_the_integers_1_and_0(saved, form):
    links = relnet.read(saved(form, [(1, 2), (2, 3)], p=[1, 0])).links
    assert (links.p.tolist(), links.q.tolist()) == ([1, 0], [0, 1])


@pytest.mark.parametrize("form", FORMS)
def test_oneway_maybe_is_an_error_that_says_where(saved, form):
    source = {"frame": "data frame", "networkx": "graph"}.get(form, f"roads.{form}")
    with pytest.raises(
        InputError, match=rf"{source}.*, row \d, column 'oneway': found 'maybe', exp"
    ):
        relnet.read(saved(form, [(1, 2), (2, 3)], oneway=["False", "maybe"]))


@pytest.mark.parametrize("form", [form for form in FORMS if form != "tntp"])
def test_ids_are_text(saved, form):
    network = relnet.read(saved(form, [("007", "7"), ("7", "NA"), ("NA", "12.0")]))
    assert network.nodes.ids == ("007", "7", "NA", "12")


@pytest.mark.parametrize(
    ("encoding", "name", "line_end"),
    [
        ("utf-8-sig", "輪島", "\r\n"),
        ("utf-16", "輪島", "\r"),
        ("cp932", "輪島", "\r\n"),
        ("cp1252", "Zürich", "\n"),
    ],
)
@pytest.mark.parametrize("form", ["gmns", "tntp", "graphml", "gml", "geojson", "inp"])
def test_text_in_any_encoding(saved, write, form, encoding, name, line_end):
    def encode(text):
        return text.replace("\n", line_end).encode(encoding)

    if form == "inp":
        file = write("a.inp", encode(f"[JUNCTIONS]\n007\nNA\n[PIPES]\n{name} 007 NA 5\n"))
        network = relnet.read(file)
        assert (network.links.ids, network.nodes.ids) == ((name,), ("007", "NA"))
    else:
        links = relnet.read(saved(form, [(1, 2)], encode=encode, name=[name], p=["90%"])).links
        assert (links.names, links.p[0]) == ((name,), 0.9)


def test_parallel_pipes_stay_two(write):
    file = write("a.inp", "[JUNCTIONS]\na\nb\nc\n[PIPES]\n1 a b 5\n2 b a 5\n3 b c 5\n")
    assert relnet.reliability(file, p=0.9).reliability == pytest.approx(0.891)
