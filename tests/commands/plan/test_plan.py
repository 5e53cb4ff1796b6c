from collections import Counter

import pytest

import relnet
from relnet import Network


def network(*rows, columns=("from", "to", "p", "cost")):
    return Network.from_links(dict(zip(columns, row, strict=False)) for row in rows)


def bought(result):
    return sorted((row.year, row.id) for row in result.rows)


def test_the_twelve_node_example():
    first = relnet.plan("example:upgrade-12", budget=4, years=1)
    assert first.baseline == pytest.approx(0.268999856, abs=1e-9)
    assert first.reliability == pytest.approx(0.9657648, abs=1e-7)
    assert sorted(int(row.id) for row in first.rows) == [1, 3, 5, 15, 16, 17, 18]
    whole = relnet.plan("example:upgrade-12", budget=4, years=5)
    assert (whole.reliability, whole.years) == (1, 2)


@pytest.mark.parametrize("carry_over", [False, True])
@pytest.mark.parametrize("terminals", [{"sources": "Minato"}, {"between": ("Minato", "Misaki")}])
def test_every_plan_keeps_to_the_budget_and_genetic_is_the_best(terminals, carry_over):
    budgets = (500, 250, 700)
    options = {"budget": budgets, "carry_over": carry_over, "evaluations": 200, **terminals}
    values = {}
    for method in ("genetic", "yearly", "greedy", "ranking"):
        result = relnet.plan("example:peninsula", method=method, **options)
        values[method] = result.expected_isolated or -result.reliability
        spent = Counter()
        for row in result.rows:
            spent[row.year] += row.cost
        for year in (1, 2, 3):
            years = range(1, year + 1) if carry_over else [year]
            assert 0 <= sum(spent[y] for y in years) <= sum(budgets[y - 1] for y in years)
        assert spent
    assert values["genetic"] <= min(values.values()) + 1e-9


@pytest.mark.parametrize("method", ["genetic", "yearly", "greedy", "ranking"])
def test_rounding_loses_no_affordable_link(method):
    roads = network(("a", "b", 0.5, 0.1), ("b", "c", 0.5, 0.2))
    assert relnet.plan(roads, budget=0.3, years=1, method=method).reliability == 1


def test_the_best_plan_is_not_the_best_choice_in_each_year(tmp_path):
    (links := tmp_path / "links.csv").write_text(
        "from,to,p,cost\nH,m,.3,1\nm,town,.3,1\nH,a,.4,1\nH,b,.4,1\n"
    )
    (nodes := tmp_path / "nodes.csv").write_text(
        "id,population\nH,0\nm,0\ntown,1000\na,400\nb,400\n"
    )
    result = relnet.plan(links, nodes=nodes, sources="H", budget=1, years=2)
    others = {each.method: each.expected_isolated for each in result.alternatives}
    assert (result.expected_isolated, others["yearly"]) == pytest.approx((480, 910))


def test_projects_statuses_new_roads_and_partial_upgrades():
    roads = network(
        ("a", "b", 0.5, 1, "", "", "excluded"),
        ("a", "c", 0, 1, 0.9, "bypass"),
        ("c", "b", 0, 1, 0.9, "bypass"),
        ("b", "d", 0.5, 1, "", "", "committed"),
        columns=("from", "to", "p", "cost", "upgraded_p", "project", "status"),
    )
    result = relnet.plan(roads, between=("a", "b"), budget=2, years=2)
    assert bought(result) == [(1, "4"), (2, "2"), (2, "3")]
    assert result.reliability == pytest.approx(1 - 0.5 * 0.19)
    with pytest.raises(relnet.InputError, match="'4' is committed"):
        relnet.plan(roads, budget=0.5)


@pytest.mark.parametrize(
    ("options", "costs"),
    [
        ({"cost_per_km": 10}, [7, 25, 4]),
        ({"default_cost": 1}, [7, 1, 1]),
        ({"cost_per_km": 10, "default_cost": 1}, [7, 25, 4]),
    ],
)
def test_links_without_a_cost_are_priced_by_length_or_alike(options, costs):
    rows = ("a", "b", 0.5, 900, 7), ("b", "c", 0.5, 2500), ("c", "d", 0.5, 400)
    roads = network(*rows, columns=("from", "to", "p", "length (m)", "cost"))
    result = relnet.plan(roads, budget=99, **options)
    assert [row.cost for row in sorted(result.rows, key=lambda row: row.id)] == costs
    assert any("default_cost= was not used" in w for w in result.warnings) == (len(options) == 2)


def test_a_road_that_a_place_splits_costs_the_default_once(tmp_path):
    roads, _, settlements, _ = relnet.example(tmp_path)
    whole = relnet.read(roads)
    split = relnet.read(roads, settlements=settlements, default_cost=3)
    assert split.links.cost[~split.links.connector].sum() == pytest.approx(3 * len(whole.links))
    assert (split.links.share < 1).any()


def test_costs_rise_and_money_can_be_saved_up():
    roads = network(("a", "b", 0.5, 3, 0.5), columns=("from", "to", "p", "cost", "cost_increase"))
    assert "can ever pay for '1'" in relnet.plan(roads, budget=2).warnings[-1]
    (row,) = relnet.plan(roads, budget=2, carry_over=True).rows
    assert (row.year, row.cost) == (2, 3.5)


def test_a_written_plan_is_scored_as_given(tmp_path):
    options = {"sources": "Minato", "budget": 400, "years": 2, "evaluations": 100}
    greedy = relnet.plan("example:peninsula", method="greedy", out=tmp_path / "plan.csv", **options)
    given = relnet.plan(
        "example:peninsula", evaluate=tmp_path / "plan.csv", **options
    ).alternatives[-1]
    assert (given.method, given.expected_isolated) == (
        "given",
        pytest.approx(greedy.expected_isolated),
    )
    poorer = relnet.plan(
        "example:peninsula", evaluate=tmp_path / "plan.csv", **{**options, "budget": 10}
    )
    assert any("passes the budget in year 1, 2" in warning for warning in poorer.warnings)


def test_yearly_can_score_by_aggregation():
    options = {"budget": 4, "years": 1, "method": "yearly", "evaluations": 60}
    assert relnet.plan("example:upgrade-12", evaluator="aggregation", **options).reliability > 0.8
    with pytest.raises(relnet.InputError, match="'topology' has no answer"):
        relnet.plan("example:upgrade-12", evaluator="topology", **options)


def test_a_sampled_plan_is_confirmed_afresh():
    options = {"sources": "Minato", "budget": 600, "years": 2, "evaluations": 100}
    exact, sampled = (
        relnet.plan("example:peninsula", **options, **more) for more in ({}, {"samples": 20_000})
    )
    assert sampled.expected_isolated == pytest.approx(exact.expected_isolated, rel=0.15)
    assert all(row.standard_error for row in sampled.rows)


@pytest.mark.parametrize(
    ("row", "options", "message"),
    [
        (("a", "b", 0.5), {}, "no cost for 1 link"),
        (("a", "b", 0.5, -1), {}, "'cost': found '-1'"),
        (("a", "b", 0.5, 1, 0.4), {}, "link '1', column 'upgraded_p'"),
        (("a", "b", 0.5), {"cost_per_km": 1}, "cost_per_km= needs lengths"),
        (("a", "b", 0.5), {"default_cost": "some"}, "default_cost: found 'some'"),
        (("a", "b", 0.5, 1), {"budget": -1}, "budget: found"),
        (("a", "b", 0.5, 1), {"budget": (1, 2), "years": 3}, "one for each year"),
    ],
)
def test_a_mistake_is_named(row, options, message):
    with pytest.raises(relnet.InputError, match=message):
        relnet.plan(
            network(row, columns=("from", "to", "p", "cost", "upgraded_p")),
            **{"budget": 1, **options},
        )


def test_a_sampled_plan_is_not_flattered_by_the_samples_that_chose_it():
    ends = relnet.read("grid:6x6").links.ends.tolist()
    roads = relnet.Network.from_links([{"from": a, "to": b, "cost": 1} for a, b in ends], p=0.85)
    options = {"sources": 0, "objective": "isolation", "budget": 4, "years": 2}
    found = relnet.plan(roads, samples=512, evaluations=400, **options)
    assert found.kind == "exact"
    values = [found.baseline, *(row.expected_isolated for row in found.rows)]
    assert values == sorted(values, reverse=True)
    assert abs(values[-1] - found.expected_isolated) < 2 * found.rows[-1].standard_error
    assert found.alternatives[0].by_year[-1] == min(each.by_year[-1] for each in found.alternatives)
