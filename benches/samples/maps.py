"""What is laid over a network: hazards and their curves, people, districts and further lines."""

import json
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import relnet
from benches.samples import Content, Reader, Samples
from benches.samples.networks import feature


def _layer(*features: dict[str, object]) -> str:
    return json.dumps({"type": "FeatureCollection", "features": features})


ROADS = _layer(
    feature("LineString", [[137.001, 36.001], [137.02, 36.001]], id="R", kind="x", speed=30),
    feature("LineString", [[137.02, 36.001], [137.02, 36.012]], id="S", kind="y", bridge="yes"),
    feature("LineString", [[137.02, 36.012], [137.001, 36.001]], id="T", kind="7", speed=50),
)
_SQUARE = [[137, 36], [137.01, 36], [137.01, 36.01], [137, 36.01], [137, 36]]
_HOLE = [[137.002, 36.002], [137.004, 36.002], [137.004, 36.004], [137.002, 36.002]]
_WEDGE = [[137.01, 36], [137.03, 36], [137.02, 36.02], [137.01, 36]]
AREAS = _layer(
    feature("Polygon", [_SQUARE, _HOLE], name="West", depth=0.5),
    feature("MultiPolygon", [[_WEDGE]], name="East", depth=2),
)
MORE_LINES = _layer(
    feature("LineString", [[137.01, 36.001], [137.01, 35.99]], id="R", kind="x"),
    feature("MultiLineString", [[[137.005, 36.001], [137.02, 36.001], [137.03, 36]]], id="U"),
)
_SHAKEMAP = """<?xml version="1.0"?><shakemap_grid event_id="a">
<grid_specification lon_min="137" lat_min="36" lon_max="137.02" lat_max="36.02" nlon="2" nlat="2"/>
<grid_field index="1" name="LON" units="dd"/><grid_field index="2" name="LAT" units="dd"/>
<grid_field index="3" name="{}" units="{}"/><grid_field index="4" name="{}" units="{}"/>
<grid_data>\n137 36.02 {}\n137.02 36.02 0.4 0.3\n137 36 0.5 0.3\n137.02 36 0.6 0.2\n</grid_data>
</shakemap_grid>"""
SHAKEMAP = {
    "grid.xml": _SHAKEMAP.format("PGA", "%g", "PSA10", "%g", "45 30"),
    "uncertainty.xml": _SHAKEMAP.format("STDPGA", "ln(g)", "GMPE_INTER_STDPGA", "", "0.6 0.3"),
}
OPENQUAKE = {
    "gmf-data.csv": "#,,\"generated_by='made up'\"\nevent_id,gmv_PGA,site_id\n"
    "0,0.5,0\n0,2.5E-01,1\n2,0.9,1\n2,0.1,2\n",
    "sitemesh.csv": "site_id,lon,lat\n0,137,36\n1,137.02,36\n2,137.01,36.02\n",
    "events.csv": "event_id,rup_id,rlz_id\n0,0,0\n1,0,0\n2,0,0\n",
}
MESH_HAZARD = "# VER. = 1.0\n# CODE, PGA\n54370000, 0.5\n543700011, 0.25\n5437001123,0.9\n"
MESH_PEOPLE = (
    "KEY_CODE,HTKSYORI,HTKSAKI,GASSAN,T001102001\n,,,,人口（総数）\n"
    "543700001,0,,,120\n543700012,2,543700001,,*\n543700111,0,,,7\n"
)
POINTS = "lon,lat,depth (cm)\n137,36,50\n137.02,36,120\n137.01,36.02,0\n137.02,36.01,\n"
GRID = (
    "ncols 3\nnrows 2\nxllcorner 137\nyllcorner 36\ncellsize 0.01\nNODATA_value -9999\n"
    "0.5 2 -9999\n0 30 1.5\n"
)
CURVES = (
    "kind,measure,state,median (cm),beta,upgraded_median,repair_days,per\n"
    "x,depth,slight,40,0.6,90,2,100m\nx,depth,complete,150,0.5,300,30,100m\n"
    "5..9,depth,,100,0,,1,\n*,depth,,80,0.4,,12h,\n"
)
BRIDGES = "id,link,hazus_class,skew,spans\nA,R,HWB5,30,3\nB,S,HWB17,99,1\nC,T,HTU1,,\n"
INVENTORY = (
    "STRUCTURE_NUMBER_008,STATE_CODE_001,link,YEAR_BUILT_027,DEGREES_SKEW_034,STRUCTURE_KIND_043A,"
    "STRUCTURE_TYPE_043B,MAIN_UNIT_SPANS_045,MAX_SPAN_LEN_MT_048,STRUCTURE_LEN_MT_049\n"
    "A,06,R,1965,20,2,05,3,30.5,80\nB,41,S,1995,0,3,02,1,160,160\n"
)


def _geotiff() -> bytes:
    import rasterio

    place = {"crs": "EPSG:4326", "transform": rasterio.Affine(0.01, 0, 137, 0, -0.01, 36.02)}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "a.tif")
        with rasterio.open(file, "w", "GTiff", 3, 2, 1, dtype="float32", **place) as raster:
            raster.write(np.array([[[0.5, 2, 0], [0, 30, 1.5]]]))
        return file.read_bytes()


def _over_roads(
    folder: Path, _: list[str], files: dict[str, list[str]], **more: object
) -> relnet.Network:
    (roads := folder / "roads.geojson").write_text(ROADS)
    paths = {option: [folder / name for name in names] for option, names in files.items()}
    given = {option: each if len(each) > 1 else each[0] for option, each in paths.items()}
    return relnet.read(roads, default_p=1, **given, **more)


def _sample(
    files: dict[str, dict[str, Content]], **more: object
) -> tuple[dict[str, Content], Reader]:
    """`files` has those of each option."""
    contents = {name: content for own in files.values() for name, content in own.items()}
    names = {option: list(own) for option, own in files.items()}
    return contents, partial(_over_roads, files=names, **more)


_SHAKING = {"grid.xml": SHAKEMAP["grid.xml"]}
_ONE_CURVE = {"curves.csv": "median,beta\n0.9,0.6\n"}
SAMPLES: Samples = {
    "shakemap": _sample({"hazard": SHAKEMAP, "fragility": _ONE_CURVE}),
    "openquake": _sample({"hazard": OPENQUAKE}, closes_above=0.3),
    "mesh-hazard": _sample({"hazard": {"a.csv": MESH_HAZARD}}, closes_above=0.3),
    "mesh-people": _sample({"settlements": {"a.txt": MESH_PEOPLE}}),
    "hazard-points": _sample({"hazard": {"a.csv": POINTS}}, closes_above=0.3),
    "hazard-areas": _sample({"hazard": {"a.geojson": AREAS}}, closes_above=0.3),
    "hazard-grid": _sample({"hazard": {"a.asc": GRID}}, closes_above=0.3),
    "hazard-geotiff": _sample({"hazard": {"a.tif": _geotiff}}, closes_above=0.3),
    "people-grid": _sample({"settlements": {"a.asc": GRID}}),
    "people-geotiff": _sample({"settlements": {"a.tif": _geotiff}}),
    "fragility": _sample({"hazard": {"a.csv": POINTS}, "fragility": {"curves.csv": CURVES}}),
    "hazus": _sample({"hazard": _SHAKING, "assets": {"a.csv": BRIDGES}}, fragility="hazus"),
    "inventory": _sample({"hazard": _SHAKING, "assets": {"a.csv": INVENTORY}}, fragility="hazus"),
    "districts": _sample({"districts": {"a.geojson": AREAS}}),
    "background": _sample({"background": {"a.geojson": AREAS, "b.geojson": MORE_LINES}}),
    "add": _sample({"add": {"a.geojson": MORE_LINES}}, join="touching", drop_duplicates=True),
}
