"""The page's own answers, against those of `isolation --closed`."""

import csv
import random

import pytest

import relnet

TRAP = "<img src=x onerror=alert(1)>$&{n}"


def listed(page):
    return set(page.eval_on_selector_all(".cut-off [data-id]", "a => a.map(e => e.dataset.id)"))


def changes(page):
    return page.eval_on_selector_all(".changes li", "all => all.map(each => each.dataset.id)")


def toggle(page, id_):
    """By keyboard alone."""
    page.fill("#what-if input[type=search]", id_)
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")


@pytest.fixture
def cut_off(tmp_path):
    """The places that `isolation` finds sure to be cut off with these links closed."""

    def cut_off(network, ids, **options):
        if ids:
            with (file := tmp_path / "closed.csv").open("w", newline="", encoding="utf-8") as out:
                csv.writer(out).writerows([["id"], *([each] for each in ids)])
            options["closed"] = file
        rows = relnet.isolation(network, samples=500, **options).rows
        return {row.node for row in rows if row.already_cut_off or row.isolation == 1}

    return cut_off


@pytest.mark.parametrize(
    "options",
    [{}, {"one_way": True}, {"one_way": True, "max_time": "14min"}, {"max_distance": 9}],
    ids=str,
)
@pytest.mark.parametrize("seed", [1, 2])
def test_closing_roads_cuts_off_whom_isolation_does(opened, write, cut_off, options, seed):
    draw = random.Random(seed)
    pairs = [(node, draw.randrange(node)) for node in range(1, 24)]
    pairs += [draw.sample(range(24), 2) for _ in range(9)]
    rows = (
        f"R{at},N{b},N{a},{int(draw.random() < 0.4)},{draw.randint(1, 6)},{draw.randint(1, 4)}\n"
        for at, (a, b) in enumerate(pairs)
    )
    roads = write("roads.csv", "id,from,to,oneway,travel_time,length\n" + "".join(rows))
    options = {**options, "sources": ["N0", "N17"], "p": 0.99}
    page = opened(roads, **options, samples=200)
    already, closed, seen = cut_off(roads, [], **options), set(), set()
    for at in draw.choices(range(len(pairs)), k=20):
        toggle(page, f"R{at}")
        closed ^= {f"R{at}"}
        assert set(changes(page)) == closed
        assert listed(page) == cut_off(roads, closed, **options) - already
        seen.add(frozenset(listed(page)))
    assert len(seen) > 2


def test_no_route_passes_through_a_zone(opened, data, cut_off):
    network = relnet.read(data / "tntp/berlin-friedrichshain_net.tntp", p=0.999)
    options = {"sources": "1", "one_way": True}
    page, draw = opened(network, **options, samples=200), random.Random(0)
    roads = [
        id_ for id_, way in zip(network.links.ids, network.links.connector, strict=True) if not way
    ]
    for id_ in (closed := draw.sample(roads, 40)):
        toggle(page, id_)
    assert listed(page) == cut_off(network, closed, **options) - cut_off(network, [], **options)
    assert listed(page)


def test_a_click_closes_a_road_and_another_reopens_it(opened, write):
    roads = write("roads.csv", f"id,from,to,name,p\n{TRAP},a,b,{TRAP},0.9\nB,b,{TRAP},,0.8\n")
    nodes = write("nodes.csv", f"id,x,y,population\na,0,0,0\nb,2,0,900\n{TRAP},3,0,50\n")
    page = opened(roads, nodes=nodes, sources="a")
    assert page.inner_text(".answer") == "Nobody is cut off"
    page.click("#what-if .overlay")
    assert page.inner_text(".answer") == "Cut off: 2 places, population 950"
    assert page.locator(".cut-off li").all_text_contents() == ["b900", f"{TRAP}50"]
    assert page.locator(".changes button").get_attribute("title") == f"Undo: {TRAP}"
    assert page.locator("img").count() == 0
    page.click("#what-if .overlay")
    assert (listed(page), changes(page)) == (set(), [])

    page.keyboard.press("Enter")
    assert changes(page) == [TRAP]
    page.click(".changes button")
    assert changes(page) == []
    box = page.locator("#what-if .overlay").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2 + 40, box["y"] + box["height"] / 2)
    page.mouse.up()
    assert changes(page) == [], "dragging the map closes nothing"


def test_one_click_loads_any_places_likeliest_cause(opened):
    page = opened("example:peninsula", sources="Minato", explain="Misaki")
    for row in page.locator("#places tbody tr").all()[:12:3]:
        name = row.locator("a").inner_text()
        found = relnet.isolation("example:peninsula", sources="Minato", explain=name, top=1)
        row.locator("input").click()
        assert set(changes(page)) == set(found.explanation[0].links)
        assert found.explained in listed(page)
    page.click("#what-if .reset")
    assert listed(page) == set()


def test_a_facility_that_fails_can_be_the_cause(opened, layer, write):
    page = opened(
        layer(([[0, 0], [900, 0]], {"p": 0.99})),
        facilities=write("f.csv", "name,x,y,p\nClinic,0,0,0.5\n"),
        settlements=write("s.csv", "name,x,y,population\nEnd,900,0,10\n"),
    )
    page.click("#places input")
    assert (page.inner_text(".changes span"), listed(page)) == ("Clinic", {"End"})


def test_a_structure_closes_with_all_its_lines(opened, data, cut_off):
    network = relnet.read(
        data / "osm/andorra.osm.pbf",
        facilities="osm:hospital",
        settlements="osm:places",
        assets=["osm:bridges", "osm:tunnels"],
        default_asset_p=0.99,
        default_p=1,
        one_way=True,
    )
    page = opened(network, samples=200)
    several = sorted({each for each in network.links.columns["part_of_structure"] if each})
    closed = [*several, "bridge-682716501"]
    for id_ in dict.fromkeys(closed):
        toggle(page, id_)
    assert set(changes(page)) == set(closed)
    assert listed(page) == cut_off(network, closed) - cut_off(network, [])
    assert len(listed(page)) > 5


@pytest.mark.parametrize("compressed", [False, True])
def test_it_starts_from_what_is_sure_to_close(opened, write, monkeypatch, compressed):
    if compressed:
        monkeypatch.setattr("relnet.commands.report.page.maps.content._LARGEST_PLAIN", 0)
    roads = write("roads.csv", "id,from,to,p\nA,a,b,1\nB,b,c,0\nC,c,d,1\nD,a,e,1\n")
    page = opened(roads, sources="a", closed=write("now.csv", "id\nD\n"), lang="ja")
    assert (len(page.text_content("#data").split(",")) == 1) == compressed
    assert listed(page) == {"c", "d"}
    assert "孤立している1か所を除きます" in page.inner_text(".answer")
    toggle(page, "B")
    toggle(page, "D")
    assert page.inner_text(".answer") == "孤立は生じません\n当初からの増減は−3か所です。"


def test_the_search_needs_no_accents_and_enter_takes_the_first(opened, write):
    roads = write("roads.csv", "id,from,to,name,p\nA,a,b,Pont de Sornàs,0.9\nB,b,c,Other,0.9\n")
    page = opened(roads, sources="a")
    page.fill("#what-if input[type=search]", "sornas")
    page.keyboard.press("Enter")
    assert (changes(page), listed(page)) == (["A"], {"b", "c"})
