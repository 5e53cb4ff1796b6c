import numpy as np
import pytest

import relnet
from relnet import InputError

ROAD = [(0, 0), (500, 100), (1000, 0)]


def dropped(file, **options):
    network = relnet.read(file, drop_duplicates=True, **options)
    return network.links, {each.code: each for each in network.warnings}


def test_copies_are_one_way_through(layer):
    nearly = [(1000, 0), (500, 100.5), (0, 0)]
    file = layer((ROAD, {}), (ROAD, {}), (nearly, {}))
    found = relnet.reliability(file, p=0.9, drop_duplicates=True)
    assert found.reliability == pytest.approx(0.9)
    assert [each.code for each in found.warnings] == ["duplicates_dropped"]
    assert "dropped 2 links" in found.warnings[0]


def test_the_first_values_count_and_gaps_are_filled(layer):
    links, said = dropped(layer((ROAD, {"p": 0.9}), (ROAD, {"p": 0.5, "cost": 7})))
    assert (links.p.tolist(), links.cost.tolist()) == ([0.9], [7])
    assert said["duplicates_differed"].values["headers"] == ["p"]


@pytest.mark.parametrize(
    ("line", "values", "code"),
    [
        ([(0, 0), (500, 104), (1000, 0)], {}, "no_effect"),
        (ROAD, {"tunnel": "yes"}, "duplicates_kept"),
        (ROAD, {"status": "abandoned"}, "duplicates_kept"),
        (ROAD, {"length_m": 3000}, "duplicates_kept"),
    ],
)
def test_other_roads_stay(layer, line, values, code):
    links, said = dropped(layer((ROAD, {"length_m": 1020}), (line, {"length_m": 1020} | values)))
    assert len(links) == 2
    assert code in said


@pytest.mark.parametrize(
    ("line", "oneway", "expected"),
    [
        (ROAD, "yes", (True, 10, 0)),
        (ROAD, "no", (False, 10, 20)),
        (ROAD[::-1], "yes", (False, 10, 20)),
    ],
)
def test_no_direction_is_lost(layer, line, oneway, expected):
    first, second = {"oneway": "yes", "capacity": 10}, {"oneway": oneway, "capacity": 20}
    links, _ = dropped(layer((ROAD, first), (line, second)), rows="links")
    assert len(links) == 1
    assert (links.oneway[0], links.capacity_forward[0], links.capacity_backward[0]) == expected


@pytest.mark.parametrize("join", [None, "touching", "crossing"])
def test_lines_that_share_parts_have_the_length_of_their_union(layer, join):
    import shapely

    lines = [
        [(0, 0), (1000, 0)],
        [(300, 300), (300, 0), (700, 0), (700, -300)],
        [(1500, 0), (500, 0)],
    ]
    file = layer(*((line, {}) for line in lines))
    links, _ = dropped(file, join=join)
    union = shapely.union_all([shapely.LineString(line) for line in lines])
    assert links.length.sum() == pytest.approx(union.length, rel=1e-3)
    found = relnet.info(file, drop_duplicates=True, join=join)
    assert (found.components, found.cut_links) == (1, len(links))


def test_a_copy_still_names_its_stretch(layer, write):
    file = layer((ROAD, {"id": "a"}), (ROAD, {"id": "b"}))
    assets = write("assets.csv", "id,link,p\nB1,b,0.8\n")
    found = relnet.reliability(file, drop_duplicates=True, assets=assets, default_p=1)
    assert found.reliability == pytest.approx(0.8)
    links, _ = dropped(file, closed=write("closed.csv", "id\nb\n"))
    assert links.closed.tolist() == [True]
    with pytest.raises(InputError, match="before giving places"):
        dropped(relnet.read(file, assets=assets))


def test_rows_without_lines_are_copies_only_if_all_their_values_agree(write):
    rows = "from,to,length,name\na,b,1,\na,b,2,\na,b,1,\na,b,1,Old Road\nb,c,1,\n"
    links, _ = dropped(write("a.csv", rows))
    assert links.ids == ("1", "2", "4", "5")
    assert np.isnan(links.p).all()


def test_two_files_that_draw_one_road_a_little_apart(layer):
    first = layer(([(0, 0), (2000, 0)], {}))
    second = layer(([(500, 900), (500, 4), (1500, 4), (1500, 900)], {}), name="more.geojson")
    options = {"add": second, "join": "touching", "join_distance": "5m"}
    links, _ = dropped(first, **options)
    assert links.length.sum() == pytest.approx(2000 + 2 * 896, rel=1e-3)
    assert relnet.info(first, drop_duplicates=True, **options).components == 1


def test_two_carriageways_are_not_both_copies_of_a_centre_line(layer):
    sides = [([(0, 0), (100, y), (900, y), (1000, 0)], {}) for y in (4, -4)]
    centre, both = layer(([(0, 0), (1000, 0)], {})), layer(*sides, name="sides.geojson")
    assert len(dropped(both, join_distance="10m")[0]) == 2
    assert len(dropped(centre, add=both, join_distance="10m")[0]) == 2


def test_a_copy_that_is_out_of_reach_is_pointed_out_with_a_distance_that_works(layer):
    first = layer(([(0, 0), (1000, 0)], {}))
    second = layer(([(0, 0), (500, 6.5), (1000, 0)], {}), name="more.geojson")
    assert "join_distance='7m'" in dropped(first, add=second)[1]["duplicates_apart"]
    assert len(dropped(first, add=second, join_distance="7m")[0]) == 1
