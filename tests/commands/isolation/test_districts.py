import json
import math
import pickle

import numpy as np
import pytest
import shapely

import relnet
from relnet.model.errors import InputError

# A made-up chain from A, with a place at each other node.
PEOPLE = {"B": 100, "C": 20, "D": 7, "E": 50}
LOSS = {name: people * (1 - 0.9**at) for at, (name, people) in enumerate(PEOPLE.items(), 1)}


def around(first, last):
    """The area that holds the nodes with these numbers."""
    return shapely.box(136 + 0.01 * first - 0.004, 35.99, 136 + 0.01 * last + 0.004, 36.01)


@pytest.fixture
def chain(tmp_path):
    (tmp_path / "roads.csv").write_text("id,from,to\n1,A,B\n2,B,C\n3,C,D\n4,D,E\n")
    rows = (
        f"{name},{136 + at / 100},36,{PEOPLE.get(name, 0)}\n" for at, name in enumerate("ABCDE")
    )
    (tmp_path / "nodes.csv").write_text("id,longitude,latitude,population\n" + "".join(rows))
    return relnet.read(tmp_path / "roads.csv", nodes=tmp_path / "nodes.csv", p=0.9, crs=4326)


@pytest.fixture
def layer(tmp_path):
    def write(*areas, crs=None):
        features = [
            {
                "type": "Feature",
                "properties": values if isinstance(values, dict) else {"name": values},
                "geometry": area.__geo_interface__,
            }
            for values, area in areas
        ]
        stated = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
        text = json.dumps({"type": "FeatureCollection", "features": features, **stated})
        (path := tmp_path / "districts.geojson").write_text(text)
        return path

    return write


def figures(result):
    return [(each.name, each.population, each.expected_isolated) for each in result.districts]


def codes(result):
    return [each.code for each in result.warnings]


def test_enclaves_islands_and_places_outside(chain, layer):
    enclave = around(2, 2).buffer(-0.001)
    file = layer(("Ring", around(1, 2) - enclave), ("Enclave", enclave), ("Ring", around(3, 3)))
    result = relnet.isolation(chain, sources="A", districts=file)
    assert figures(result) == [
        ("Ring", 107, pytest.approx(LOSS["B"] + LOSS["D"])),
        ("Enclave", 20, pytest.approx(LOSS["C"])),
        ("(outside)", 50, pytest.approx(LOSS["E"])),
    ]
    assert codes(result) == ["outside_districts"]
    assert result.to_dict()["districts"][0]["standard_error_at_most"] is None


def test_a_place_counts_once_in_an_overlap_or_on_a_border(chain, layer):
    west, east = shapely.box(135, 35, 136.02, 37), shapely.box(136.02, 35, 137, 37)
    result = relnet.isolation(chain, sources="A", districts=layer(("W", west), ("E", east)))
    assert [each.population for each in result.districts] == [120, 57]
    assert not result.warnings
    file = layer(("W", around(0, 3)), ("E", around(2, 4)), ("Empty", around(7, 8)))
    result = relnet.isolation(chain, sources="A", districts=file)
    assert [each.population for each in result.districts] == [127, 50, 0]
    assert codes(result) == ["districts_overlap"]
    assert "27 people" in result.warnings[0]


def test_another_coordinate_system_and_a_stored_network(chain, layer):
    to = pytest.importorskip("pyproj").Transformer.from_crs(4326, 32653, always_xy=True)
    area = shapely.transform(around(0, 2), lambda points: np.transpose(to.transform(*points.T)))
    network = relnet.read(chain, districts=layer(("W", area), crs="EPSG:32653"))
    result = relnet.isolation(pickle.loads(pickle.dumps(network)), sources="A")
    assert [each.population for each in result.districts] == [120, 57]


def test_the_smallest_level_names_them_unless_another_is_chosen(chain, layer):
    file = layer(
        ({"NAME_1": "Shire", "NAME_2": "W"}, around(0, 2)),
        ({"NAME_1": "Shire", "NAME_2": "E"}, around(3, 4)),
    )

    def names(**options):
        result = relnet.isolation(chain, sources="A", districts=file, **options)
        return [(each.name, each.population) for each in result.districts]

    assert names() == [("W", 120), ("E", 57)]
    assert names(columns={"district_name": "NAME_1"}) == [("Shire", 177)]
    assert names(where="district_NAME_2=E") == [("E", 57), ("(outside)", 120)]


def test_the_error_of_an_estimate_is_a_bound(chain, layer):
    file, samples = layer(("W", around(0, 2)), ("E", around(3, 4))), 20_000
    result = relnet.isolation(
        chain, sources="A", districts=file, method="monte-carlo", samples=samples
    )
    total = math.fsum(each.expected_isolated for each in result.districts)
    assert total == pytest.approx(result.expected_isolated)
    # The west loses 120 if link 1 fails, and else 20 if link 2 does.
    mean, square = 0.1 * 120 + 0.09 * 20, 0.1 * 120**2 + 0.09 * 20**2
    true_error, west = math.sqrt((square - mean**2) / samples), result.districts[0]
    assert true_error <= west.standard_error_at_most < 1.3 * true_error
    assert west.expected_isolated == pytest.approx(mean, abs=4 * true_error)


def test_a_year_and_those_cut_off_already(chain, layer, tmp_path):
    (tmp_path / "events.csv").write_text("scenario,rate,id,p\nstorm,2,1,0.5\n")
    (tmp_path / "closed.csv").write_text("id\n4\n")
    result = relnet.isolation(
        chain,
        sources="A",
        p=1,
        scenarios=tmp_path / "events.csv",
        closed=tmp_path / "closed.csv",
        districts=layer(("W", around(0, 2)), ("E", around(3, 4))),
    )
    assert figures(result) == [("W", 120, pytest.approx(120)), ("E", 57, pytest.approx(7))]
    assert [each.already_cut_off for each in result.districts] == [0, 50]
    assert result.expected_isolated == pytest.approx(127)


@pytest.mark.parametrize(("lang", "outside"), [("en", "In no district"), ("ja", "どの地区にも")])
def test_the_page(chain, layer, tmp_path, lang, outside):
    file, page = layer(("<b>West</b>", around(0, 2))), tmp_path / "page.html"
    result = relnet.report(chain, sources="A", districts=file, lang=lang, out=page)
    assert result.districts == result.isolation.districts
    section = page.read_text("utf-8").split('<section id="districts"')[1].split("</section>")[0]
    assert "&lt;b&gt;West" in section
    assert outside in section
    assert 'data-v="13.8"' in section


def test_the_workbook(chain, layer, tmp_path):
    file, book = layer(("=West", around(0, 4))), tmp_path / "out.xlsx"
    relnet.isolation(chain, sources="A", districts=file, out=book)
    sheet = pytest.importorskip("openpyxl").load_workbook(book)["districts"]
    assert [cell.value for cell in sheet[2]][:3] == [
        "=West",
        177,
        pytest.approx(sum(LOSS.values())),
    ]
    assert sheet["A2"].data_type == "s"


def test_other_commands_say_that_they_do_not_total(chain, layer):
    options = {"sources": "A", "districts": layer(("W", around(0, 4)))}
    for result in (
        relnet.importance(chain, **options),
        relnet.report(chain, objective="reliability", **options),
    ):
        assert any(each.startswith("districts= has no effect") for each in result.warnings)


@pytest.mark.parametrize(
    ("areas", "message"),
    [
        ([("Far", shapely.box(0, 0, 1, 1))], "no node of .* lies in any area"),
        ([("Spot", shapely.Point(136, 36))], "has no areas"),
        ([("W", around(0, 4)), ("Spot", shapely.Point(136, 36))], "row 2.*has an area"),
        ([({"a": 1, "b": 2}, around(0, 4))], "columns={'district_name': 'HEADER'}"),
    ],
)
def test_a_wrong_layer(chain, layer, areas, message):
    with pytest.raises(InputError, match=message):
        relnet.isolation(chain, sources="A", districts=layer(*areas))
