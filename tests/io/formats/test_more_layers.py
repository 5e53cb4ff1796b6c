"""Further forms of layers, `--add`, and Japan's national layers. The small files are made up."""

import shutil
import warnings

import numpy as np
import pyogrio.raw
import pyproj
import pytest
import shapely

import relnet
from relnet import InputError

DRIVERS = {"gdb": "OpenFileGDB", "kml": "LIBKML", "kmz": "LIBKML", "sqlite": "SQLite"}


@pytest.fixture
def save(tmp_path):
    """Writes lines or points, on a grid of a hundredth of a degree, and gives the file."""

    def save(name, /, *shapes, crs=4326, stated=True, **columns):
        driver = DRIVERS.get(name.rpartition(".")[2])
        to_crs = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
        kind = "LineString" if np.ndim(shapes[0]) == 2 else "Point"
        moved = (np.transpose(to_crs(*(np.array(each) / 100 + (137, 37)).T)) for each in shapes)
        wkb = shapely.to_wkb(list(map(getattr(shapely, kind), moved)))
        cells = [np.array(c, object if isinstance(c[0], str) else None) for c in columns.values()]
        layer = {"crs": f"EPSG:{crs}" if stated else None, "geometry_type": kind, "driver": driver}
        with warnings.catch_warnings(action="ignore"):
            pyogrio.raw.write(str(tmp_path / name), wkb, cells, list(columns), **layer)
        return tmp_path / name

    return save


def codes(result):
    return [warning.code for warning in result.warnings]


CHAIN = [(0, 0), (1, 0)], [(1, 0), (2, 0)]


@pytest.mark.parametrize("extension", ["fgb", "gdb", "sqlite", "gml", "tab", "mif", "kml", "kmz"])
def test_any_form_is_a_network_or_a_side_file(save, tmp_path, extension):
    (folder := tmp_path / "a!b;c").mkdir()
    save(f"roads.{extension}", *CHAIN, p=[0.9, 0.8])
    homes = save(f"homes.{extension}", (2, 0), name=["Far"], population=[50])
    sites = save(f"sites.{extension}", (0, 0), name=["Clinic"])
    for file in list(tmp_path.glob("roads.*")):
        shutil.move(file, folder)
    before = set(tmp_path.rglob("*"))
    result = relnet.isolation(folder / f"roads.{extension}", settlements=homes, facilities=sites)
    assert result.expected_isolated == pytest.approx(50 * (1 - 0.9 * 0.8))
    assert set(tmp_path.rglob("*")) == before


@pytest.mark.parametrize("extension", ["gdb", "geojson"])
def test_an_archive_may_hold_other_forms(save, tmp_path, extension):
    (tmp_path / "inner").mkdir()
    save(f"inner/roads.{extension}", *CHAIN, p=[0.9, 0.8])
    archive = shutil.make_archive(tmp_path / "download", "zip", tmp_path, "inner")
    assert relnet.reliability(archive).reliability == pytest.approx(0.72)


def test_the_only_folder_of_lines_in_a_kml_file(write):
    def folder(name, shape, at):
        mark = f"<{shape}><coordinates>{at}</coordinates></{shape}>"
        return f"<Folder><name>{name}</name><Placemark><name>N</name>{mark}</Placemark></Folder>"

    folders = folder("Sites", "Point", "1,2") + folder("Roads", "LineString", "1,2,0 1.1,2,0")
    text = '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{}</Document></kml>'
    network = relnet.read(write("a.kml", text.format(folders)))
    assert (network.links.names, network.warnings) == (("N",), ())
    with pytest.raises(InputError, match="Choose one"):
        relnet.read(write("b.kml", text.format(folders + folder("More", "LineString", "0,0 1,1"))))


def test_a_damaged_layer_or_one_that_points_elsewhere_is_refused(save, write):
    for name in ("a.vrt", "a.kml"):
        with pytest.raises(InputError, match="only points to other files"):
            relnet.read(write(name, "<OGRVRTDataSource></OGRVRTDataSource>"))
    file = save("a.fgb", *CHAIN)
    file.write_bytes(file.read_bytes()[:-20])
    with pytest.raises(InputError, match=r"a\.fgb"):
        relnet.read(file)


def test_added_lines_in_another_system_share_ends_and_get_ids_of_their_own(save, command):
    roads = save("roads.gpkg", *CHAIN, p=[0.9, 0.9])
    more = save("bypass.fgb", [(0, 0), (1, 1), (2, 0)], crs=6675, p=[0.5])
    spur = save("spur.shp", [(1.5, 0), (1.5, -1)], crs=3857, p=[1])
    network = relnet.read(roads, add=[more, more])
    assert network.links.ids == ("1", "2", "bypass:1", "bypass2:1")
    assert network.links.length[2] == pytest.approx(relnet.read(more).links.length[0])
    result = relnet.reliability(relnet.read(roads), add=more, between=[1, 3])
    assert result.reliability == pytest.approx(1 - 0.19 * 0.5)
    assert "make 2 components" in command("info", roads, "--add", more, spur)[2]
    joined = relnet.reliability(roads, add=[more, spur], join="touching", between=[1, "spur:2"])
    assert joined.reliability == pytest.approx(1 - (1 - 0.9**1.5) * (1 - 0.5 * 0.9**0.5))


def test_added_lines_keep_free_ids_and_take_the_unit_of_the_network(save, write):
    roads = save("roads.geojson", *CHAIN, id=["A", "B"], length_km=[0.9, 0.9], tier=[1, 2])
    more = save("more.gpkg", [(2, 0), (3, 0)], [(3, 0), (4, 0)], id=["B", "C"])
    network = relnet.read(roads, add=more)
    assert network.links.ids == ("A", "B", "more:B", "C")
    assert network.links.length[2] == pytest.approx(0.89, abs=0.01)
    assert "condition_skips_file" in codes(relnet.read(roads, add=more, where="tier=2"))
    assert relnet.read(roads, add=more, where="id=C").links.ids == ("C",)
    with pytest.raises(InputError, match="no column 'teir'"):
        relnet.read(roads, add=more, where="teir=2")
    plain = write("a.csv", "from,to\na,b\n"), write("b.csv", "from,to\nb,c\n")
    network = relnet.read(plain[0], add=plain[1], nodes=write("n.csv", "id\na\nb\nc\n"))
    assert (network.nodes.ids, network.warnings) == (("a", "b", "c"), ())


def test_added_lines_that_name_no_system_need_one(save):
    bare = save("bare.shp", [(2, 0), (3, 0)], crs=6675, stated=False)
    with pytest.raises(InputError, match="crs="):
        relnet.read(save("roads.geojson", *CHAIN), add=bare)
    network = relnet.read(save("roads.geojson", *CHAIN), add=bare, crs=6675)
    assert (len(network.nodes), network.warnings) == (4, ())


def test_japans_road_centre_lines(save):
    paths = [[(0, y), (2, y)] for y in range(5)] + [[(1, -1), (1, 5)]]
    roads = save(
        "roads.geojson",
        *paths,
        N13_002=list("134111"),
        N13_004=list("111521"),
        N13_005=[0] * 4 + [1, 0],
    )
    network = relnet.read(roads, join="crossing")
    assert network.links.ids == ("1/1", "1/2", "5", "6/1", "6/2")
    assert relnet.read(roads, where="bridge=yes").links.ids == ("5",)


def test_japans_medical_facilities(save):
    sites = save(
        "P04.geojson",
        (0, 0),
        (1, 0),
        (2, 0),
        P04_001=[1, 2, 3],
        P04_002=["甲病院", "乙医院", "丙歯科"],
    )
    nodes = relnet.read(save("roads.geojson", *CHAIN), facilities=sites).nodes
    assert nodes.category[-3:] == ("hospital", "clinic", "dentist")
    for where in ("facility_category=hospital", "facility_P04_001=1"):
        assert relnet.read(save("roads.geojson", *CHAIN), facilities=sites, where=where).nodes.ids[
            3:
        ] == ("甲病院",)


def test_the_name_of_a_merged_file_is_no_level(save):
    paths = [(0, 0), (2, 0)], [(1, -1), (1, 1)]
    for layers, links in ((["N10-20_16", "N10-20_17"], 4), (["0", "1"], 2)):
        assert (
            len(relnet.read(save("roads.geojson", *paths, layer=layers), join="crossing").links)
            == links
        )


def test_notos_emergency_roads(data):
    file = data / "noto" / "emergency-roads.fgb"
    network = relnet.read(file, where=["N10_001=17", "N10_002=1"])
    assert "国道249号" in network.links.names
    assert "routes_not_split" in codes(network)
