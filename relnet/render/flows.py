"""The terminal's reports of cuts, repairs, random damage and design grades."""

import math
from collections.abc import Sequence

from rich.console import Group, RenderableType

from relnet.model.flows import Bin, Cuts, Damage, FlowResult, Grading, Repair
from relnet.model.wording import counted
from relnet.render import numbers
from relnet.render.numbers import exact
from relnet.render.phrases import footer
from relnet.render.terminal import OutAdvice, columns, facts, some, text

_MOST_ROWS = 30
_MOST_IDS = 20
_FIRST_REPAIRS = 10
_BARS_WIDTH = 40


def cuts(result: Cuts) -> RenderableType:
    rows = result.rows[:_MOST_ROWS]
    limit = "has no limit" if math.isinf(result.max_flow) else f"is {exact(result.max_flow)}"
    lines = [text(f"The maximum flow {route(result)} {limit} (exact).", "bold")]
    if result.method == "genetic":
        verdict = "reached" if result.reached_minimum else "did NOT reach"
        lines.append(text(f"The search {verdict} the true minimum. It may have missed other cuts."))
    table = columns((), ("rank", "capacity"), ())
    table.add_column(text("links of the cut"), overflow="fold")
    for row in rows:
        cells = (str(row.rank), exact(row.capacity), some(row.links, 2 * _MOST_IDS) or "none")
        table.add_row(*map(text, cells))
    end = footer(result, _MOST_ROWS, len(result.rows), "cut")
    return Group(*lines, "", *((table, "") if rows else ()), end)


def repair(result: Repair) -> RenderableType:
    return _reopening(result) if result.objective == "isolation" else _flow_repair(result)


def _reopening(result: Repair) -> RenderableType:
    needed = max((row.step for row in result.rows if row.reconnected), default=0)
    table = columns(("reopen", "id"), ("step", "still cut off"), ())
    table.add_column(text("reconnects"), overflow="fold")
    for row in result.rows[:_MOST_ROWS]:
        back = some(row.reconnected or (), 4) or "(opens the way)" * (row.step < needed)
        table.add_row(*map(text, (row.name, row.id, str(row.step), exact(row.isolated or 0), back)))
    proof = "No order is better" if result.optimal else "A better order may exist"
    outlook = (
        f"All who can be reached are back after {needed:,} of "
        f"{counted(len(result.rows), 'reopening')}. {proof}."
    )
    title = f"{exact(result.isolated or 0)} {result.unit} are cut off from {some(result.sources)}."
    return Group(
        text(title, "bold"),
        text(outlook if needed else "No reopening reconnects anybody."),
        "",
        table,
        "",
        footer(result, _MOST_ROWS, len(result.rows), "reopening"),
    )


def _flow_repair(result: Repair) -> RenderableType:
    flow, intact = result.max_flow or 0, result.intact_flow or 0
    needed = max((row.step for row in result.rows if row.gain), default=0)
    rows = (
        [
            row.name,
            row.id,
            str(row.step),
            exact(row.max_flow or 0),
            f"+{exact(row.gain)}" if row.gain else "opens the way" * (row.step < needed),
            f"{len(row.closable or ()):,}",
        ]
        for row in result.rows[:_MOST_ROWS]
    )
    outlook = (
        f"All of it is back after {needed:,} of {counted(len(result.rows), 'repair')}."
        if needed
        else "The damage costs no flow."
    )
    closable = result.closable or ()
    shut = f"{counted(len(closable), 'link')}, each alone: {some(closable, _MOST_IDS)}"
    return Group(
        text(f"The flow {route(result)} is {exact(flow)} of {exact(intact)} (exact).", "bold"),
        text(outlook),
        "",
        columns(("repair", "id"), ("step", "flow after", "gain", "closable"), rows),
        "",
        facts([("Closable now", shut if closable else "none")]),
        "",
        footer(result, _MOST_ROWS, len(result.rows), "repair"),
    )


def damage(result: Damage) -> RenderableType:
    firsts = [row for row in result.rows[:_FIRST_REPAIRS] if row.first_repair_share]
    rows = (
        [row.name, row.id, str(row.grade), _percent(row.first_repair_share, row.standard_error)]
        for row in firsts
    )
    repaired = (result.mean_flow_after_repair, result.mean_flow_after_repair_standard_error)
    helpless = _percent(result.no_repair_share, result.no_repair_share_standard_error)
    met = _percent(result.demand_met, result.demand_met_standard_error)
    figures = [
        ("Undamaged flow", exact(result.max_flow)),
        ("Standard deviation", _estimate(result.std_flow, result.std_flow_standard_error)),
        (f"Meets the demand of {exact(result.demand or 0)}", met),
        ("Mean after one repair", _estimate(*repaired)),
        ("No single repair helps", helpless),
    ]
    mean = _estimate(result.mean_flow, result.standard_error)
    return Group(
        text(
            f"The mean flow {route(result)} is {mean} (estimate, +/- one standard error).", "bold"
        ),
        "",
        facts(figures),
        "",
        _histograms({"draws": result.histogram}),
        "",
        columns(("link", "id"), ("grade", "repaired first"), rows),
        "",
        footer(result, len(firsts), len(result.rows), "link"),
    )


def grade(result: Grading) -> RenderableType:
    figures = [
        ["Cost", exact(result.baseline_cost), exact(result.cost)],
        [
            "Mean flow",
            _estimate(result.baseline_mean_flow, result.baseline_standard_error),
            _estimate(result.mean_flow, result.standard_error),
        ],
        [
            "Standard deviation",
            _estimate(result.baseline_std_flow, result.baseline_std_flow_standard_error),
            _estimate(result.std_flow, result.std_flow_standard_error),
        ],
    ]
    if result.demand is not None:
        before = _percent(result.baseline_demand_met, result.baseline_demand_met_standard_error)
        after = _percent(result.demand_met, result.demand_met_standard_error)
        figures.append([f"Meets the demand of {exact(result.demand)}", before, after])
    moves: dict[tuple[int, int], list[str]] = {}
    for row in result.rows:
        if row.grade != row.baseline_grade:
            moves.setdefault((row.baseline_grade, row.grade), []).append(row.id)
    changes = [
        (f"Grade {old} to {new}", f"{counted(len(ids), 'link')}: {some(ids, 2 * _MOST_IDS)}")
        for (old, new), ids in sorted(moves.items())
    ]
    change = _estimate(abs(result.gain), result.gain_standard_error)
    title = (
        f"The new grades {'lower' if result.gain < 0 else 'raise'} the mean flow {route(result)} "
        f"by {change} (estimate on fresh draws, +/- one standard error)."
    )
    return Group(
        text(title, "bold"),
        text(f"The cost may be {exact(result.cost_limit)} at most."),
        "",
        columns(("",), ("before", "after"), figures),
        "",
        _histograms({"before": result.baseline_histogram, "after": result.histogram}),
        "",
        facts(changes or [("Grades", "none is changed")]),
        "",
        OutAdvice("--out FILE.csv writes every link's grade, as an input to damage.", "dim"),
        footer(result, 0, 0, "link"),
    )


def route(result: FlowResult, most: int = 4) -> str:
    return f"from {some(result.sources, most)} to {some(result.targets, most)}"


def _estimate(value: float, error: float) -> str:
    """A value down to the second digit of its error."""
    if error <= 1e-12 * value:
        return exact(value)
    places = max(0, 1 - math.floor(math.log10(error)))
    if places > 6:
        digits = numbers.digits(value, error) + 1
        return f"{numbers.rough(value, digits)} +/- {numbers.rough(error)}"
    return f"{value:,.{places}f} +/- {error:,.{places}f}"


def _percent(share: float | None, error: float | None) -> str:
    return "" if share is None else f"{_estimate(100 * share, 100 * (error or 0))} %"


def _histograms(named: dict[str, Sequence[Bin]]) -> RenderableType:
    """Histograms with the same bins, side by side on one scale."""
    width = _BARS_WIDTH // len(named)
    highest = max(each.share for bins in named.values() for each in bins)

    def bar(each: Bin) -> str:
        marks = "#" * round(width * each.share / highest) or "." * bool(each.count)
        return f"{100 * each.share:5.1f} % {marks}"

    rows = (
        [f"{exact(bins[0].low)} to {exact(bins[0].high)}", *map(bar, bins)]
        for bins in zip(*named.values(), strict=True)
    )
    table = columns(("flow lost", *named), (), rows)
    table.columns[0].justify = "right"
    return table
