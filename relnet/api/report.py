"""One page for the people who decide."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Unpack

from relnet.analysis import report as analysis
from relnet.analysis.planning import Terms
from relnet.api.decisions import GoalOptions, budgets
from relnet.api.options import Source
from relnet.api.provenance import command_line, input_files
from relnet.api.request import Request
from relnet.model.errors import InputError
from relnet.model.network import Json
from relnet.model.report import LANGUAGES, Cover, Report
from relnet.model.wording import choice


def report(
    network: Source,
    *,
    title: str | None = None,
    event: str | None = None,
    lang: str = "en",
    objective: str | None = None,
    budget: float | Iterable[float] | None = None,
    years: int | None = None,
    carry_over: bool = False,
    cost_unit: str | None = None,
    **options: Unpack[GoalOptions],
) -> Report:
    """Who is cut off, which links matter and what to upgrade. `out="page.html"` writes the page.

    Each of those analyses has `time_limit` seconds (default 10).

    Args:
        title: The page's heading.
        event: What the probabilities refer to, such as "a magnitude 7 earthquake".
        lang: `en` or `ja`.
        objective: `isolation`, the default if there are sources, or `reliability`.
        budget: Adds a plan. It, `years` and `carry_over` are as for `plan`.
        cost_unit: Such as "million yen". Default: what the costs' header has in brackets.

    >>> result = report("example:peninsula", sources="Minato")
    >>> round(result.expected_isolated), result.importance.rows[0].id
    (201, 'R19')
    """
    request = Request(network, options, GoalOptions, Report)
    choice("--lang", lang, LANGUAGES)
    terms = None
    if budget is not None:
        budget = list(budget) if isinstance(budget, Iterable) else budget
        terms = Terms(budgets(budget, years), bool(carry_over), "genetic", None, None, None)
    elif years is not None or carry_over:
        raise InputError("--years and --carry-over are for a plan, which needs --budget.")
    own = {"objective": objective, "budget": budget, "years": years, "carry_over": carry_over}
    page = {"title": title, "event": event, "lang": None if lang == LANGUAGES[0] else lang}
    given = {name: value for name, value in options.items() if name != "out"}
    roads, question = request.network, request.question
    cover = Cover(
        title=title,
        event=event,
        lang=lang,
        cost_unit=cost_unit or _cost_unit(roads.understood),
        command=command_line("report", network, {**given, **own, "cost_unit": cost_unit, **page}),
        inputs=input_files(network, given),
    )
    return request.deliver(
        analysis.report(roads, question, objective, terms, cover, request.work, request.limits)
    )


def _cost_unit(understood: Mapping[str, Json]) -> str | None:
    """The unit in a header such as `cost (million yen)`, if all files that give costs agree."""
    units = set()
    for file in (understood, *understood.values()):
        columns = file.get("columns") if isinstance(file, Mapping) else None
        if isinstance(columns, Mapping) and "cost" in columns:
            header = unicodedata.normalize("NFKC", str(columns["cost"]))
            bracketed = re.search(r"[(\[](.+)[)\]]$", header)
            units.add(bracketed[1] if bracketed else None)
    return units.pop() if len(units) == 1 else None
