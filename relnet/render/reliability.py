"""The terminal's report of one reliability."""

from rich.console import Group, RenderableType

from relnet.model.answers import Reliability
from relnet.model.wording import counted
from relnet.render import numbers
from relnet.render.terminal import facts, listing, text


def sentence(result: Reliability) -> str:
    """The answer and its standing, in one sentence for a report."""
    value = numbers.reliability(result)
    start = f"The probability that {result.question} is"
    if result.kind == "exact":
        return f"{start} {value} (exact)."
    if result.kind == "bounds" and result.bounds:
        return f"{start} certain to lie in the range {numbers.span(result.bounds)}."
    if result.interval:
        return f"{start} estimated at {value} (95 % interval {numbers.span(result.interval)})."
    return f"{start} about {value} (an approximation, with no guarantee)."


def reliability(result: Reliability) -> RenderableType:
    work = {name: value for name, value in result.settings.items() if name != "method"}
    size = result.network
    return Group(
        text(sentence(result), "bold"),
        "",
        facts(
            [
                ("Reliability", numbers.reliability(result)),
                ("Unreliability", numbers.unreliability(result)),
                ("Standard error", numbers.rough(result.standard_error)),
                ("Method", f"{result.method}, in {numbers.duration(result.seconds)}"),
                ("Network", f"{counted(size.nodes, 'node')}, {counted(size.links, 'link')}"),
                ("Settings", listing(work)),
                (
                    "Details",
                    listing({k: v for k, v in result.details.items() if not isinstance(v, list)}),
                ),
            ]
        ),
    )
