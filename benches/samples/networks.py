"""Networks, and the tables that go with them."""

import io
import json
import zipfile
from pathlib import Path

import relnet
from benches.samples import Samples

LINKS = (
    'Made-up roads\nid,from,to,p,length (km),capacity,oneway,grade,class,wkt\nA,a,b,90%,"1,5",inf,'
    'no,1,x,"LINESTRING (0 0, 1 1)"\nB,b,12.0,0.85,2,900,yes,2,y,\n# note\nC,12,a,1,3,5,,3,x,\n'
)
TNTP = (
    "<NUMBER OF ZONES> 1\n<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 4\n<END OF METADATA>\n"
    "~\tinit_node\tterm_node\tcapacity\tlength\t;\n\t1\t2\t9\t1.5\t;\n\t2\t1\t8\t1.5\t;\n"
    "\t2\t3\tinf\t2\t;\n3 4 5 6\n"
)
GRAPHML = """<?xml version="1.0" encoding="utf-8"?><graphml>
<key id="x" for="node" attr.name="x"/><key id="y" for="node" attr.name="y"/><key id="crs"/>
<key id="p" for="edge" attr.name="p"><default>0.9</default></key><graph edgedefault="directed">
<data key="crs">epsg:4326</data><node id="a"><data key="x">1</data><data key="y">2</data></node>
<node id="b"><data key="x">1.1</data><data key="y">2</data></node>
<node id="g"><graph edgedefault="undirected"><node id="c"/></graph></node>
<edge source="a" target="b" id="0"><data key="osmid">1</data><data key="length">11000</data>
<data key="geometry">LINESTRING (1 2, 1.05 2.01, 1.1 2)</data></edge>
<edge source="b" target="a"><data key="oneway">False</data></edge>
<edge source="b" target="c" directed="false"/></graph></graphml>"""
GML = """graph [ directed 1
node [ id 0 label "K&#246;ln" Longitude 6.9 Latitude 50.9 ]
node [ id 1 graphics [ x 1.0 y 2E3 ] ]
edge [ source 0 target 1 p 0.9 id "e" length 4 ] # note
edge [ source 1 target 0 id "f" ] ]"""
EPANET = """[JUNCTIONS]\n1 10\n2 5 ;note\n[TANKS]\nT 100\n[PIPES]\nP 1 2 12.5 6 100 0 CV
[PUMPS]\nU T 1 HEAD 1\n[VALVES]\nV 2 T 6 PRV 1\n[STATUS]\nU Closed\n[OPTIONS]\nUnits LPS
[COORDINATES]\n1 0 0\n2 4 0\nT 0 1\n[VERTICES]\nP 2 2\n[END]"""
GMNS = {
    "link.csv": "link_id,from_node_id,to_node_id,directed,length,capacity,lanes,geometry_id\n"
    "1,1,2,true,0.9,900,2,g\n2,2,1,true,0.9,900,1,g\n3,2,3,false,1.1,5,,\n",
    "node.csv": "node_id,x_coord,y_coord\n1,137,36\n2,137.01,36\n3,137.01,36.01\n",
    "geometry.csv": 'geometry_id,geometry\ng,"LINESTRING (137 36, 137.01 36)"\n',
    "config.csv": "dataset_name,long_length,crs\nmade up,km,4326\n",
}


def feature(kind: str, coordinates: list, /, **properties: object) -> dict[str, object]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


ROADS = json.dumps(
    {
        "type": "FeatureCollection",
        "crs": {"properties": {"name": "EPSG:4326"}},
        "features": [
            feature("LineString", [[137, 36], [137.02, 36]], id="R", u=1, v=2, kind="x"),
            feature("LineString", [[137.02, 36], [137, 36]], id="Q", u=2, v=1, oneway="-1"),
            feature("LineString", [[137.01, 35.99], [137.01, 36.01]], id="S", bridge=0, p=0.9),
            feature(
                "MultiLineString",
                [[[137.02, 36], [137.03, 36]], [[137.005, 36], [137, 36.01]]],
                id="T",
            ),
        ],
    }
)
PLACES = {
    "roads.geojson": ROADS,
    "assets": "id,lon,lat,link,kind,p,upgraded_p\nB,137.004,36°00′01″,,x,,0.99\nC,,,S,,0.5,\n",
    "settlements": "name,lon,lat,population\nA,137.002,36.001,10\nB,137.03,36,5\n",
    "facilities": json.dumps(
        feature("Polygon", [[[137, 36], [137.001, 36], [137, 36.001], [137, 36]]], name="H")
    ),
    "links": "id,from,to,p,length_km,cost,capacity,oneway\nR,,,0.9,2,5,7,no\nS,,,,,1,,\n",
    "p_table": "kind,p,failure_rate\nx,0.9,\n1..5,0.8,\n*,,0.1\n",
}
_OPEN_XML = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_OPEN_XML}/spreadsheetml/2006/main"'
_RELATED = f"{_OPEN_XML}/officeDocument/2006/relationships"
SHEET = {
    "[Content_Types].xml": '<Types><Override PartName="/xl/workbook.xml" ContentType="application/'
    'vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"/></Types>',
    "xl/workbook.xml": f'<workbook xmlns:r="{_RELATED}"><sheets>'
    '<sheet name="a" sheetId="1" r:id="s"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": '<Relationships><Relationship Id="s" Type="worksheet" '
    'Target="worksheets/a.xml"/></Relationships>',
    "xl/styles.xml": '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts>'
    '<cellXfs><xf numFmtId="0"/><xf numFmtId="9"/><xf numFmtId="164"/></cellXfs></styleSheet>',
    "xl/worksheets/a.xml": f"<worksheet {_MAIN}><sheetData>"
    '<row r="1"><c r="A1" t="str"><v>from</v></c>'
    '<c r="B1" t="str"><v>to</v></c><c r="C1" t="str"><v>p</v></c></row><row r="2">'
    '<c r="A2" s="2"><v>7</v></c><c r="B2"><v>8</v></c><c r="C2" s="1"><f>1-0.1</f><v>0.9</v></c>'
    '</row><row r="3"><c r="B3"><v>9</v></c></row></sheetData><mergeCells>'
    '<mergeCell ref="A2:A3"/></mergeCells></worksheet>',
    "_rels/.rels": '<Relationships><Relationship Id="w" Target="xl/workbook.xml" '
    f'Type="{_RELATED}/officeDocument"/></Relationships>',
}
RAIN = {
    "roads.csv": "from,to,station,hourly_limit,continuous_limit\na,b,岬,30,\nb,c,Bay,,60\n",
    "plain.csv": "time,Bay\n2023-07-01 01:00,35\n2023-07-01 02:00,28.5\n2024-07-01T24:00,4\n",
    "agency.csv": "ダウンロードした時刻：2025/01/01 00:00:00\n\n,岬,岬,岬\n"
    "年月日時,降水量(mm),降水量(mm),降水量(mm)\n,,品質情報,均質番号\n"
    "2023/7/1 1:00:00,31.5,8,1\n2023/7/1 2:00:00,,1,1\n2024年7月1日1時,0,8,1\n",
}


def _rained_on(folder: Path, names: list[str]) -> relnet.Network:
    roads, *records = (folder / name for name in names)
    relnet.rain(roads, rainfall=records, min_coverage=0, out=folder / "p.csv")
    return relnet.read(roads, links=folder / "p.csv")


def read_first(folder: Path, names: list[str]) -> relnet.Network:
    return relnet.read(folder / names[0])


def _joined(folder: Path, names: list[str]) -> relnet.Network:
    return relnet.read(folder / names[0], join="crossing")


def _with_tables(folder: Path, names: list[str]) -> relnet.Network:
    (folder / "facilities").replace(folder / "facilities.geojson")
    tables = {name: folder / name for name in names[1:]}
    tables["facilities"] = folder / "facilities.geojson"
    return relnet.read(folder / names[0], failure_rate=0.01, **tables)


def _zipped(folder: Path, names: list[str]) -> relnet.Network:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name in names:
            archive.write(folder / name, name)
    (folder / "a.xlsx").write_bytes(data.getvalue())
    return relnet.read(folder / "a.xlsx")


SAMPLES: Samples = {
    "table": ({"a.csv": LINKS}, read_first),
    "tntp": (
        {"a_net.tntp": TNTP, "a_node.tntp": "Node X Y ;\n1 0 0 ;\n2 1.5 0 ;\n9 1 1\n"},
        read_first,
    ),
    "graphml": ({"a.graphml": GRAPHML}, read_first),
    "gml": ({"a.gml": GML}, read_first),
    "epanet": ({"a.inp": EPANET}, read_first),
    "gmns": (GMNS, read_first),
    "geojson": ({"a.geojson": ROADS}, _joined),
    "places": (PLACES, _with_tables),
    "xlsx": (SHEET, _zipped),
    "rain": (RAIN, _rained_on),
}
