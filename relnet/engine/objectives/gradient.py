"""How much each element matters to an objective, in one scenario."""

from dataclasses import replace

import numpy as np

from relnet import _core
from relnet.engine.objectives.base import ObjectiveSpec
from relnet.engine.stats.evaluation import Evaluation, ScenarioValue
from relnet.model.network import Flags, Floats

# A pattern's search passes so many links in the time of one sample of cut trees.
LINKS_IN_A_SAMPLE = 50


def link_gradient(spec: ObjectiveSpec, scenario: int, control: _core.Control) -> Evaluation:
    """For each element: its derivative, the gain if it is perfect, and `Objective.if_gone`.

    The variances are those of the first two.
    """
    objective, problem = spec.objective, spec.objective.problem
    causes = problem.common_causes
    found = spec.core(control).sensitivity(scenario, control)
    value, samples = found.value, found.samples
    p, q = problem.scenarios.probabilities(scenario, *problem.probabilities)
    exponent, least = objective.gradient_scale(found)
    # Under a field the rate of a link's gain is followed by that of its loss, which differs.
    rates, doubts = (
        [causes.scatter_sum(part) for part in np.split(each, 1 + problem.correlated)]
        for each in (found.gradient(exponent), found.gradient_errors(exponent))
    )
    gradient, errors, losses, never_down = rates[0], doubts[0], None, q == 0
    if problem.correlated:
        most = _core.Scaled(objective.sample_weight).in_units(exponent)
        gains, losses = q * rates[0], p * np.minimum(rates[1], most)
        # The next field may have a link down, and matter as much as any can.
        gain_errors = np.hypot(q * doubts[0], least * np.minimum(q, 1 / samples))
        gradient = np.minimum(gains + losses, most)
        errors = np.hypot(q * doubts[0] + p * doubts[1], least / samples)
    elif samples and spec.trees:
        gains, gain_errors = q * gradient, q * errors
        gradient[never_down], errors[never_down] = _sampled(
            spec, scenario, never_down, control, found
        )
    elif samples:
        is_cause = np.isin(causes.representatives, causes.cause_elements)
        by_failures = is_cause | problem.oneway.any()
        # An element may have mattered as much as any can in the next sample. One that is seen only
        # when it is down, or in its turn among the common causes, has fewer samples to go by.
        turn = is_cause / max(len(causes.cause_elements), 1)
        seen = np.maximum(samples * np.where(by_failures, np.maximum(q, turn), 1), 1)
        errors = np.hypot(errors, least / seen)
        gradient = np.minimum(gradient, _core.Scaled(objective.sample_weight).in_units(exponent))
        gains, gain_errors = q * gradient, q * errors
        gradient[by_failures & never_down] = np.nan
    else:
        gains, gain_errors = q * gradient, errors
    losses = p * gradient if losses is None else losses
    values = np.stack([gradient, gains, objective.if_gone(losses, value, scenario, control)])
    total = ScenarioValue(value, found.shortfall, found.error, samples)
    # If no pattern worked the unit is as good as 0, and the errors are endless in it.
    with np.errstate(over="ignore"):
        return Evaluation((total,), values, np.square([errors, gain_errors]), exponent)


def _sampled(
    spec: ObjectiveSpec,
    scenario: int,
    wanted: Flags,
    control: _core.Control,
    found: _core.Sensitivity,
) -> tuple[Floats, Floats]:
    """The derivatives that cut trees can't see, with their errors, from a tenth of their work."""
    elements = spec.objective.problem.common_causes.elements
    if not wanted[elements[elements >= 0]].any():
        return np.zeros(wanted.sum()), np.zeros(wanted.sum())
    assert spec.draws
    draws = _core.Draws(LINKS_IN_A_SAMPLE * found.samples // 10 // len(elements), spec.draws.seed)
    crude = link_gradient(replace(spec, draws=draws, trees=False), scenario, control)
    shift = crude.exponent - spec.objective.gradient_scale(found)[0]
    values, errors = crude.values[0, wanted], np.sqrt(crude.variances[0, wanted])
    return np.ldexp(values, shift), np.ldexp(errors, shift)
