"""The figures that are charts."""

import math
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter

from relnet.model.answers import Reliability
from relnet.model.decisions import Matrix, Plan
from relnet.model.network import Network
from relnet.render import numbers, phrases
from relnet.render.figures import maps
from relnet.render.figures.sheet import Sheet
from relnet.render.reliability import sentence
from relnet.render.rounding import exactly, percent
from relnet.render.shading import DISTINCT, INK, WARM

_MOST_WRITTEN = 12


def styles() -> "cycle[dict[str, Any]]":
    """Lines that differ in more than their colour."""
    pairs = zip(DISTINCT * 2, "osD^vPX<>*hpd8", strict=True)
    return cycle({"color": colour, "marker": marker} for colour, marker in pairs)


def reliability(sheet: Sheet, result: Reliability, network: Network) -> None:
    """The curves of `intersection`; any other method has only a number to set over the map."""
    curves = result.details.get("curves")
    if not curves or not isinstance(curves, Sequence):
        maps.probabilities(sheet, result, network)
        return
    axes, (counts, paths, cuts) = sheet.axes, np.array(curves, dtype=np.float64).T
    sheet.title("Where the curves of paths and of cuts cross", sentence(result))
    size = 5 if len(counts) <= 40 else 0
    axes.plot(counts, paths, "-o", ms=size, color=DISTINCT[0], label="one of the n paths works")
    axes.plot(counts, cuts, "--s", ms=size, color=DISTINCT[1], label="none of the n cuts fails")
    value = f"the answer, {numbers.reliability(result)}"
    axes.axhline(result.reliability, color=INK, lw=0.8, ls=":", label=value)
    axes.set(xlabel="n, the likeliest paths and cuts taken", ylabel="Probability")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid()
    axes.legend()


def plan(sheet: Sheet, result: Plan, network: Network) -> None:
    axes = sheet.axes
    spent = f"After upgrades that cost {exactly(result.cost)}"
    sheet.title("The plan's progress, year by year", f"{spent}: {phrases.headline(result)}")
    ordered = sorted(result.alternatives, key=lambda each: each.method != result.method)
    for each, style in zip(ordered, styles(), strict=False):
        own = each.method == result.method
        axes.plot(
            [result.baseline, *each.by_year],
            label=f"{each.method} (this plan)" if own else each.method,
            lw=2.6 if own else 1.1,
            ls="-" if own else "--",
            zorder=3 if own else 2,
            clip_on=False,
            **style,
        )
    if result.unit:
        axes.set_ylim(bottom=0)
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    measure = f"Expected {result.unit} cut off" if result.unit else "Reliability"
    axes.set(xlabel="End of year (0 is today)", ylabel=measure)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(axis="y")
    axes.legend()


def matrix(sheet: Sheet, result: Matrix, network: Network) -> None:
    axes, rows = sheet.axes, result.rows
    names = {row.from_: row.from_name for row in rows} | {row.to: row.to_name for row in rows}
    at = {id_: place for place, id_ in enumerate(names)}
    grid = np.full((len(at), len(at)), math.nan)
    for row in rows:
        grid[at[row.to], at[row.from_]] = grid[at[row.from_], at[row.to]] = row.unreliability
    kinds = ", ".join(dict.fromkeys(row.kind for row in rows))
    sheet.title("The chance that two places are parted", f"One minus the reliability ({kinds}).")
    image = axes.imshow(grid, cmap=LinearSegmentedColormap.from_list("warm", WARM), vmin=0)
    sheet.figure.colorbar(image, shrink=0.8, format=PercentFormatter(1))
    sheet.figure.set_size_inches(8, 6.8)
    labels, size = [sheet.label(name, 24) for name in names.values()], min(10, 300 / len(at))
    axes.set_xticks(range(len(at)), labels, rotation=45, ha="right", size=size)
    axes.set_yticks(range(len(at)), labels, size=size)
    axes.spines[:].set_visible(False)
    if len(at) <= _MOST_WRITTEN:
        for y, x in np.argwhere(~np.isnan(grid)):
            colour = "white" if grid[y, x] > 0.6 * np.nanmax(grid) else INK
            axes.text(x, y, percent(grid[y, x]), ha="center", va="center", color=colour, size=8)
