"""Maps that are incomplete or beyond the stated limits are refused before they cost much."""

import numpy as np
import pytest
from hazard_files import write_roads
from rasters import write_raster

import relnet
from relnet import InputError
from relnet.io.attach.places import population_raster
from relnet.io.files import raster
from relnet.io.hazards import shakemap

GRID = (
    '<a><grid_specification lon_min="137" lon_max="138" lat_min="36" lat_max="{north}" nlon="2" '
    'nlat="{rows}"/><grid_field index="1" name="PGA"/><grid_data>\n{values}</grid_data></a>'
)


@pytest.fixture
def roads(tmp_path):
    return write_roads(tmp_path / "a.geojson", [[(137.01, 36.01), (137.02, 36.01)]], "EPSG:4326")


def header(rows):
    return f"ncols 2\nnrows {rows}\nxllcorner 137\nyllcorner 36\ncellsize 0.1\n"


@pytest.mark.parametrize("option", ["hazard", "settlements"])
def test_an_ascii_grid_that_ends_far_above_the_roads(roads, write, option):
    with pytest.raises(InputError, match="File short"):
        relnet.read(roads, **{option: write("a.asc", header(100) + "1 2\n")})


def test_the_last_row_of_a_whole_ascii_grid(roads, write, monkeypatch):
    monkeypatch.setattr(raster, "_WINDOW_CELLS", 16)
    grid = write("a.asc", header(100) + "".join(f"{row} 0\n" for row in range(100)))
    assert relnet.read(roads, hazard=grid).links.columns["hazard"] == ("99",)


def test_half_of_a_binary_grid_is_not_read_as_shorter_numbers(roads, write):
    write("a.hdr", header(10) + "byteorder LSBFIRST\n")
    with pytest.raises(InputError, match="Is it complete"):
        relnet.read(roads, hazard=write("a.flt", np.ones(10, "<f4").tobytes()))


def test_the_blocks_and_cells_of_a_raster(roads, tmp_path, monkeypatch):
    file = write_raster(tmp_path / "a.tif", np.ones((20, 20)), corner=(137, 36.02), cell=0.001)
    monkeypatch.setattr(population_raster, "MAX_CELLS_READ", 399)
    with pytest.raises(InputError, match="400 cells around the roads; the limit is 399"):
        relnet.read(roads, settlements=file)
    monkeypatch.setattr(raster, "MAX_UNPACKED_BYTES", 1599)
    with pytest.raises(InputError, match="stored in blocks of"):
        relnet.read(roads, hazard=file)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("<a>" * 20_000, "more than 10,000 elements"),
        (GRID.format(north=37, rows=2, values="1\n" * 7), "more than 6 grid points"),
        (GRID.format(north=37, rows=10**30, values="1\n" * 4), "more than 6 grid points"),
        (GRID.format(north="inf", rows=2, values="1\n" * 4), "spans no area"),
        (GRID.format(north=37, rows=2, values="# none\n"), "holds 0"),
    ],
    ids=["elements", "rows", "declared rows", "latitude", "no rows"],
)
def test_a_shakemap(roads, write, monkeypatch, text, message):
    monkeypatch.setattr(shakemap, "MAX_ROWS", 6)
    most = write("most.xml", GRID.format(north=37, rows=3, values="50\n" * 6))
    assert relnet.read(roads, hazard=most).links.columns["hazard"] == ("0.5",)
    with pytest.raises(InputError, match=message):
        relnet.read(roads, hazard=write("grid.xml", text))


def test_an_event_with_an_endless_number(roads, write):
    write("sitemesh.csv", "site_id,lon,lat\n0,137,36\n")
    fields = write("gmf-data.csv", f"event_id,gmv_PGA,site_id\n0,1,0\n{'9' * 5000},1,0\n")
    assert len(relnet.read(roads, hazard=fields).hazard) == 2


@pytest.mark.filterwarnings("error")
def test_extreme_numbers_draw_no_warning_from_numpy(roads, write, tmp_path):
    far = header(1).replace("yllcorner 36", "yllcorner 1e308") + "1 2\n"
    with pytest.raises(InputError, match="where its cells lie"):
        relnet.read(roads, hazard=write("a.asc", far))
    cells = np.array([[0x3F800000, 0x7F800001]], np.uint32).view(np.float32)
    file = write_raster(tmp_path / "a.tif", cells, corner=(137, 36.015), cell=0.015)
    curves = write("curves.csv", "median,beta\n1e-320,0.6\n")
    scatter = {"hazard_sigma": (0.3, 0.5), "correlation_range": "5km"}
    links = relnet.read(roads, hazard=file, fragility=curves, **scatter).links
    assert (links.columns["hazard"], links.p.tolist()) == (("1",), [0])
    long = write("long.csv", "from,to,p,length_km,speed\na,b,1,1e308,5\na,b,1,5,5\n")
    assert sorted(row.minutes for row in relnet.delay(long, sources="a").rows) == [0, 60]
