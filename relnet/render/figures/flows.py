"""The figures of cuts, repairs, random damage and design grades."""

from collections.abc import Sequence
from typing import Any

from matplotlib.ticker import MaxNLocator, PercentFormatter

from relnet.model.flows import Bin, Cuts, Damage, Grading, Repair
from relnet.model.network import Network
from relnet.model.wording import counted
from relnet.render.figures.canvas import NESTED, Map
from relnet.render.figures.maps import finish
from relnet.render.figures.sheet import Sheet
from relnet.render.flows import route
from relnet.render.numbers import exact
from relnet.render.phrases import measured, standing
from relnet.render.shading import DISTINCT, INK, ROAD
from relnet.render.terminal import some

_NAMED_STEPS = 25


def cuts(sheet: Sheet, result: Cuts, network: Network) -> None:
    drawn = Map(sheet, network)
    sheet.title(
        f"The smallest cuts {route(result, 3)}", f"The maximum flow is {exact(result.max_flow)}."
    )
    for row, (colour, width) in zip(result.rows, NESTED, strict=False):
        label = f"{row.rank}: {counted(len(row.links), 'link')}, capacity {exact(row.capacity)}"
        drawn.links((drawn.link_at[id_] for id_ in row.links), colour, width, label)
    finish(drawn)


def repair(sheet: Sheet, result: Repair, network: Network) -> None:
    axes, field = sheet.axes, "isolated" if result.unit else "max_flow"
    values = [getattr(each, field) for each in (result, *result.rows)]
    measure = f"{result.unit.capitalize()} cut off" if result.unit else "Maximum flow"
    where = f"from {some(result.sources, 3)}" if result.unit else route(result, 3)
    sheet.title("The order of repair", f"{measure} {where}, after each repair.")
    few = len(result.rows) <= _NAMED_STEPS
    axes.plot(values, "-o" if few else "-", ds="steps-post", color=DISTINCT[0], clip_on=False)
    if result.intact_flow is not None:
        axes.axhline(result.intact_flow, color=INK, lw=0.8, ls=":", label="undamaged")
        axes.legend(loc="lower right")
    if few:
        names = ["now", *(sheet.label(f"{row.name} ({row.id})", 30) for row in result.rows)]
        axes.set_xticks(range(len(names)), names, rotation=45, ha="right")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set_xlabel("Repairs made")
    axes.set(ylabel=measure, ylim=(0, None))
    axes.grid(axis="y")


def damage(sheet: Sheet, result: Damage, network: Network) -> None:
    mean = measured(result.mean_flow, result.standard_error)
    sheet.title(
        f"The flow lost {route(result, 3)}",
        f"The mean flow is {mean} of {exact(result.max_flow)} "
        f"({standing(result.kind, result.standard_error)}).",
    )
    _bars(sheet, result.histogram, color=DISTINCT[0], ec="white")
    sheet.axes.axvline(result.max_flow - result.mean_flow, color=INK, ls="--", label="mean loss")
    sheet.axes.legend()


def grade(sheet: Sheet, result: Grading, network: Network) -> None:
    before = measured(result.baseline_mean_flow, result.baseline_standard_error)
    after = measured(result.mean_flow, result.standard_error)
    sheet.title(
        f"The flow lost {route(result, 3)}, with the old grades and the new",
        f"The mean flow goes from {before} to {after} ({result.kind}), and the cost from "
        f"{exact(result.baseline_cost)} to {exact(result.cost)}.",
    )
    _bars(sheet, result.baseline_histogram, color=ROAD, ec="white", label="before")
    _bars(sheet, result.histogram, fill=False, ec=DISTINCT[0], hatch="//", label="after")
    sheet.axes.legend()


def _bars(sheet: Sheet, bins: Sequence[Bin], **style: Any) -> None:
    axes, widths = sheet.axes, [each.high - each.low or 1 for each in bins]
    axes.bar([b.low for b in bins], [b.share for b in bins], widths, align="edge", **style)
    axes.set(xlabel="Flow lost", ylabel="Share of the draws")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(True, axis="y")
