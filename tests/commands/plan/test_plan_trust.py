"""What holds for every plan, however little time or how few samples the search had."""

import itertools

import pytest

import relnet
from relnet.commands.plan.progress import PlanLosses
from relnet.engine.runtime import budget
from relnet.results.objective import value_of

PENINSULA = {"network": "example:peninsula", "sources": "Minato", "budget": 600, "years": 2}


def grid(size, p, bought=()):
    ends = relnet.read(f"grid:{size}x{size}").links.ends.tolist()
    return relnet.Network.from_links(
        {"id": str(link), "from": a, "to": b, "cost": 1, "p": 1 if str(link) in bought else p}
        for link, (a, b) in enumerate(ends)
    )


def codes(result):
    return {warning.code for warning in result.warnings}


def assert_agrees(plan):
    """Every figure falls from today's to the headline, and no alternative ends better."""
    sign = 1 if plan.unit else -1
    risks = [sign * value for value in (plan.baseline, *map(value_of, plan.rows))]
    assert risks == sorted(risks, reverse=True)
    assert risks[-1] == sign * value_of(plan) == sign * plan.alternatives[0].by_year[-1]
    for each in plan.alternatives:
        assert risks[-1] <= sign * each.by_year[-1] <= risks[0]
    assert all(place.after <= place.before for place in plan.places)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("p", [0.9, 0.9999])
@pytest.mark.parametrize("question", [{"sources": 0, "objective": "isolation"}, {}])
def test_a_sampled_plan_never_ends_worse_than_today(question, p, seed):
    # So little memory leaves no figure exact.
    limits = {"samples": 1024, "evaluations": 8, "memory_limit": "2MB", "time_limit": 0.2}
    assert_agrees(relnet.plan(grid(11, p), budget=2, years=2, seed=seed, **question, **limits))


@pytest.mark.parametrize("method", ["genetic", "yearly", "greedy", "ranking"])
@pytest.mark.parametrize("time_limit", [1e-6, None])
def test_every_purchase_gains_even_if_time_runs_out(method, time_limit):
    options = {"budget": 20, "years": 1, "evaluations": 50, "time_limit": time_limit}
    plan = relnet.plan(grid(4, 0.8), between=(0, 15), method=method, **options)
    bought = {row.id for row in plan.rows}
    assert plan.reliability == 1
    for link in bought:
        assert relnet.reliability(grid(4, 0.8, bought - {link}), between=(0, 15)).reliability < 1


def test_a_weaker_method_is_shown_with_a_word_on_the_better():
    plan = relnet.plan(**PENINSULA, method="ranking")
    ends = {each.method: each.expected_isolated for each in plan.alternatives}
    assert plan.expected_isolated == ends["ranking"] > ends["genetic"]
    assert "better_plan" in codes(plan)
    assert "better_plan" not in codes(relnet.plan(**PENINSULA, failure_scale=[2]))


def test_a_given_plan_is_not_better_than_the_one_shown(tmp_path):
    best = relnet.plan(**PENINSULA, out=tmp_path / "plan.csv")
    weak = relnet.plan(**PENINSULA, evaluations=1)
    helped = relnet.plan(**PENINSULA, evaluations=1, evaluate=tmp_path / "plan.csv")
    assert weak.expected_isolated > best.expected_isolated == helped.expected_isolated
    assert_agrees(helped)


def test_a_small_exact_plan_does_not_follow_the_clock(monkeypatch):
    plain = relnet.plan(**PENINSULA)
    # Each look at this clock takes as long as hundreds of evaluations.
    ticks = itertools.count()
    monkeypatch.setattr(budget, "perf_counter", lambda: 0.02 * next(ticks))
    slow = relnet.plan(**PENINSULA)
    assert (slow.rows, slow.settings) == (plain.rows, plain.settings)


def test_steps_that_there_was_no_time_for_are_said_to_be_interpolated(monkeypatch):
    whole, evaluate = relnet.plan(**PENINSULA), PlanLosses.evaluate

    def only_ends(self, counts, control):
        evaluate(self, [count for count in counts if count in (0, len(self.schedule))], control)

    monkeypatch.setattr(PlanLosses, "evaluate", only_ends)
    rough = relnet.plan(**PENINSULA)
    assert "plan_steps_interpolated" in codes(rough) - codes(whole)
    assert (rough.baseline, rough.expected_isolated) == (whole.baseline, whole.expected_isolated)
    assert_agrees(rough)


def test_a_sampled_plan_on_one_way_links_keeps_its_purchases_when_time_runs_out(monkeypatch):
    monkeypatch.setattr("relnet.engine.runtime.call.GRACE_SECONDS", 0)
    rows = [{"from": a, "to": a + 1, "p": 0.8, "cost": 1, "oneway": True} for a in range(4)]
    options = {"sources": 0, "objective": "isolation", "budget": 2, "years": 1, "samples": 4096}
    plan = relnet.plan(relnet.Network.from_links(rows), one_way=True, time_limit=1e-6, **options)
    assert [row.from_ for row in plan.rows] == ["0", "1"]
    assert_agrees(plan)


def test_a_sampled_plan_sees_failures_that_its_samples_would_miss():
    options = {"sources": 0, "objective": "isolation", "budget": 1, "years": 1, "evaluations": 1}
    best = relnet.plan(grid(5, 0.9999), **options)
    found = relnet.plan(grid(5, 0.9999), samples=512, **options)
    assert found.expected_isolated == pytest.approx(best.expected_isolated, rel=0.01)
    assert found.expected_isolated < found.baseline / 2
