import itertools
import math

import numpy as np
import pytest
from splits import Case

import relnet

PAPER = {"network": "example:capacity-23", "between": (1, 23)}
QUICK = {"rounds": 4, "evaluations": 0, "samples": 1000}
CHANCES = {1: (0.05, 0.15, 0.8), 2: (0.1, 0.3, 0.6), 3: (0.2, 0.6, 0.2)}


def cost(result):
    return math.fsum(CHANCES[row.grade][2] * row.capacity for row in result.rows)


def test_the_search_passes_the_target_and_its_file_goes_to_damage(tmp_path):
    result = relnet.grade(**PAPER, rounds=10, evaluations=0, out=tmp_path / "graded.csv")
    assert result.baseline_cost == pytest.approx(3540)
    assert 0.95 * 3540 <= result.cost == pytest.approx(cost(result))
    assert result.cost <= 1.05 * 3540 + 1e-9
    again = relnet.damage(tmp_path / "graded.csv", between=(1, 23))
    assert again.mean_flow == result.mean_flow > 492
    assert result.baseline_mean_flow == relnet.damage(**PAPER, grade=2).mean_flow


@pytest.mark.parametrize("budget", [None, 35])
def test_the_search_is_all_but_the_best_of_all_designs(budget):
    links = [(1, 3, 90), (1, 4, 30), (3, 4, 20), (3, 2, 40), (4, 2, 70)]
    case = Case([(*link, False) for link in links], [1], [2])
    patterns = list(itertools.product(range(3), repeat=5))
    flows = np.array([case.flow(np.multiply(x, case.capacities) / 2) for x in patterns])

    def mean(design):
        return np.array([CHANCES[g] for g in design])[range(5), patterns].prod(axis=1) @ flows

    result = relnet.grade(case.network, budget=budget, grade=2, evaluations=60, **case.options)
    designs = itertools.product((1, 2) if budget else (1, 2, 3), repeat=5)
    affordable = [
        design
        for design in designs
        if np.dot([CHANCES[g][2] for g in design], case.capacities) <= result.cost_limit + 1e-9
    ]
    chosen = tuple(row.grade for row in result.rows)
    assert chosen in affordable
    assert mean(chosen) >= 0.995 * max(map(mean, affordable))
    assert abs(result.mean_flow - mean(chosen)) < 4 * result.standard_error
    assert abs(result.gain - mean(chosen) + mean([2] * 5)) <= 4 * result.gain_standard_error


def test_priority_raises_the_links_most_often_repaired_first():
    result = relnet.grade(**PAPER, method="priority")
    grades = {row.id: row.grade for row in result.rows}
    ranked = [grades[row.id] for row in relnet.damage(**PAPER, grade=2).rows]
    assert (set(ranked[:10]), set(ranked[-10:])) == ({1}, {3})
    assert abs(cost(result) / 3540 - 1) <= 0.05
    assert result.std_flow < 0.85 * result.baseline_std_flow


@pytest.mark.parametrize("options", [QUICK | {"evaluations": 30}, {"method": "priority"}])
@pytest.mark.parametrize("budget", [0, 200])
def test_a_budget_only_upgrades_the_grades_of_the_file(budget, options):
    result = relnet.grade(**PAPER, budget=budget, **options)
    assert result.baseline_cost == pytest.approx(3526)
    assert cost(result) <= 3526 + budget + 1e-9
    assert all(row.grade <= row.baseline_grade for row in result.rows)
    assert (result.gain > 0, result.raised > 0, result.lowered) == (budget > 0, budget > 0, 0)


def test_settings_repeat_a_search_that_the_clock_ended():
    first = relnet.grade(**PAPER, time_limit=0.4, threads=2)
    again = relnet.grade(**PAPER, threads=1, **first.settings)
    assert (again.rows, again.mean_flow) == (first.rows, first.mean_flow)


def test_a_group_gets_one_grade():
    links = [("a", "b", "g"), ("b", "c", "g"), ("a", "c", ""), ("c", "d", "")]
    rows = ({"from": a, "to": b, "group": group, "capacity": 10} for a, b, group in links)
    result = relnet.grade(relnet.Network.from_links(rows), between=("a", "d"), **QUICK)
    assert result.rows[0].grade == result.rows[1].grade
    assert result.rows[3].grade == 1


def test_the_file_of_a_network_with_zones_gives_the_same_flow(data, tmp_path):
    out, options = tmp_path / "graded.csv", {"between": (1, 20), "samples": 200}
    result = relnet.grade(data / "tntp/anaheim_net.tntp", method="priority", out=out, **options)
    assert relnet.damage(out, **options).mean_flow == result.mean_flow


def test_the_file_keeps_an_infinite_capacity(tmp_path):
    rows = [{"from": 1, "to": 2, "capacity": "inf"}, {"from": 2, "to": 3, "capacity": 5}]
    out = tmp_path / "graded.csv"
    result = relnet.grade(relnet.Network.from_links(rows), between=(1, 3), out=out, **QUICK)
    assert (result.cost, result.rows[0].grade) == (3, 2)
    assert relnet.damage(out, between=(1, 3), samples=1000).mean_flow == result.mean_flow


def test_a_table_of_grades_has_its_own_costs(tmp_path):
    (file := tmp_path / "grades.csv").write_text(
        "grade,destroyed,halved,cost\n1,0.5,0,1\n2,0,0,3\n"
    )
    result = relnet.grade(**PAPER, grades=file, grade=1, budget=1e6, **QUICK)
    assert result.baseline_cost == 5900
    assert result.mean_flow == 860


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"budget": 1, "cost_tolerance": 0.1}, "not both"),
        ({"cost_tolerance": 5}, "cost_tolerance: found"),
        ({"budget": -1}, "budget: found"),
        ({"grade": 4}, "one of the grades 1, 2, 3"),
        ({"method": "priority", "rounds": 1}, "need method='genetic'"),
    ],
)
def test_wrong_options(options, message):
    with pytest.raises(relnet.InputError, match=message):
        relnet.grade(**PAPER, **options)


def test_the_report(command):
    line = ("--between", 1, 23, "--method", "priority", "--samples", 500, "--demand", 400)
    status, out, _ = command("grade", PAPER["network"], *line)
    assert (status, "3,540" in out, "Grade 2 to 1" in out) == (0, True, True)
