"""Gains, benefits, a limit on the projects, and the curve of budgets."""

import csv
import html
import itertools
import math
import random
import re

import numpy as np
import openpyxl
import pytest

import relnet
from relnet import InputError, Network

near = pytest.approx
ANNUITY = 21.482184616669  # of 50 years at 4 %, as any table of annuities has it
PRICES = {"value": 10, "annual_probability": 0.01}
PEOPLE = "id,population\nH,0\na,1000\nb,500\nc,100\nd,200\n"
# Each village hangs on its own road. Expected to be cut off: 200 at a, 50 at b, 10 at c, 20 at d.
STAR = """id,from,to,p,cost,cost_increase,travel_time
A,H,a,0.8,100,50,10
B,H,b,0.9,90,10,10
C,H,c,0.9,500,0,10
D,H,d,0.9,500,0,10
"""


@pytest.fixture
def star(write):
    def plan(roads=STAR, command=relnet.plan, **options):
        given = {"nodes": write("people.csv", PEOPLE), "sources": "H", "evaluations": 60}
        if command is relnet.report:
            del given["evaluations"]
        return command(write("roads.csv", roads), **given | options)

    return plan


def test_a_ratio_with_a_project_in_year_two(star):
    result = star(budget=100, years=2, **PRICES)
    first, second = result.rows
    assert [(row.id, row.year, row.cost) for row in result.rows] == [("A", 1, 100), ("B", 2, 100)]
    assert (first.gain, second.gain, result.gain) == near((200, 50, 250))
    # 10 x 200 x 0.01 x 21.4822, and 10 x 50 x 0.01 x 21.4822 / 1.04 for a cost of 100 / 1.04.
    assert (first.benefit, second.benefit) == near((429.643692, 103.279734))
    assert (first.benefit_cost_ratio, second.benefit_cost_ratio) == near((4.29643692, 1.07410923))
    assert result.benefit == near(532.923426)
    assert result.benefit_cost_ratio == near(532.923426 / 196.153846)
    assert (result.discount_rate, result.life, result.cost, result.pays) == (0.04, 50, 200, True)
    assert result.benefit_cost_ratio_standard_error is first.gain_standard_error is None


def test_the_rate_and_the_life_are_the_users(star):
    once = {"budget": 100, "years": 1, **PRICES}
    assert star(discount_rate=0, life=7, **once).benefit == near(20 * 7)
    assert star(discount_rate=0.1, life=2, **once).benefit == near(20 / 1.1 + 20 / 1.21)
    assert star(discount_rate="10%", life=1, **once).benefit == near(20 / 1.1)
    assert any("give 0.005" in each for each in star(discount_rate=0.5, **once).warnings)


def test_gains_need_no_price(star):
    result = star(budget=200, years=1)
    assert [row.gain for row in result.rows] == near([200, 50])
    assert {result.benefit, result.pays, result.life, result.rows[0].benefit_cost_ratio} == {None}


MIXED = """id,from,to,p,cost,project,status
A1,H,m,0.9,30,valley,
A2,m,a,0.9,10,valley,
B,H,b,0.9,0,,
C,H,c,0.9,50,,committed
D,H,d,0.9,500,,
"""


def test_projects_that_are_long_free_or_committed(star):
    result = star(MIXED, budget=90, years=1, **PRICES)
    rows, worth = {row.id: row for row in result.rows}, 0.1 * ANNUITY
    assert {id_: row.gain for id_, row in rows.items()} == near(
        {"A1": 190, "A2": 0, "B": 50, "C": 10}
    )
    assert rows["A1"].benefit_cost_ratio == rows["A2"].benefit_cost_ratio == near(190 * worth / 40)
    assert (rows["B"].benefit_cost_ratio, rows["B"].pays) == (None, True)
    assert (rows["C"].benefit_cost_ratio, rows["C"].pays) == (near(10 * worth / 50), False)
    assert sum(row.benefit for row in result.rows) == near(result.benefit)
    assert result.benefit_cost_ratio == near(250 * worth / 90)


def test_every_objective_has_its_unit(star):
    once = {"budget": 100, "years": 1, **PRICES}
    reliability = star(objective="reliability", **once)
    assert reliability.benefit == near(0.1 * ANNUITY * 0.2 * 0.9**3)
    # Being cut off counts as 120 minutes.
    assert star(objective="delay", **once).benefit == near(0.1 * ANNUITY * 200 * 120)


def test_a_tiny_gain_in_reliability_keeps_its_digits():
    roads = Network.from_links([{"from": "a", "to": "b", "failure_probability": 1e-15, "cost": 1}])
    assert relnet.plan(roads, budget=1, years=1).gain == near(1e-15, rel=1e-9, abs=0)


def test_a_yearly_result_needs_no_annual_probability(star, write):
    roads = "id,from,to,p,cost\n" + "".join(f"{x.upper()},H,{x},1,100\n" for x in "abcd")
    events = write("events.csv", "scenario,rate,id,p\nflood,0.1,A,0.5\nstorm,2,A,0.99\n")
    options = {"scenarios": events, "budget": 100, "years": 1, "value": 10}
    for result in (star(roads, **options), told := star(roads, annual_probability=0.5, **options)):
        assert result.benefit == near(10 * (0.1 * 500 + 2 * 10) * ANNUITY)
        assert result.annual_probability is None
    assert any("annual_probability= has no effect" in each for each in told.warnings)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"value": 10}, "Add annual_probability="),
        ({"annual_probability": 0.01}, "Add value="),
        ({"life": 30}, "Add value="),
        ({**PRICES, "discount_rate": 4}, "give 0.04"),
        ({**PRICES, "discount_rate": -0.1}, "discount_rate: found"),
        ({**PRICES, "annual_probability": 100}, "once in 100 years, 0.01"),
        ({**PRICES, "value": math.nan}, "value: found"),
        ({**PRICES, "life": 0}, "life: found"),
        ({"max_projects": 1.5}, "max_projects: found"),
        ({"max_projects": 0}, "1 committed project"),
        ({"budget": None}, "budget="),
        ({"budget": None, "max_projects": 2, "budget_curve": True}, "need budget="),
    ],
)
@pytest.mark.parametrize("command", [relnet.plan, relnet.report])
def test_what_is_missing_or_absurd_is_refused(star, command, options, message):
    if command is relnet.report and options == {"budget": None}:
        options = PRICES | options
    with pytest.raises(InputError, match=message):
        star(MIXED, command, **{"budget": 90} | options)


def random_roads(seed):
    """Seven links among five nodes, and the reliability with each set of them made perfect."""
    draw = random.Random(seed)
    ends = [(node, draw.randrange(node)) for node in range(1, 5)]
    ends += [tuple(draw.sample(range(5), 2)) for _ in range(3)]
    p, costs = [draw.uniform(0.4, 0.95) for _ in ends], [draw.randint(1, 9) for _ in ends]

    def connected(up):
        reached = {0}
        for _ in range(4):
            reached |= {
                n for link in itertools.compress(ends, up) if reached & {*link} for n in link
            }
        return len(reached) == 5

    patterns = list(itertools.product((0, 1), repeat=7))
    working = np.array([up for up in patterns if connected(up)])
    values = {
        done: np.where(working, chances, 1 - chances).prod(axis=1).sum()
        for done in patterns
        for chances in [np.where(done, 1, p)]
    }
    rows = zip(ends, p, costs, strict=True)
    links = [{"from": a, "to": b, "p": each, "cost": cost} for (a, b), each, cost in rows]

    def best(budget, most=7):
        fits = (done for done in patterns if np.dot(done, costs) <= budget and sum(done) <= most)
        return max(values[done] for done in fits)

    return Network.from_links(links), best


@pytest.mark.parametrize("seed", range(8))
def test_a_limit_on_the_projects_and_the_curve_match_exhaustive_search(seed):
    (roads, best), most = random_roads(seed), 1 + seed % 3
    options = {"max_projects": most, "evaluations": 300}
    result = relnet.plan(roads, budget=10, years=1, budget_curve=True, **options)
    assert result.reliability == near(best(10, most))
    assert all(len(each.ids[0]) <= most for each in result.alternatives)
    assert [point.budget for point in result.budget_curve] == list(range(0, 21, 2))
    for point in result.budget_curve:
        assert point.reliability == near(best(point.budget, most))
    assert relnet.plan(roads, **options).reliability == near(best(math.inf, most))


@pytest.mark.parametrize("method", ["genetic", "yearly", "greedy", "ranking"])
def test_every_search_weighs_the_limit_over_all_years(star, method):
    """Without the limit, the cheap road would be bought first."""
    roads = "id,from,to,p,cost\nA,H,a,0.8,100\nB,H,b,0.9,1\nC,H,c,0.9,1\nD,H,d,0.9,1\n"
    result = star(roads, budget=100, years=3, max_projects=1, method=method)
    assert [row.id for row in result.rows] == ["A"]


def test_the_best_few_come_in_order_of_worth(star):
    assert [row.id for row in star(max_projects=4).rows] == ["A", "B", "D", "C"]


def test_a_given_plan_with_too_many_projects_is_scored_but_not_taken(star, write):
    given = write("given.csv", "year,id\n1,A\n1,B\n")
    result = star(budget=200, years=1, max_projects=1, evaluate=given)
    assert (result.expected_isolated, result.alternatives[-1].expected_isolated) == near((80, 30))
    assert any("more than max_projects=" in each for each in result.warnings)


def test_the_curve_buys_nothing_until_the_commitments_fit(star):
    curve = star(MIXED, budget=50, years=1, budget_curve=True).budget_curve
    assert [point.expected_isolated for point in curve] == near([270] * 5 + [210] * 4 + [20] * 2)


@pytest.mark.parametrize("method", ["genetic", "ranking"])
@pytest.mark.parametrize("samples", [None, 500])
def test_the_curve_never_worsens_and_passes_through_the_plan(method, samples):
    options = {"sources": "Minato", "budget": (200, 400), "evaluations": 10, "samples": samples}
    result = relnet.plan("example:peninsula", method=method, budget_curve=True, **options)
    curve = {point.budget: point.expected_isolated for point in result.budget_curve}
    assert list(curve) == list(range(0, 601, 60))
    assert list(curve.values()) == sorted(curve.values(), reverse=True)
    assert (curve[0], curve[300]) == (result.baseline, result.expected_isolated)
    assert curve[600] < curve[300]
    assert sum(row.gain for row in result.rows) == near(result.baseline - curve[300])


def test_sampled_gains_lie_within_their_errors(star):
    scores = []
    for seed in range(10):
        result = star(budget=1200, years=1, samples=4000, seed=seed, **PRICES)
        for row in result.rows:
            true = {"A": 200, "B": 50, "C": 10, "D": 20}[row.id]
            relative = row.benefit_cost_ratio_standard_error / row.benefit_cost_ratio
            assert relative == near(row.gain_standard_error / row.gain)
            scores.append((row.gain - true) / row.gain_standard_error)
    assert len(scores) == 40
    assert 0.4 < np.std(scores) < 1.6


def test_a_rare_large_loss_widens_the_errors_of_the_other_rows(star, write):
    """The rows are scaled to an exact total, which passes the one's noise on to the others."""
    people = write("city.csv", PEOPLE.replace("d,200", "d,100000"))
    roads, scores = STAR.replace("d,0.9", "d,0.998"), []
    for seed in range(0, 200, 20):
        result = star(roads, nodes=people, budget=1200, years=1, samples=4000, seed=seed)
        scores += [(r.gain - 200) / r.gain_standard_error for r in result.rows if r.id == "A"]
    assert len(scores) == 10
    assert math.hypot(*scores) / math.sqrt(10) < 2


def test_the_terminal_marks_what_does_not_pay(command, write):
    files = (write("roads.csv", MIXED), "--nodes", write("people.csv", PEOPLE), "--from", "H")
    money = ("--value", 10, "--annual-probability", 0.01, "--budget-curve", "--evaluations", 50)
    out = command("plan", *files, "--budget", 90, "--years", 1, *money)[1]
    assert re.findall(r"(?m) ([A-D]) .* \*$", out) == ["C"]
    for words in ("The plan pays for itself", "4% a year", "50 years", "other budgets", "free"):
        assert words in out


def test_a_written_plan_has_the_money_and_is_read_back(star, tmp_path):
    options = {"budget": 90, "years": 1, "budget_curve": True, **PRICES}
    for name in ("plan.csv", "plan.xlsx"):
        result = star(MIXED, out=tmp_path / name, **options)
        given = star(MIXED, evaluate=tmp_path / name, **options).alternatives[-1]
        assert given.expected_isolated == near(result.expected_isolated)
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig") as file:
        assert [row["id"] for row in csv.DictReader(file) if row["pays"] == "False"] == ["C"]
    star(MIXED, relnet.report, out=tmp_path / "report.xlsx", **options)
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert book["budget_curve"].max_row == 12
    assert dict(book["about"].values)["plan_benefit"] == near(result.benefit)


def test_the_page_prices_one_unit_of_a_loss(star, tmp_path):
    star(STAR, relnet.report, objective="delay", budget=100, out=tmp_path / "page.html", **PRICES)
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "Each person-minute that is saved is valued at 10." in page


def test_the_figure_shows_the_curve(star, tmp_path):
    star(budget=100, years=2, budget_curve=True, out=tmp_path / "plan.svg", **PRICES)
    assert "What other budgets would buy" in (tmp_path / "plan.svg").read_text()


@pytest.mark.parametrize(
    ("lang", "value", "phrases"),
    [
        ("en", 10, ["benefit of 537 is 5.97 times its cost of 90", "1 of its projects does not"]),
        ("en", 1, ["The plan does not pay for itself", "50 years", "4% a year"]),
        ("ja", 10, ["本計画は費用に見合います", "1事業は、便益が費用を下回ります"]),
        ("ja", 1, ["本計画は費用に見合いません", "評価期間は50年、割引率は年4%"]),
    ],
)
def test_the_page_says_whether_the_plan_pays(star, tmp_path, lang, value, phrases):
    options = {**PRICES, "value": value, "budget": 90, "years": 1, "budget_curve": True}
    result = star(MIXED, relnet.report, lang=lang, out=tmp_path / "page.html", **options)
    page = html.unescape((tmp_path / "page.html").read_text("utf-8"))
    assert all(phrase in page for phrase in [*phrases, 'id="budgets"'])
    assert f"--value {value} --annual-probability 0.01 --budget-curve" in result.command
