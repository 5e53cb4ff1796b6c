"""Days cut off, against every pattern of failures followed to its last repair."""

import itertools
import json
import math
import pickle
import random
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest
from hazard_files import box, codes, write_layer, write_roads
from towns import Town, mean, near

import relnet
from relnet import InputError, Network

LINKS = (
    "id,from,to,p,repair_days,cost\nbridge,H,V,0.9,100,50\npass,H,V,0.8,3,20\nlane,V,W,0.5,1,10\n"
)
NODES = "id,population\nH,0\nV,200\nW,10\n"


class RepairedTown(Town):
    def __init__(self, seed, links=7, nodes=5):
        super().__init__(seed, links, nodes)
        draw, choices = random.Random(-seed), [0, 1, 1, 2.5, 7, 30, 230]
        for link in self.links:
            link["repair_days"] = draw.choice(choices)
        self.days = {str(node): draw.choice(choices) for node in range(nodes)}
        for link in self.links:
            element = link["group"] or link["id"]
            self.days[element] = max(self.days.get(element, 0), link["repair_days"])

    @property
    def network(self):
        network = super().network
        columns = {"repair_days": tuple(str(self.days[id_]) for id_ in network.nodes.ids)}
        return replace(network, nodes=replace(network.nodes, columns=columns))

    def days_cut_off(self, patterns, limit):
        """For each pattern and place, the day on which it is back; 0 if it never is."""
        names, down, minutes, _ = patterns
        days, bits = np.array([self.days[name] for name in names]), 1 << np.arange(len(names))[::-1]
        back = np.zeros_like(minutes)
        for day in sorted({0, *days}, reverse=True):
            back = np.where(minutes[(down & (days > day)) @ bits] <= limit, day, back)
        return back


@pytest.fixture
def village(write):
    return {"network": write("roads.csv", LINKS), "nodes": write("n.csv", NODES), "sources": "H"}


def area(curve):
    return sum(a.isolated * (b.day - a.day) for a, b in itertools.pairwise(curve))


def test_a_village_by_hand(village):
    # V waits for the pass, if both have failed. W waits for that, or else for the lane.
    found = relnet.isolation(**village)
    assert {row.node: row.days for row in found.rows} == pytest.approx(
        {"H": 0, "V": 0.02 * 3, "W": 0.02 * 3 + 0.98 * 0.5}
    )
    assert (found.person_days, found.person_days_standard_error) == (pytest.approx(17.5), None)
    curve = [(each.day, each.isolated) for each in found.recovery]
    assert np.allclose(curve, [(0, 9.1), (1, 4.2), (3, 0)])
    assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize("seed", range(20))
def test_days_and_their_importances_are_those_of_all_patterns(seed):
    town, limit = RepairedTown(seed), [None, None, 4][seed % 3]
    patterns, options = town.patterns(), {**town.asked, "max_time": limit}
    back = town.days_cut_off(patterns, limit or 1e9)
    days, losses = mean(patterns, back), back @ town.people
    total, already = mean(patterns, losses), patterns[2][0] > (limit or 1e9)
    for work in ({}, {"samples": 3000}):
        found = relnet.isolation(**options, **work)
        assert work or found.person_days_standard_error is None
        assert near(found.person_days, total, found.person_days_standard_error)
        assert area(found.recovery) == pytest.approx(found.person_days, abs=1e-9)
        for row in found.rows:
            assert (row.days is None) == already[int(row.node)] == row.already_cut_off
            assert near(row.days or 0, days[int(row.node)], row.days_standard_error)

        ranked = relnet.importance(**options, objective="days", **work)
        assert (ranked.unit, ranked.already_cut_off) == ("person-days", already @ town.people)
        assert near(ranked.expected_loss, total, ranked.standard_error)
        for row in (row for row in ranked.rows if row.id != town.closed):
            element = town.element(row.id)
            saved = total - mean(patterns, losses, {element: 1})
            assert near(row.loss_saved, saved, row.standard_error)
            if not work and row.loss_kind != "estimate":
                gone = mean(patterns, losses, {element: 0}) - total
                assert row.loss_if_gone == pytest.approx(gone, abs=1e-8)


@pytest.mark.parametrize("seed", range(6))
def test_a_plan_of_one_upgrade_buys_the_best(seed):
    town, limit = RepairedTown(seed), [None, 4][seed % 2]
    patterns = town.patterns()
    losses = town.days_cut_off(patterns, limit or 1e9) @ town.people
    alone = [link["id"] for link in town.links if not link["group"] and link["id"] != town.closed]
    best = min(mean(patterns, losses, {id_: 1}) for id_ in alone)
    found = relnet.plan(
        **town.asked, objective="days", max_time=limit, budget=1, years=1, evaluations=50
    )
    assert (found.kind, found.unit) == ("exact", "person-days")
    assert found.baseline == pytest.approx(mean(patterns, losses))
    assert found.expected_loss == pytest.approx(best, abs=1e-9)


@pytest.fixture(scope="module")
def grid():
    """Every link has its own days, so an estimate has to draw those too."""
    links, draw = relnet.read("grid:5x5").links, random.Random(1)
    return [
        {"from": a, "to": b, "repair_days": round(draw.lognormvariate(2, 1.5), 3), "cost": 1}
        for a, b in links.ends.tolist()
    ]


@pytest.mark.parametrize(("method", "p"), [("monte-carlo", 0.8), ("cut-trees", 0.99)])
def test_errors_hold_where_the_days_are_drawn(grid, method, p):
    options = {"network": Network.from_links(grid, p=p), "sources": 0}
    truth, errors = relnet.isolation(**options), []
    days = {row.node: row.days for row in truth.rows}
    for seed in range(12):
        found = relnet.isolation(**options, method=method, samples=20_000, seed=seed)
        errors.append((found.person_days - truth.person_days) / found.person_days_standard_error)
        assert all(near(row.days, days[row.node], row.days_standard_error) for row in found.rows)
    assert 0.1 < np.sqrt(np.mean(np.square(errors))) < 1.5

    options |= {"objective": "days"}
    saved = {row.id: row.loss_saved for row in relnet.importance(**options).rows}
    found = relnet.importance(**options, method=method, samples=20_000, threads=1)
    assert all(near(row.loss_saved, saved[row.id], row.standard_error) for row in found.rows)
    assert relnet.importance(**options, **found.settings, threads=3).rows == found.rows


def test_a_run_that_the_clock_ends_is_repeated_by_its_settings(grid):
    options = {"network": Network.from_links(grid, p=0.8), "sources": 0, "objective": "days"}
    found = relnet.importance(**options, method="monte-carlo", time_limit=0.2, precision=0)
    assert relnet.importance(**options, **found.settings).rows == found.rows


def test_rates_give_a_years_days(village, write):
    events = write("s.csv", "scenario,rate,id,p\nrain,2,lane,0\nquake,0.01,bridge,0\n")
    found = relnet.isolation(**village, scenarios=events)
    each = [210 * 0.02 * 3 + 10 * 0.98, 210 * 0.2 * 3 + 10 * 0.8 * 0.5]
    assert [row.person_days for row in found.scenarios] == pytest.approx(each)
    assert found.person_days == pytest.approx(2 * each[0] + 0.01 * each[1])
    assert sum(row.days * row.population for row in found.rows) == pytest.approx(found.person_days)
    assert area(found.recovery) == pytest.approx(found.person_days)


class TestDamageStates:
    """Two roads side by side lead to a village, and a third goes on to another."""

    STATES = ((0.3, 0.5, 2), (0.6, 0.9, 40))
    """The median, the upgraded median and the days."""
    SHAKING = (0.5, 0.5, 0.25)

    @pytest.fixture
    def options(self, tmp_path, write):
        lines = [[(0, 0), (100, 0)], [(0, 0), (50, 20), (100, 0)], [(100, 0), (300, 0)]]
        own = {"p": [1, 0.9, 0.8], "repair_days": [None, 10, 1], "cost": [1, 1, 1]}
        areas = [box(-9, -50, 99.9, 50), box(99.95, -50, 400, 50)]
        shaking = [("Polygon", [a], {"pga": x}) for a, x in zip(areas, (0.5, 0.25), strict=True)]
        rows = (f"s{at},{m},0.6,{up},{days}\n" for at, (m, up, days) in enumerate(self.STATES))
        return {
            "network": write_roads(tmp_path / "roads.geojson", lines, **own),
            "hazard": write_layer(tmp_path / "map.geojson", shaking),
            "fragility": write(
                "f.csv", "state,median,beta,upgraded_median,repair_days\n" + "".join(rows)
            ),
            "sources": "@0,0",
        }

    def loss(self, upgraded=(), safe=(), factor=1, own_days=(10, 1)):
        links = []
        for link, (own, days) in enumerate(zip((0, 0.1, 0.2), (0, *own_days), strict=True)):
            medians = [state[link in upgraded] for state in self.STATES]
            z = [math.log(factor * self.SHAKING[link] / median) / 0.6 for median in medians]
            at_least = [1, *map(NormalDist().cdf, z), 0]
            states = zip(-np.diff(at_least), (0, 2, 40), strict=True)
            both = itertools.product(states, [(1 - own, 0), (own, days)])
            links.append(
                [(1, 0)] if link in safe else [(a * b, max(c, d)) for (a, c), (b, d) in both]
            )
        return sum(
            x * y * z * (min(a, b) + max(min(a, b), c))
            for (x, a), (y, b), (z, c) in itertools.product(*links)
        )

    def test_each_state_has_its_days_and_an_upgrade_shifts_them_all(self, options):
        assert relnet.isolation(**options).person_days == pytest.approx(self.loss())
        for row in relnet.importance(**options, objective="days").rows:
            assert row.loss_saved == pytest.approx(self.loss() - self.loss(safe=[int(row.id[1])]))
        for budget in (1, 2):
            found = relnet.plan(**options, objective="days", budget=budget, years=1, evaluations=50)
            best = min(map(self.loss, itertools.combinations(range(3), budget)))
            assert (found.kind, found.expected_loss) == ("exact", pytest.approx(best))

    def test_a_field_makes_the_long_repairs_come_together(self, options, write):
        options |= {"hazard_sigma": (0.8, 0), "correlation_range": "1km", "samples": 60_000}
        options |= {"links": write("own.csv", "id,repair_days\nR1,40\nR2,40\n")}
        etas, weights = np.polynomial.hermite_e.hermegauss(30)

        def truth(**changes):
            losses = [
                self.loss(factor=math.exp(0.8 * eta), own_days=(40, 40), **changes) for eta in etas
            ]
            return weights @ losses / weights.sum()

        found = relnet.isolation(**options)
        assert near(found.person_days, truth(), found.person_days_standard_error)
        assert found.person_days_standard_error < 0.02 * found.person_days
        for row in relnet.importance(**options, objective="days").rows:
            assert near(row.loss_saved, truth() - truth(safe=[int(row.id[1])]), row.standard_error)


@pytest.mark.parametrize(
    ("header", "cell", "options"),
    [
        ("repair_hours", "36", {}),
        ("Repair time (h)", "36", {}),
        ("repair_weeks", "36 h", {}),
        ("復旧日数", "1.5", {}),
        ("repair_day", "1.5", {}),
        ("outage", "36", {"columns": {"repair_days": "outage (hours)"}}),
        ("repair_days", "", {"default_repair_days": "36h"}),
        ("repair_year", "1999", {"default_repair_days": 1.5}),
    ],
)
def test_units(write, header, cell, options):
    roads = write("roads.csv", f"from,to,p,{header}\na,b,0.5,{cell}\n")
    found = relnet.isolation(roads, sources="a", **options)
    assert (found.person_days, found.warnings) == (pytest.approx(0.75), ())


@pytest.mark.parametrize(
    ("cell", "said"), [("", "default_repair_days="), ("soon", "'soon'"), ("-1", "'-1'")]
)
def test_only_a_call_that_asks_for_days_refuses_them(write, cell, said):
    roads = write("roads.csv", f"from,to,p,repair_days\na,b,0.5,2\nb,c,0.5,{cell}\n")
    found = relnet.isolation(roads, sources="a")
    assert (found.expected_isolated, found.person_days, found.rows[0].days) == (1.25, None, None)
    assert said in found.warnings[0]
    assert not relnet.importance(roads, sources="a").warnings
    with pytest.raises(InputError, match=said):
        relnet.importance(roads, sources="a", objective="days")


def test_doubts_are_voiced(write):
    roads = write("roads.csv", "from,to,p,repair_days\na,b,0.5,4320\nb,c,1,\n")
    found = relnet.importance(roads, sources="a", objective="days")
    assert codes(found) == {"odd_repair_days", "losses_need_days"}
    assert [row.loss_if_gone for row in found.rows] == [4320, None]
    assert codes(relnet.reliability(roads, default_repair_days=3)) == {"no_effect"}


def test_a_split_road_keeps_its_days_and_a_facility_has_its_own(layer, write):
    roads = layer(([[0, 0], [900, 0]], {"p": 0.8, "repair_days": 5}))
    places = write("places.csv", "name,x,y,population\nMid,300,0,0\nEnd,900,0,10\n")
    clinic = write("clinic.csv", "name,x,y,p,repair_weeks\nClinic,0,0,0.9,2\n")
    found = relnet.isolation(roads, settlements=places, facilities=clinic)
    assert found.person_days == pytest.approx(10 * (0.1 * 14 + 0.9 * 0.2 * 5))


def test_what_is_shown(village, command, tmp_path):
    line = (village["network"], "--nodes", village["nodes"], "--from", "H")
    status, output, _ = command("isolation", *line, "--out", tmp_path / "days.svg")
    assert (status, "17.50 person-days" in output) == (0, True)
    found = json.loads(command("report", *line, "--objective", "days", "--json")[1])
    assert found["expected_loss"] == found["isolation"]["person_days"] == pytest.approx(17.5)
    for lang, said in (("en", "For how long?"), ("ja", "孤立はいつまで続くか")):
        page = tmp_path / f"{lang}.html"
        options = {"budget": 20, "years": 1, "lang": lang, "out": page}
        relnet.report(**village, objective="days", **options)
        assert said in page.read_text(encoding="utf-8")


def test_a_bridges_own_days_go_before_those_of_hazus(tmp_path):
    lines, kinds = [[(0, 0), (90, 0)], [(0, 0), (0, 90)]], ["HWB5"] * 2
    roads = write_roads(tmp_path / "r.geojson", lines, hazus_class=kinds, repair_days=[None, 10])
    shaking = [("Polygon", [box(-9, -9, 99, 99)], {"SA(1.0)": 0.4})]
    hazard = write_layer(tmp_path / "map.geojson", shaking)
    found = relnet.isolation(
        roads, sources="@0,0", hazard=hazard, hazard_unit="g", fragility="hazus"
    )
    extensive, complete = 0.422186, 0.175489
    expected = [0, 10 * extensive, 75 * (extensive - complete) + 230 * complete]
    assert sorted(row.days for row in found.rows) == pytest.approx(expected, rel=1e-5)
    assert "hazus_days" in codes(found)
