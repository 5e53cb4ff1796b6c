"""People from a raster, areas or mesh codes. All files are made up, but for Noto's."""

import json
import zipfile

import numpy as np
import pytest
from rich.console import Console

import relnet
from relnet.commands.isolation.terminal import render
from relnet.model.errors import InputError
from relnet.model.names import Names
from tests.rasters import write_raster

# Three roads in a row along 36.24 N, of 0.02 degrees each. A hospital is at the west end.
WEST, LATITUDE, P = 136.46, 36.24, 0.9
CELL = 0.01


@pytest.fixture
def roads(tmp_path):
    (tmp_path / "roads.csv").write_text("from,to\nA,B\nB,C\nC,D\n")
    rows = (f"{node},{WEST + 0.02 * at},{LATITUDE}\n" for at, node in enumerate("ABCD"))
    (tmp_path / "nodes.csv").write_text("id,longitude,latitude\n" + "".join(rows))
    return relnet.read(tmp_path / "roads.csv", nodes=tmp_path / "nodes.csv", p=P)


def cut_off(longitudes):
    """The chance for places on the road, whose p is shared out by length."""
    return 1 - P ** ((np.array(longitudes) - WEST) / 0.02)


def raster(tmp_path, values, name="people.tif", **how):
    """Its first row lies on the road."""
    how = {"corner": (WEST, LATITUDE + CELL / 2), "cell": CELL, **how}
    return write_raster(tmp_path / name, values, **how)


def notices(result):
    return {each.code: each for each in result.warnings}


def total(result):
    return sum(row.population for row in result.rows)


def isolation(roads, settlements, **options):
    return relnet.isolation(roads, sources="A", settlements=settlements, **options)


def test_a_cell_stands_for_its_centre(roads, tmp_path):
    result = isolation(roads, raster(tmp_path, [[10.5, 0, -99, np.nan, 0.25, 4]], nodata=-99))
    chances = cut_off(WEST + CELL * np.array([0.5, 4.5, 5.5]))
    assert result.expected_isolated == pytest.approx(chances @ [10.5, 0.25, 4], rel=1e-4)
    assert [(row.node, row.name, row.population) for row in result.rows] == [
        ("cell 1-6", "36.2400N 136.5150E", 4),
        ("cell 1-5", "36.2400N 136.5050E", 0.25),
        ("cell 1-1", "36.2400N 136.4650E", 10.5),
    ]
    assert not result.warnings


@pytest.mark.parametrize("crs", ["EPSG:32653", "ESRI:54009"])
def test_a_projected_raster(roads, tmp_path, crs):
    to = pytest.importorskip("pyproj").Transformer.from_crs(4326, crs, always_xy=True)
    x, y = to.transform(WEST + 0.03, LATITUDE)
    file = raster(tmp_path, [[0, 0], [0, 70]], corner=(x - 150, y + 150), cell=100, crs=crs)
    expected = 70 * cut_off(WEST + 0.03)
    assert isolation(roads, file).expected_isolated == pytest.approx(expected, rel=1e-4)


def test_remote_cells_are_kept_and_counted_in_one_warning(roads, tmp_path):
    file = raster(tmp_path, np.full((6, 6), 20) + np.arange(6))
    result = isolation(roads, file)
    assert (total(result), result.already_cut_off) == (810, 675)
    (warning,) = (each for each in result.warnings if "675 of 810 people, in 30 cells" in each)
    assert warning.code == "cells_cut_off"
    assert isolation(roads, file, snap_distance="10km").already_cut_off == 0
    smaller = isolation(roads, file, largest_component=True)
    assert total(smaller) == 135
    assert "675 of 810" in notices(smaller)["cells_left_out"]


def test_a_far_larger_raster_is_cut_and_says_how_many_that_leaves_out(roads, tmp_path):
    values = np.zeros((600, 600))
    values[300, 302], values[0, 0], values[599, 310] = 12, 5000, 70
    corner = (WEST - 300 * CELL, LATITUDE + 300.5 * CELL)
    result = isolation(roads, raster(tmp_path, values, corner=corner, tiled=True))
    assert [row.node for row in result.rows] == ["cell 301-303"]
    assert notices(result)["raster_cut"].values["people"] == 5070


@pytest.mark.parametrize(
    ("values", "how", "code"),
    [
        ([[5, 7]], {"name": "jpn_pd_2020_1km.tif"}, "looks_like_density"),
        ([[5, 7]], {"bands": {"units": ["persons/km2"]}}, "looks_like_density"),
        ([[9000, 7000]], {"cell": 0.001}, "looks_like_density"),
        ([[5, 7]], {"bands": {"units": ["m"]}}, "unlike_people"),
        (np.ones((20, 20)), {"cell": 0.0005}, "unlike_people"),
        (np.linspace(0.1, 2, 100).reshape(10, 10), {}, "unlike_people"),
    ],
)
def test_a_doubtful_raster_is_questioned(roads, tmp_path, values, how, code):
    network = relnet.read(roads, settlements=raster(tmp_path, values, **how))
    assert code in notices(network)
    assert np.nansum(network.nodes.population) == pytest.approx(np.sum(values))


@pytest.mark.parametrize("marker", [-99999, 65535])
def test_no_data_that_the_file_does_not_declare(roads, tmp_path, marker):
    result = isolation(roads, raster(tmp_path, [[3, marker, marker, marker, 4]]))
    assert total(result) == 7
    assert notices(result)["undeclared_no_data"].values["cells"] == 3


@pytest.mark.parametrize(
    ("values", "how", "message"),
    [
        ([[0, 0]], {}, "has no people"),
        ([[-3, -1, 40]], {}, "from -3 to 40, expected the number of people"),
        ([[1, 2]], {"corner": (10, 50)}, "doesn't cover the roads"),
        ([[[1]], [[2]]], {}, "Choose one"),
    ],
)
def test_a_wrong_raster(roads, tmp_path, values, how, message):
    with pytest.raises(InputError, match=message):
        isolation(roads, raster(tmp_path, values, **how))


# The centres of these cells are 46 m from the road.
CODES, LONGITUDES = ("543623874", "543623883"), (136.471875, 136.478125)
CENSUS = (
    "KEY_CODE,HTKSYORI,HTKSAKI,GASSAN,T001141001,T001141002\r\n"
    ",,,,　人口（総数）,　人口（総数）　男\r\n"
    "543623874,1,,543623883,52,20\r\n543623883,2,543623874,,3,*\r\n543623884,0,,,0,0\r\n"
)


def written(tmp_path, text, name="tblT001141H5436.txt"):
    (tmp_path / name).write_bytes(text.encode("cp932"))
    return tmp_path / name


@pytest.mark.parametrize(
    "text",
    [
        CENSUS,
        CENSUS.replace("　人口（総数）,", ","),
        "KEY_CODE,T000847001\n543623874,52\n543623883,3\n",
        "メッシュコード,人口\n543623874,52\n543623883,3\n",
        "population;mesh_code\n52;543623874\n3;543623883\n",
    ],
)
def test_mesh_codes(roads, tmp_path, text):
    result = isolation(roads, written(tmp_path, text))
    assert {row.node: row.population for row in result.rows} == {CODES[0]: 52, CODES[1]: 3}
    assert result.expected_isolated == pytest.approx(cut_off(LONGITUDES) @ [52, 3], rel=1e-3)
    assert not result.warnings


def test_villages_by_mesh_code_keep_their_names(roads, tmp_path):
    file = written(tmp_path, "集落名,メッシュコード,人口\n上,543623874,52\n下,543623874,0\n")
    result = isolation(roads, file)
    assert [(row.name, row.population) for row in result.rows] == [("上", 52), ("下", 0)]
    assert not result.warnings


def test_the_census_in_its_archive(roads, tmp_path):
    def zipped(text):
        with zipfile.ZipFile(tmp_path / "census.zip", "w") as archive:
            archive.writestr("tblT001141H5436.txt", text.encode("cp932"))
        return tmp_path / "census.zip"

    assert total(isolation(roads, zipped(CENSUS))) == 55
    with pytest.raises(InputError, match=r"census\.zip, row 5.*mesh code"):
        isolation(roads, zipped(CENSUS.replace("543623884", "543623889")))


@pytest.mark.parametrize("header", ["T001141002", "人口（総数）　男"])
def test_a_suppressed_figure(roads, tmp_path, header):
    file, columns = written(tmp_path, CENSUS), {"settlement_population": header}
    result = isolation(roads, file, columns=columns)
    assert total(result) == 20
    assert notices(result)["cells_without_figure"].values["cells"] == 1
    assert total(isolation(roads, file, columns=columns, default_population=2)) == 22


def test_mesh_tables_that_may_count_people_twice_or_not_at_all(roads, tmp_path):
    years = written(tmp_path, "mesh,year,pop\n543623874,2015,60\n543623874,2020,52\n")
    assert "repeated_mesh" in notices(isolation(roads, years))
    assert total(isolation(roads, years, where="settlement_year=2020")) == 52
    nested = written(tmp_path, "mesh,pop\n54362387,60\n543623874,52\n")
    assert "mixed_mesh" in notices(isolation(roads, nested))
    shops = written(tmp_path, CENSUS.replace("人口（総数）", "事業所数"))
    assert "事業所数" in notices(isolation(roads, shops))["census_column_guessed"]
    with pytest.raises(InputError, match="'settlement_population': 'HEADER'"):
        isolation(roads, written(tmp_path, "mesh,PTN_2020\n543623874,52\n"))


def test_areas_without_names(roads, tmp_path):
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]) * 0.002
    features = [
        {
            "type": "Feature",
            "properties": {"population": people},
            "geometry": {
                "type": "Polygon",
                "coordinates": [np.add(square, (x, LATITUDE)).tolist()],
            },
        }
        for x, people in ((136.47, 30), (136.48, 0), (136.5, 8))
    ]
    file = tmp_path / "areas.geojson"
    file.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    result = isolation(roads, file)
    assert [row.name for row in result.rows] == ["settlement 3", "settlement 1"]
    assert result.expected_isolated == pytest.approx(cut_off([136.47, 136.5]) @ [30, 8], rel=1e-4)


def test_noto_as_found(data):
    file = data / "noto/population.geojson"
    cells = [each["properties"] for each in json.loads(file.read_text("utf-8-sig"))["features"]]
    nodes = relnet.read(data / "noto/roads.fgb", settlements=file).nodes
    people = dict(zip(nodes.names, nodes.population.tolist(), strict=True))
    assert all(people[cell["Mesh"]] == int(cell["人口"]) for cell in cells)
    assert np.nansum(nodes.population) == sum(int(cell["人口"]) for cell in cells)


def test_many_cells_stay_readable(roads, tmp_path, capsys):
    values = np.full((40, 12), 0.4)
    values[39, 3] = 700
    file = raster(tmp_path, values, cell=0.005, corner=(WEST, LATITUDE + 0.002))
    network = relnet.read(roads, settlements=file)
    Console(width=200).print(render(relnet.isolation(network, sources="A")))
    printed = capsys.readouterr().out
    assert "456 places (882 people), the largest: 36.0445N 136.4775E" in printed
    assert " 0.40 " in printed
    assert "Cut off at once: at most" in printed
    names = Names(network)
    assert not any("36.2" in names.link(link) for link in np.flatnonzero(~network.links.connector))
