"""Links that fail together under a field, against closed forms and sums over a grid."""

import itertools
import math
import pickle
from statistics import NormalDist

import numpy as np
import pytest
from hazard_files import PLANE, box, codes, write_layer, write_roads

import relnet
from relnet.model.errors import NotApplicableError

cdf = np.vectorize(NormalDist().cdf)
DEVIATES, WEIGHTS = np.polynomial.hermite_e.hermegauss(61)
WEIGHTS /= WEIGHTS.sum()


@pytest.fixture
def shaken(tmp_path, write):
    """Options for an intensity that is the same everywhere, and for a table of curves."""

    def shaken(curves="median,beta\n1,0.6\n", level=1.0, name="map.geojson"):
        zone = [("Polygon", [box(-1e5, -1e5, 1e5, 1e5)], {"level": level})]
        return {"hazard": write_layer(tmp_path / name, zone), "fragility": write("f.csv", curves)}

    return shaken


@pytest.fixture
def two_bridges(tmp_path, write):
    """Two roads between the same two places, each with a bridge, so many metres apart."""

    def read(apart, crs=PLANE, **options):
        tips = [(50, apart / 2), (50, -apart / 2)]
        scale = 1 if crs == PLANE else 1 / np.array([111_319.5, 110_574.3])
        lines = [np.array([(0, 0), tip, (100, 0)]) * scale for tip in tips]
        rows = (f"B{at},R{at},{x},{y},bridge\n" for at, (x, y) in enumerate(np.array(tips) * scale))
        assets = write("bridges.csv", "id,link,x,y,kind\n" + "".join(rows))
        roads = write_roads(tmp_path / "roads.geojson", lines, crs)
        return relnet.read(roads, assets=assets, crs=crs, rows="links", **options)

    return read


def both_fail(correlation):
    """Of two links at their medians, by Sheppard's formula."""
    return 1 / 4 + math.asin(correlation) / (2 * math.pi)


def assert_near(found, error, truth):
    assert abs(found - truth) < 4 * error, (found, error, truth)


BRIDGES = "kind,median,beta\nbridge,1,0.6\n"


@pytest.mark.parametrize(
    ("apart", "sigma", "truth"),
    [
        (0.01, (0, 0.6), 1 / 3),
        (80_000, (0, 0.6), 1 / 4),
        (80_000, (0.6, 0), 1 / 3),
        (2_000, (0, 0.6), both_fail(math.exp(-0.6) / 2)),
    ],
)
def test_two_parallel_bridges_at_their_median(two_bridges, shaken, apart, sigma, truth):
    network = two_bridges(apart, **shaken(BRIDGES), hazard_sigma=sigma, correlation_range="10km")
    assert network.links.p[network.links.asset] == pytest.approx([0.5, 0.5])
    found = relnet.reliability(network, between=(1, 2), samples=200_000)
    assert (found.kind, found.standard_error < 0.0012) == ("estimate", True)
    assert_near(found.unreliability, found.standard_error, truth)
    places = relnet.isolation(network, sources=1, targets=2, samples=50_000)
    assert_near(places.expected_isolated, places.standard_error, truth)
    assert_near(places.exceedance[0].probability, places.exceedance[0].standard_error, truth)


def test_delay_knows_that_the_way_round_fails_with_the_bridge(two_bridges, shaken):
    network = two_bridges(80, **shaken(BRIDGES), hazard_sigma=(0.6, 0), default_cost=1)
    asked = {"sources": 1, "targets": 2, "default_speed": 30, "delay_cap": 6, "samples": 4000}
    found = relnet.delay(network, **asked)
    assert_near(found.expected_loss, found.standard_error, 6 / 3)
    top = relnet.importance(network, objective="delay", **asked).rows[0]
    assert_near(top.loss_saved, top.standard_error, 6 / 3)
    assert_near(top.loss_if_gone, top.standard_error, 6 / 2 - 6 / 3)
    money = {"budget": 1, "years": 1, "evaluations": 2, "time_limit": 1}
    plan = relnet.plan(network, objective="delay", **money, **asked)
    assert (len(plan.rows), plan.expected_loss) == (1, 0)


def test_shaking_has_jayaram_and_bakers_range_in_degrees_too(two_bridges, tmp_path, write):
    zone = [("Polygon", [box(-1, -1, 1, 1)], {"SA(1.0)": 1.0})]
    hazard = write_layer(tmp_path / "map.geojson", zone, "EPSG:4326")
    curves = write("f.csv", "kind,median,beta\nbridge,1,0\n")
    network = two_bridges(5000, "EPSG:4326", hazard=hazard, fragility=curves, hazard_sigma=(0, 0.5))
    found = relnet.reliability(network, between=(1, 2), samples=400_000)
    assert_near(found.unreliability, found.standard_error, both_fail(0.557854))
    assert "usual_correlation_range" in codes(found)


def test_no_range_is_assumed_for_any_other_measure(two_bridges, shaken):
    network = two_bridges(500, **shaken(BRIDGES, level=2), hazard_sigma=(0.3, 0.4))
    p = 1 - cdf(math.log(2) / math.hypot(0.6, 0.5))
    assert network.links.p[network.links.asset] == pytest.approx([p, p])
    with pytest.raises(relnet.InputError, match="needs correlation_range="):
        relnet.reliability(network, between=(1, 2))


def test_without_any_correlation_the_answer_is_exact(two_bridges, shaken):
    network = two_bridges(500, **shaken(BRIDGES), hazard_sigma=(0, 0.6), correlation_range=0)
    found = relnet.reliability(network, between=(1, 2))
    assert (found.kind, found.unreliability) == ("exact", pytest.approx(0.25))


def test_rare_failures_are_summed_exactly_in_each_field(two_bridges, shaken):
    network = two_bridges(500, **shaken(BRIDGES, level=0.15), hazard_sigma=(0.25, 0))
    truth = WEIGHTS @ cdf((math.log(0.15) + 0.25 * DEVIATES) / 0.6) ** 2
    runs = [relnet.reliability(network, between=(1, 2), samples=4096, seed=s) for s in range(40)]
    assert runs[0].details["each_field"] == "exact"
    assert np.median([run.standard_error for run in runs]) < 0.3 * truth < 1e-5
    intervals = [run.unreliability_interval for run in runs]
    assert sum(low <= truth <= high for low, high in intervals) >= 35


@pytest.mark.parametrize("curve", ["1,0.5,", "1,0,", "1,0.5,40m"])
def test_splitting_a_road_leaves_its_chance(tmp_path, write, curve):
    roads = write_roads(tmp_path / "roads.geojson", [[(0, 0), (100, 0)]])
    spans = {0.5: (-1, 30), 0.9: (30, 70), 1e-9: (70, 101)}
    zones = [("Polygon", [box(a, -5, b, 5)], {"level": x}) for x, (a, b) in spans.items()]
    options = {
        "hazard": write_layer(tmp_path / "map.geojson", zones),
        "fragility": write("f.csv", f"median,beta,per\n{curve}\n"),
        "hazard_sigma": (0.3, 0.6),
        "correlation_range": "250m",
    }
    whole = relnet.reliability(roads, between=(1, 2), **options)
    if beta := float(curve.split(",")[1]):
        given = 1 - cdf((math.log(0.9) + math.hypot(0.3, 0.6) * DEVIATES) / beta)
        assert whole.reliability == pytest.approx(
            WEIGHTS @ given ** (2.5 if "m" in curve else 1), 1e-4
        )
    homes = write("homes.csv", "name,x,y,population\nA,20,0,1\nB,80,0,1\n")
    network = relnet.read(roads, settlements=homes, crs=PLANE, **options)
    split = relnet.reliability(network, between=(1, 2), samples=200_000)
    assert_near(split.reliability, split.standard_error, whole.reliability)
    assert relnet.reliability(network, between=("B", 2), samples=999).reliability > 1 - 1e-9


class Town:
    """A source at 0 and three villages, with a group, a one-way road, a failing junction, roads
    with a p of their own and one that never fails. All share one draw, so the truth is a sum.
    """

    ends = ((0, 1), (0, 1), (1, 2), (0, 2), (2, 3), (1, 3), (3, 4))
    medians = np.array([1.2, 1.5, 2.0, 2.0, 1.0, 1.8, np.inf])
    upgraded = np.array([3.0, 1.8, 4.0, 4.0, 1.3, 6.0, np.inf])
    own = np.array([1, 0.9, 1, 1, 0.8, 1, 1])
    people = np.array([0, 10, 20, 40, 5])
    elements = (0, 1, 2, 2, 4, 5, 6)
    tau, beta, junction = 0.7, 0.4, 0.95

    def __init__(self, write, shaken):
        links = ["id,from,to,p,group,oneway,cost"]
        curves = ["id,median,beta,upgraded_median"]
        for at, (a, b) in enumerate(self.ends):
            links += [f"L{at},{a},{b},{self.own[at]},{'G' * (at in (2, 3))},{at == 4},1"]
            curves += [f"L{at},{self.medians[at]},{self.beta},{self.upgraded[at]}"] * (at < 6)
        nodes = [
            f"{at},{100 * at},{at**2},{n},{self.junction if at == 1 else ''}"
            for at, n in enumerate(self.people)
        ]
        self.file = write("links.csv", "\n".join(links))
        self.options = {
            "nodes": write("nodes.csv", "\n".join(["id,x,y,population,p", *nodes])),
            **shaken("\n".join(curves)),
            **{"crs": PLANE, "one_way": True, "hazard_sigma": (self.tau, 0), "sources": "0"},
        }

    def distribution(self, level=1.0, better=(), fixed=None, own=None):
        """The people cut off in each pattern, and its probability."""
        medians = np.where(np.isin(self.elements, better), self.upgraded, self.medians)
        margins = math.log(level) - np.log(medians)[:, None] + self.tau * DEVIATES
        p = (self.own if own is None else own)[:, None] * cdf(-margins.clip(-9, 9) / self.beta)
        p[3] = self.junction  # Link 3 goes with its group, so the junction has its place.
        for element, works in (fixed or {}).items():
            p[element] = works
        patterns = np.array(list(itertools.product((False, True), repeat=7)))
        chances = np.where(patterns[:, :, None], p, 1 - p).prod(axis=1) @ WEIGHTS
        return np.array([self._cut_off(up) for up in patterns]), chances

    def loss(self, **changes):
        return float(np.dot(*self.distribution(**changes)))

    def _cut_off(self, up):
        arcs = [each for at, each in enumerate(self.ends) if up[self.elements[at]]]
        arcs += [(b, a) for a, b in arcs if (a, b) != self.ends[4]]
        reached = {0}
        for _ in self.people:
            reached |= {b for a, b in arcs if a in reached and (b != 1 or up[3])}
        return self.people.sum() - self.people[list(reached)].sum()


@pytest.fixture
def town(write, shaken):
    return Town(write, shaken)


def test_isolation_and_its_exceedance(town):
    found = relnet.isolation(town.file, samples=50_000, at_least=[1, 45, 75], **town.options)
    assert_near(found.expected_isolated, found.standard_error, town.loss())
    isolated, chances = town.distribution()
    for point in found.exceedance:
        truth = chances[isolated >= point.at_least].sum()
        assert_near(point.probability, point.standard_error, truth)
    again = relnet.isolation(
        town.file, threads=1, at_least=[1, 45, 75], **found.settings, **town.options
    )
    assert (again.rows, again.exceedance) == (found.rows, found.exceedance)


def test_a_links_gain_is_what_making_it_perfect_saves(town):
    rows = relnet.importance(town.file, samples=40_000, **town.options).rows
    today = town.loss()
    assert len(rows) == 8
    for row in rows:
        element = 3 if row.node else town.elements[int(row.id[1:])]
        saved, lost = today - town.loss(fixed={element: 1}), town.loss(fixed={element: 0}) - today
        assert abs(row.people_saved - saved) <= 4 * row.standard_error + 1e-9
        assert row.people_cut_off == pytest.approx(lost, abs=4 * math.sqrt(75 * lost / 40_000))


def test_a_plan_shifts_the_curves(town):
    found = relnet.plan(
        town.file, budget=2, years=1, samples=8192, evaluations=50, time_limit=1, **town.options
    )
    offers = [*itertools.combinations((0, 1, 4, 5), 2), (2,)]
    best = min(offers, key=lambda better: town.loss(better=better))
    assert {town.elements[int(row.id[1:])] for row in found.rows} == set(best)
    assert_near(found.expected_isolated, found.standard_error, town.loss(better=best))


def test_a_scenario_changes_only_a_links_own_p(town, write):
    events = write("events.csv", "scenario,probability,id,p\nstorm,0.5,L0,0.4\nstorm,0.5,L1,1\n")
    found = relnet.isolation(town.file, scenarios=events, samples=50_000, **town.options)
    storm = town.loss(own=np.array([0.4, 1, *town.own[2:]]))
    for row, truth in zip(found.scenarios, (storm, town.loss()), strict=True):
        assert_near(row.expected_isolated, row.standard_error, truth)


def test_each_return_period_has_its_fields(town, tmp_path):
    zone = [("Polygon", [box(-1e5, -1e5, 1e5, 1e5)], {"level": 0.4})]
    maps = [write_layer(tmp_path / "often.geojson", zone), town.options["hazard"]]
    options = {**town.options, "hazard": maps, "return_periods": (10, 100)}
    found = relnet.isolation(town.file, samples=50_000, **options)
    truth = 0.045 * town.loss(level=0.4) + 0.055 * town.loss()
    assert_near(found.expected_isolated, found.standard_error, truth)


def test_what_needs_independent_links_says_so(two_bridges, shaken):
    network = pickle.loads(pickle.dumps(two_bridges(9, **shaken(BRIDGES), hazard_sigma=(0.6, 0))))
    runs = relnet.compare(network, between=(1, 2), samples=20_000).rows
    assert {run.method for run in runs if run.status == "ok"} == {"monte-carlo"}
    assert all("independent" in run.reason for run in runs if run.status != "ok")
    for method in ("exact", "cut-trees"):
        with pytest.raises(NotApplicableError, match="independent links"):
            relnet.importance(network, between=(1, 2), method=method)
    with pytest.raises(NotApplicableError, match="independent links"):
        list(relnet.minimal_cuts(network, between=(1, 2)))
    (pair,) = relnet.matrix(network, places=(1, 2), method="exact", samples=20_000).rows
    assert_near(pair.unreliability, pair.standard_error, 1 / 3)


def test_the_report_has_the_independent_figures_beside_its_own(two_bridges, shaken, tmp_path):
    network = two_bridges(9, **shaken(BRIDGES, level=0.45), hazard_sigma=(0.6, 0))
    truth = WEIGHTS @ cdf((math.log(0.45) + 0.6 * DEVIATES) / 0.6) ** 2
    for lang, words in (("en", "19 of 20 events would be 0 rather than 1"), ("ja", "1 ではなく 0")):
        page = tmp_path / "page.html"
        found = relnet.report(network, sources=1, targets=2, samples=30_000, lang=lang, out=page)
        assert words in page.read_text()
        assert "taken to be independent" not in page.read_text()
    (notice,) = (each for each in found.warnings if each.code == "if_independent")
    assert float(notice.values["mean"]) == pytest.approx(cdf(math.log(0.45) / 0.72**0.5) ** 2, 0.15)
    assert found.causes[0].probability == pytest.approx(truth, rel=0.01)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"hazard_sigma": 0.5}, "expected two numbers"),
        ({"hazard_sigma": (30, 50)}, "from 0 to 3"),
        ({"hazard_sigma": (-1, 0.5)}, "0 or more"),
        ({"hazard_sigma": (math.nan, 0.5)}, "0 or more"),
        ({"correlation_range": "5km"}, "needs hazard_sigma="),
        ({"hazard_sigma": (0, 1), "correlation_range": "far"}, "expected a length"),
    ],
)
def test_bad_options(two_bridges, shaken, options, message):
    with pytest.raises(relnet.InputError, match=message):
        two_bridges(9, **shaken(BRIDGES), **options)


def test_delay_follows_the_field(two_bridges, shaken):
    network = two_bridges(9, **shaken(BRIDGES), hazard_sigma=(0.6, 0), default_speed=30)
    asked = {"sources": 1, "targets": 2, "samples": 20_000}
    found = relnet.delay(network, **asked)
    assert_near(found.expected_loss, found.standard_error, 120 / 3)
    bridge = relnet.importance(network, objective="delay", **asked).rows[0]
    assert_near(bridge.loss_saved, bridge.standard_error, 120 / 3)
    assert bridge.loss_if_gone == pytest.approx(120 * (1 / 2 - 1 / 3), rel=0.06)


def test_a_shakemap_supplies_the_deviations(data):
    folder = data / "shakemap"
    maps = [folder / "grid.xml", folder / "uncertainty.xml"]
    options = {"assets": folder / "bridges.csv", "hazard": maps, "fragility": "hazus"}
    network = relnet.read(folder / "town.geojson", **options)
    links = network.links
    at = links.positions["B1"]
    closing, intensity = links.curve[at].states[0], float(links.columns["hazard"][at])
    # The file has 0.32 or 0.33 for tau there, and 0.57 for phi.
    z = math.log(intensity / closing.median) / math.hypot(closing.beta, 0.325, 0.57)
    assert links.q[at] == pytest.approx(cdf(z), abs=0.002)
    assert "25.7 km" in " ".join(network.warnings)
    assert relnet.reliability(network, hazard_sigma=(0, 0), between=(1, 2)).kind == "exact"
