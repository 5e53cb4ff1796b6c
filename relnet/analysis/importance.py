"""How much each link matters."""

import math
from typing import Any, TypeAlias

import numpy as np

from relnet import _core
from relnet.analysis.answers import Sides, Wide, value
from relnet.analysis.call import Call
from relnet.analysis.goal import Goal
from relnet.model.decisions import Importance, LinkImportance, link_fields
from relnet.model.errors import LimitError
from relnet.model.limits import Limits, Work
from relnet.model.network import Floats, Network
from relnet.model.question import Question

Sensitivity: TypeAlias = tuple[list[Sides], list[Sides], int]
"""Two totals and the links' slopes, each a value with its standard error; and the samples."""


def importance(
    network: Network,
    question: Question,
    objective: str | None,
    method: str,
    work: Work,
    limits: Limits,
) -> Importance:
    call = Call(limits)
    goal = Goal(network, question, objective, work, call)
    found = goal.answer(method, _core.Objective.sensitivity, _relative_error)
    totals, _, samples = found
    outcome, columns = (_for_people if goal.isolation else _for_reliability)(goal, found)
    if not samples:
        del columns["standard_error"]
        goal.settings["method"] = "exact"
        goal.settings.pop("samples", None)

    gains, *tie_break = list(columns.values())[:2]
    cells = {
        name: [x if math.isfinite(x) else None for x in column.tolist()]
        for name, column in columns.items()
    }
    p = network.links.p.tolist()
    rows = (
        LinkImportance(
            **link_fields(network, link), p=p[link], **{k: v[link] for k, v in cells.items()}
        )
        for link in np.lexsort((-tie_break[0], -gains)).tolist()
    )
    return Importance(
        objective=goal.name,
        question=question.phrase(network),
        unit=goal.unit,
        kind="estimate" if samples else "exact",
        standard_error=(math.ldexp(*totals[0][1]) or 1 / samples) if samples else None,
        rows=tuple(rows),
        **outcome,
        **call.common(network, goal.settings),
    )


def _for_reliability(goal: Goal, found: Sensitivity) -> tuple[dict[str, Any], dict[str, Floats]]:
    ((works, _), (fails, _)), _, samples = found
    links, core = goal.problem.network.links, goal.problem.core
    if samples and not works[0] and core.certain is None:
        raise LimitError(
            f"The network works in none of {samples:,} samples, so they can't show which links "
            "matter. Name fewer terminals, or use --from with --objective isolation."
        )
    answer = value("", "exact", (works, fails), {})
    # In units of the reliability's own power of two, ratios hold below 1e-308 too.
    unit = works[1] if works[0] else 0
    slopes, errors = _by_link(goal, found, unit)
    birnbaum = np.ldexp(slopes, unit)
    without = works[0] - links.p * slopes
    without[goal.problem.links[core.vital_links()]] = 0
    with np.errstate(divide="ignore", invalid="ignore"):
        columns = {
            "improvement": links.q * birnbaum,
            "birnbaum": birnbaum,
            "criticality": links.q * birnbaum / answer.unreliability,
            "ratio": np.where(without > 0, works[0] / without, np.nan),
            "standard_error": np.ldexp(np.maximum(errors, works[0] / max(samples, 1)), unit),
        }
    return {"reliability": answer.reliability}, columns


def _for_people(goal: Goal, found: Sensitivity) -> tuple[dict[str, Any], dict[str, Floats]]:
    links, samples = goal.problem.network.links, max(found[2], 1)
    slopes, errors = _by_link(goal, found, 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        columns = {
            "people_saved": links.q * slopes,
            "people_cut_off": links.p * slopes,
            "people_per_cost": links.q * slopes / links.cost,
            # A link that mattered in no sample may yet have mattered in the next.
            "standard_error": links.q * np.maximum(errors, goal.people.mean() / samples),
        }
    return {"expected_isolated": math.ldexp(*found[0][0][0])}, columns


def _by_link(goal: Goal, found: Sensitivity, unit: int) -> tuple[Floats, Floats]:
    """The slopes and their errors for the network's own links, in units of 2 to this power."""
    table = np.array(found[1]).reshape(-1, 2, 2)
    scaled = np.ldexp(table[..., 0], np.minimum(table[..., 1] - unit, 1000).astype(np.int64))
    count = len(goal.problem.network.links)
    slopes, errors = (np.bincount(goal.problem.links, column, count) for column in scaled.T)
    return slopes.astype(np.float64), errors.astype(np.float64)


def _relative_error(found: Sensitivity) -> tuple[float, int]:
    def share(total: Wide, error: Wide) -> float:
        return math.ldexp(error[0] / total[0], error[1] - total[1]) if total[0] else math.inf

    return max(share(*total) for total in found[0]), found[2]
