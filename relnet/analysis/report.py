"""The analyses that make up a report."""

from dataclasses import replace

from relnet.analysis.call import Call
from relnet.analysis.importance import importance
from relnet.analysis.isolation import isolation
from relnet.analysis.plan import plan
from relnet.analysis.planning import Terms
from relnet.analysis.reliability import reliability
from relnet.model.answers import Reliability
from relnet.model.decisions import Importance, Isolation
from relnet.model.errors import LimitError
from relnet.model.limits import Limits, Work
from relnet.model.network import Network
from relnet.model.question import Question
from relnet.model.report import Cover, Report


def report(
    network: Network,
    question: Question,
    objective: str | None,
    terms: Terms | None,
    cover: Cover,
    work: Work,
    limits: Limits,
) -> Report:
    """Each analysis has the limits to itself."""
    call = Call(limits)
    objective = objective or ("isolation" if question.sources else "reliability")
    # The plan goes first, since it has the most input to find fault with.
    planned = plan(network, question, objective, terms, work, limits) if terms else None
    links, places = None, None
    main: Importance | Isolation | Reliability
    try:
        main = links = importance(network, question, objective, "auto", work, limits)
    except LimitError as error:
        call.warnings.append(f"The links are not ranked. {error}")
    samples = links.settings.get("samples") if links else None
    if isinstance(samples, int) and not work.samples:
        # With the same samples, one setting repeats both tables.
        work = replace(work, samples=samples)
        if not planned:
            cover = replace(cover, command=f"{cover.command} --samples {samples}")
    if objective == "isolation":
        main = places = isolation(network, question, "auto", work, limits)
    elif not links:
        main = reliability(network, question, "auto", work, limits)
    for part in (main, links, planned):
        call.warnings += part.warnings if part else ()
    ids = network.nodes.ids
    return Report(
        objective=objective,
        question=question.phrase(network),
        unit=places.unit if places else None,
        kind=main.kind,
        reliability=None if isinstance(main, Isolation) else main.reliability,
        unreliability=_unreliability(main),
        expected_isolated=places.expected_isolated if places else None,
        standard_error=main.standard_error,
        scenarios=main.scenarios,
        sources=tuple(ids[node] for node in question.sources),
        terminals=() if question.everywhere else tuple(ids[node] for node in question.terminals),
        isolation=places,
        importance=links,
        plan=planned,
        **vars(cover),
        **call.common(network, main.settings),
    )


def _unreliability(result: Importance | Isolation | Reliability) -> float | None:
    if isinstance(result, Reliability):
        return result.unreliability
    if isinstance(result, Isolation) or result.reliability is None:
        return None
    # Criticality is improvement over unreliability, and keeps the digits that 1 - R loses.
    top = result.rows[0]
    if top.improvement and top.criticality:
        return top.improvement / top.criticality
    return 1 - result.reliability
