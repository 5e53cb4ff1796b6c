"""Each kind of map file, its columns and its units."""

import numpy as np
import pytest
from hazard_files import PLANE, box, codes, intensities, write_layer, write_roads
from rasters import write_raster

import relnet
from relnet import InputError

pytest.importorskip("pyproj")
OPENQUAKE = "#,,,\"generated_by='OpenQuake engine', checksum=1\"\n"


@pytest.fixture
def roads(tmp_path):
    """Two roads in a row, in the cells around 136 and 136.1 degrees east."""
    lines = [[(135.99, 36.1), (136.04, 36.1)], [(136.04, 36.1), (136.11, 36.1)]]
    return write_roads(tmp_path / "roads.geojson", lines, "EPSG:4326")


def write(path, text):
    path.write_text(text, encoding="utf-8")
    return str(path)


def shakemap(path, **fields):
    """Four grid points, from 136 to 136.1 east and from 36.1 to 36 north."""
    fields = {"LON": [136, 136.1] * 2, "LAT": [36.1, 36.1, 36, 36], **fields}
    return write(
        path,
        '<shakemap_grid xmlns="urn:made-up" event_id="a"><grid_specification lon_min="136" '
        'lon_max="136.1" lat_min="36" lat_max="36.1" nlon="2" nlat="2"/>'
        + "".join(f'<grid_field index="{i}" name="{n}" units=""/>' for i, n in enumerate(fields, 1))
        + "<grid_data>\n"
        + "".join(" ".join(map(str, row)) + "\n" for row in zip(*fields.values(), strict=True))
        + "</grid_data></shakemap_grid>",
    )


def test_a_shakemap_is_in_percent_of_g(tmp_path, roads):
    grid = shakemap(tmp_path / "grid.xml", PGA=[20, 35, 1, 2], PGV=[7, 8, 1, 2], PSA10=[4, 5, 1, 2])
    assert "hazard_column_chosen" in codes(relnet.read(roads, hazard=grid))
    assert intensities(roads, grid) == [0.2, 0.35]
    assert intensities(roads, grid, hazard_column="pgv") == [7, 8]
    assert intensities(roads, grid, hazard_column="Sa(1.0)") == [0.04, 0.05]
    assert "hazard_has_own_unit" in codes(relnet.read(roads, hazard=grid, hazard_unit="g"))


def test_its_uncertainty_is_used_if_it_is_listed(tmp_path, roads):
    grid = shakemap(tmp_path / "grid.xml", PGA=[20, 35, 1, 2])
    sizes = {"STDPGA": [0.4] * 4, "GMPE_INTER_STDPGA": [0.2] * 4, "GMPE_INTRA_STDPGA": [0.5] * 4}
    spread = shakemap(tmp_path / "uncertainty.xml", **sizes)
    found = relnet.read(roads, hazard=[spread, grid]).hazard.exposure
    assert (found.sigma[0], found.tau[0], found.phi[0], found.intensity[0, 0]) == (
        0.4,
        0.2,
        0.5,
        0.2,
    )
    assert np.isnan(relnet.read(roads, hazard=grid).hazard.exposure.sigma).all()
    with pytest.raises(InputError, match="only a ShakeMap's uncertainty"):
        relnet.read(roads, hazard=spread)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("136.1 36 2\n", "", "Is it complete"),
        ("136.1 36 2\n", "136.1 36 x\n", "damaged"),
        ("136 36.1 20", "136 36 20", "north-west"),
        (' nlon="2"', "", "lacks the attribute 'nlon'"),
        ("</grid_data>", "", "XML is damaged"),
        ("grid_specification", "other", "not a ShakeMap"),
    ],
)
def test_a_damaged_shakemap_is_refused(tmp_path, roads, old, new, message):
    shakemap(file := tmp_path / "grid.xml", PGA=[20, 35, 1, 2])
    with pytest.raises(InputError, match=message):
        relnet.read(roads, hazard=write(file, file.read_text().replace(old, new)))


def test_a_shakemaps_rasters_are_logarithms(tmp_path, roads):
    where = {"corner": (135.95, 36.15), "cell": 0.1, "driver": "EHdr", "crs": None}
    mean = write_raster(tmp_path / "psa1p0_mean.flt", np.log([[0.2, 0.4]]), **where)
    spread = write_raster(tmp_path / "psa1p0_std.flt", [[0.5, 0.5]], **where)
    hazard = relnet.read(roads, hazard=[mean, spread]).hazard
    assert hazard.measures == (("SA(1.0)", "g"),)
    assert hazard.exposure.intensity[0] == pytest.approx([0.2, 0.4])
    assert hazard.exposure.sigma.tolist() == [0.5, 0.5]


def test_each_of_openquakes_fields_is_an_event(tmp_path, roads):
    rows = "0,0.5,9,w\n0,0.1,9,e\n1,0.6,9,e\n3,0.1,9,w\n"
    header = "event_id,gmv_PGA,gmv_SA(1.0),custom_site_id\n"
    fields = write(tmp_path / "gmf-data_7.csv", OPENQUAKE + header + rows)
    with pytest.raises(InputError, match="need their sites"):
        relnet.read(roads, hazard=fields)
    mesh = OPENQUAKE + "custom_site_id,lon,lat\ne,136.1,36.1\nw,136,36.1\n"
    sites = write(tmp_path / "sitemesh_7.csv", mesh)
    network = relnet.read(roads, hazard=fields, hazard_column="PGA", closes_above=0.3)
    assert network.hazard.exposure.intensity.tolist() == [[0.5, 0.5], [0, 0.6], [0.1, 0.1]]
    assert "fields_left_out" in codes(network)
    assert relnet.reliability(network).reliability == pytest.approx(1 / 3)
    events = write(tmp_path / "events.csv", "event_id,rup_id\n0,0\n1,0\n2,0\n3,0\n")
    found = relnet.reliability(roads, hazard=[sites, events, fields], closes_above=0.3)
    assert found.reliability == pytest.approx(1 / 2)
    with pytest.raises(InputError, match=r"row 3.*expected a site of"):
        relnet.read(roads, hazard=[fields, write(tmp_path / "s.csv", mesh.replace("w,", "x,"))])


def test_a_mesh_table_has_a_cell_for_each_code(tmp_path):
    # 543623872 runs from (36.233333, 136.46875) to (36.2375, 136.475), and ...871 is west of it.
    lines = [[(x, 36.235), (x + 0.001, 36.235)] for x in (136.465, 136.47, 136.476)]
    roads = write_roads(tmp_path / "roads.geojson", lines, "EPSG:4326")
    text = "# made up\n# CODE, T30_P03_SI, T30_P06_SI\n543623872, 6.1, 5\n543623871, 5.5, 5\n"
    table = write(tmp_path / "mesh.csv", text)
    found = intensities(roads, table, hazard_column="T30_P03_SI")
    np.testing.assert_equal(found, [5.5, 6.1, np.nan])
    with pytest.raises(InputError, match="hazard_column='T30_P03_SI'"):
        relnet.read(roads, hazard=table)


def test_a_table_of_points_may_name_its_unit(tmp_path, roads):
    table = write(tmp_path / "p.csv", "id,lon,lat,Depth (cm)\n1,136,36.1,35\n2,136.1,36.1,70\n")
    assert intensities(roads, table) == [0.35, 0.7]


@pytest.mark.parametrize(
    ("properties", "options", "value", "code"),
    [
        ({}, {}, 1, None),
        ({"id": 7, "name": "slide", "_opacity": 0.5}, {}, 1, None),
        ({"depth": 0.4, "year": 2020}, {}, 0.4, None),
        ({"depth": None}, {}, 1, "areas_without_value"),
        ({"h": 0.4}, {}, 0.4, "hazard_only_column"),
        ({"h": 0.4, "year": 2020}, {}, 1, "hazard_columns_unread"),
        ({"h": 40, "year": 2020}, {"hazard_column": "H", "hazard_unit": "cm"}, 0.4, None),
        ({"A31_105": 2}, {"hazard_column": "A31_105"}, 2, "hazard_ranks"),
    ],
)
def test_the_value_of_an_area(tmp_path, properties, options, value, code):
    roads = write_roads(tmp_path / "roads.geojson", [[(0, 50), (200, 50)]])
    areas = write_layer(tmp_path / "a.geojson", [("Polygon", [box(0, 0, 99, 99)], properties)])
    network = relnet.read(roads, hazard=areas, **options)
    assert network.hazard.exposure.intensity.tolist() == [[value]]
    assert codes(network) == {code} - {None}


@pytest.mark.parametrize(
    ("values", "how", "options", "expected", "code"),
    [
        ([0.3, 0.1], {}, {}, 0.3, None),
        ([35, 1], {"dtype": "int16", "bands": {"scales": [0.01]}}, {}, 0.35, None),
        ([35, 1], {"bands": {"units": ["cm"]}}, {}, 0.35, None),
        ([35, 1], {}, {"hazard_unit": "cm"}, 0.35, None),
        ([1, 1], {}, {"hazard_unit": "ft"}, 0.3048, None),
        ([35, 1], {}, {}, 35, "hazard_centimetres"),
        ([35, 1], {}, {"hazard_unit": "m"}, 35, "hazard_too_great"),
        ([35, 1], {"bands": {"descriptions": ["PGA"]}}, {}, 35, "hazard_percent_of_g"),
        ([-1, -2], {}, {}, -1, "hazard_negative"),
        ([0, -2], {}, {"hazard_unit": "ln(g)"}, 1, None),
        ([255, 1], {"dtype": "uint8"}, {}, 255, "hazard_undeclared_no_data"),
        ([-9999, 1], {}, {}, 1, "hazard_no_data"),
        ([255, 1], {"dtype": "uint8", "nodata": 255}, {}, 1, "hazard_no_data"),
        ([-3.4e38, 1], {}, {}, 1, "hazard_no_data"),
        ([1], {}, {}, 1, "outside_hazard"),
        ([1, 1], {"crs": None}, {}, 1, "borrowed_crs"),
    ],
)
def test_the_value_of_a_raster(tmp_path, values, how, options, expected, code):
    roads = write_roads(tmp_path / "roads.geojson", [[(10, 50), (190, 50)]])
    how = {"corner": (0, 100), "cell": 100, "crs": PLANE, **how}
    network = relnet.read(
        roads, hazard=write_raster(tmp_path / "a.tif", [values], **how), **options
    )
    assert network.hazard.exposure.intensity.tolist() == [[expected]]
    assert codes(network) == {code} - {None}


def test_maps_that_cannot_be_used_are_refused(tmp_path, roads):
    far = write_raster(tmp_path / "far.tif", [[1]], corner=(36, 46))
    far_area = write_layer(tmp_path / "far.geojson", [("Polygon", [box(0, 0, 9, 9)], {})])
    depths = write(tmp_path / "depths.csv", "lon,lat,depth\n136,36.1,1\n")
    grid = shakemap(tmp_path / "grid.xml", PGA=[20, 35, 1, 2])
    for options, message in (
        ({"hazard": far}, "misses the network.*x 36 to 37.*x 135.99 to 136.11"),
        ({"hazard": far_area}, "misses the network"),
        ({"hazard": roads}, "no areas and no points"),
        ({"hazard": [depths, grid]}, "of one measure"),
        ({"hazard": depths, "hazard_unit": "g"}, "no unit of depth"),
        ({"hazard": depths, "hazard_unit": "yards"}, "expected one of m, cm"),
        ({"hazard": depths, "hazard_column": "dept"}, "Did you mean 'depth'"),
        ({"hazard": write(tmp_path / "t.csv", "a,b\n1,2\n")}, "no columns longitude"),
        ({"hazard": grid, "closes_above": "30cm"}, "which is in g"),
        ({"hazard": grid, "closes_above": "deep"}, "expected an intensity"),
        ({"closes_above": 0.3}, "closes_above= needs hazard="),
    ):
        with pytest.raises(InputError, match=message):
            relnet.read(roads, **options)
    with pytest.raises(InputError, match="has no coordinates"):
        relnet.read("example:bridge", hazard=grid)


def test_the_shakemap_of_loma_prieta_gives_each_bridge_its_nearest_grid_point(data):
    folder = data / "shakemap"
    text = (folder / "grid.xml").read_text().partition("<grid_data>")[2].partition("<")[0]
    grid = np.array(text.split(), dtype=float).reshape(-1, 11)
    network = relnet.read(
        folder / "town.geojson",
        assets=folder / "bridges.csv",
        hazard=folder / "grid.xml",
        hazard_column="PSA10",
    )
    links = network.links
    for row in (folder / "bridges.csv").read_text().splitlines()[1:]:
        id_, _, x, y, *_ = row.split(",")
        nearest = np.hypot(*(grid[:, :2] - (float(x), float(y))).T).argmin()
        found = float(links.columns["hazard"][links.positions[id_]])
        assert found == pytest.approx(grid[nearest, 6] / 100)
