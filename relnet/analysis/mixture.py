"""The answer over exclusive scenarios, from the answer in each."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from relnet.analysis.answers import Wide, bounded, sides, value, with_bounds
from relnet.model.answers import Answer, Range
from relnet.model.scenarios import Scenario, ScenarioResult

_WEAKEST_FIRST = ("approximation", "estimate", "bounds", "exact")


def mixed(method: str, cases: Sequence[Scenario], answers: Sequence[Answer]) -> Answer:
    """It is as sure as the least sure of them. Their errors are independent."""
    weights = np.array([each.probability for each in cases])
    kind = min((each.kind for each in answers), key=_WEAKEST_FIRST.index)
    fails = math.fsum(weights * [each.unreliability for each in answers])
    total = value(method, kind, (_reliability(weights, answers), (fails, 0)), {})
    if kind != "exact" and all(each.bounds or each.kind == "exact" for each in answers):
        # Adding up rounds once for each scenario.
        slack = 1 + np.array([-1, 1]) * (len(cases) + 4) * math.ulp(1.0)
        low, high = weights @ [each.bounds or (each.reliability,) * 2 for each in answers] * slack
        failing = [each.unreliability_bounds or (each.unreliability,) * 2 for each in answers]
        least, most = weights @ failing * slack
        ends = [sides(low, min(most, 1.0)), sides(min(high, 1.0), least)]
        total = bounded(method, ends, {}) if kind == "bounds" else with_bounds(total, ends)
    if kind == "estimate":
        error = math.hypot(*weights * [each.standard_error or 0 for each in answers])
        smaller = min(total.reliability, total.unreliability)
        works = [(each.reliability, each.interval) for each in answers]
        failures = [(each.unreliability, each.unreliability_interval) for each in answers]
        total = replace(
            total,
            standard_error=error,
            interval=_interval(total.reliability, weights, works),
            unreliability_interval=_interval(total.unreliability, weights, failures),
            relative_error=error / smaller if smaller else None,
        )
    rows = (
        ScenarioResult(
            scenario=case.name,
            probability=case.probability,
            kind=each.kind,
            reliability=each.reliability,
            unreliability=each.unreliability,
            standard_error=each.standard_error,
            share=case.probability * each.unreliability / fails if fails else None,
        )
        for case, each in zip(cases, answers, strict=True)
    )
    return replace(total, scenarios=tuple(rows))


def _reliability(weights: np.ndarray, answers: Sequence[Answer]) -> Wide:
    """The weighted sum, by way of logarithms if a float can't hold it."""
    total = math.fsum(weights * [each.reliability for each in answers])
    powers = [
        math.log2(weight) + each.log10_reliability / math.log10(2)
        for weight, each in zip(weights, answers, strict=True)
        if weight and each.log10_reliability is not None
    ]
    if total > 1e-290 or not powers:
        return total, 0
    top = math.floor(max(powers))
    return math.fsum(2 ** (power - top) for power in powers), top


def _interval(
    total: float, weights: np.ndarray, parts: Sequence[tuple[float, Range | None]]
) -> Range:
    """Each side's margins add as independent errors do, which keeps their skew."""
    margins = np.array([np.subtract(ends or (middle, middle), middle) for middle, ends in parts])
    below, above = (math.hypot(*weights * side) for side in margins.T)
    return max(0.0, total - below), min(1.0, total + above)
