"""The figure of a comparison: each method's error, under the curve over p if p varies."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex

from relnet.commands.compare.result import Comparison, Run, answer_of
from relnet.model.network import Network
from relnet.render import numbers
from relnet.render.figures.charts import styles
from relnet.render.figures.figure import Figure
from relnet.render.maps.colours import DISTINCT, INK
from relnet.results import decimals
from relnet.results.answer import Answer

_References: TypeAlias = Mapping[tuple[float | None, int | None], Answer | None]
"""By p and draw."""

_KINDS = {
    "exact": ("exact", INK, "D"),
    "bounds": ("certified bounds", DISTINCT[0], "s"),
    "estimate": ("estimate, 95 % interval", DISTINCT[1], "o"),
    "approximation": ("approximation", DISTINCT[2], "^"),
}


def plot(figure: Figure, result: Comparison, network: Network) -> None:
    methods: dict[str, list[Run]] = defaultdict(list)
    for run in result.rows:
        methods[figure.label(run.method)].append(run)
    heading = f"The probability that {result.question}"
    references = {(run.p, run.draw): answer_of(run) for run in result.rows if run.is_reference}
    if len(ps := {run.p for run in result.rows}) > 1:
        if ps == {p for p, _ in references}:
            figure.title(heading, "The best answer for each p, and each method's error from it.")
            _errors_by_p(figure, methods, references)
        else:
            figure.title(heading, "By each method, as every link's probability of working varies.")
            _curves(figure.axes, methods)
        return
    note = "No answer has a known error, so there is no reference."
    if (best := result.reference) and (answer := answer_of(best)):
        kind = "" if best.kind == best.method else f" ({best.kind})"
        value = numbers.reliability(answer)
        note = f"The reference is {value}, by the method '{best.method}'{kind}."
    elif references:
        note = "Each run is measured against the best answer for its own probabilities."
    p = next(iter(ps), None)
    figure.title(heading, note if p is None else f"Every link works with p = {p}. {note}")
    figure.resize(9, 2.4 + 0.32 * len(methods))
    _errors(figure, figure.axes, methods, references, {})


def _errors_by_p(figure: Figure, methods: dict[str, list[Run]], references: _References) -> None:
    """Good methods' curves would hide each other, so each has a row. The curve is the key to p."""
    curve = {p: best.reliability for (p, _), best in references.items() if p is not None and best}
    ps = sorted(curve)
    shades = map(to_hex, colormaps["viridis"](np.linspace(0, 0.8, len(ps))))
    colours: dict[float | None, str] = dict(zip(ps, shades, strict=True))
    height = 0.6 + min(0.15 + 0.1 * len(ps), 0.8) * len(methods)
    figure.resize(9, 4 + height)
    (below,) = figure.add_panels((2, height))
    top, values = figure.axes, [curve[p] for p in ps]
    top.plot(ps, values, color=INK, lw=0.7)
    top.scatter(ps, values, color=list(colours.values()), zorder=3)
    top.set(xlabel="p (the errors below have the same colours)", ylabel="Reliability")
    if len(ps) <= 5:
        for p in ps:
            top.plot([], [], "o", color=colours[p], label=f"p = {p}")
        top.legend(frameon=True)
    top.grid()
    _errors(figure, below, methods, references, colours)


def _curves(axes: Axes, methods: dict[str, list[Run]]) -> None:
    for at, ((name, runs), style) in enumerate(zip(methods.items(), styles(), strict=False)):
        values: dict[float, list[float]] = defaultdict(list)
        for run in runs:
            if run.p is not None and run.reliability is not None:
                values[run.p].append(run.reliability)
        if points := sorted((p, float(np.mean(found))) for p, found in values.items()):
            dashes = "-" if at < len(DISTINCT) else "--"
            axes.plot(*np.transpose(points), label=name, lw=1.1, ls=dashes, mfc="none", **style)
    axes.set(xlabel="p", ylabel="Reliability")
    axes.grid()
    if axes.lines:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))


def _errors(
    figure: Figure,
    axes: Axes,
    methods: dict[str, list[Run]],
    references: _References,
    colours: Mapping[float | None, str],
) -> None:
    """A run has the colour of its p if there are `colours`, and otherwise that of its kind."""
    sizes: list[float] = []
    named = set()
    for line, runs in enumerate(methods.values()):
        answered = [(run, answer) for run in runs if (answer := answer_of(run))]
        for index, (run, answer) in enumerate(answered):
            middle, *ends = _offsets(answer, references.get((run.p, run.draw)))
            sizes += [abs(each) for each in (middle, *ends) if each]
            label, colour, marker = _KINDS[answer.kind]
            if label not in named:
                axes.plot([], [], marker, color=INK if colours else colour, ms=5, label=label)
                named.add(label)
            colour = colours.get(run.p, colour)
            y = line + 0.6 * ((index + 0.5) / len(answered) - 0.5)
            axes.plot(ends, [y] * len(ends), "-|", color=colour, lw=1.4 / len(answered) ** 0.5)
            axes.plot(middle, y, marker, color=colour, ms=5)
    axes.set_yticks(range(len(methods)), list(methods))
    axes.set_ylim(len(methods) - 0.5, -0.5)
    times = axes.secondary_yaxis("right")
    times.set_yticks(range(len(methods)), list(map(_mean_time, methods.values())))
    axes.set_xlabel("Reliability")
    if references:
        axes.axvline(0, color=INK, lw=0.7)
        _log_both_ways(axes, sizes)
    axes.grid()
    if named:
        figure.legend_below(axes, axes.get_legend_handles_labels()[0], 4)


def _offsets(answer: Answer, reference: Answer | None) -> list[float]:
    """The value and the ends of its range, from the reference. Rounding alone counts as 0."""
    centre = decimals.value(reference) if reference else 0
    noise = decimals.rounding(reference) if reference else 0
    offsets = (each - centre for each in decimals.value_and_ends(answer))
    return [float(offset) if abs(offset) > noise else 0.0 for offset in offsets]


def _log_both_ways(axes: Axes, sizes: Sequence[float]) -> None:
    """The errors of one comparison differ by many powers of ten."""
    most = max(math.ceil(math.log10(max(sizes, default=0.1))), -280)
    least = max(min(math.floor(math.log10(min(sizes, default=0.01))), most - 1), most - 16)
    step = math.ceil((most - least + 1) / 4)
    axes.set_xscale("symlog", linthresh=10.0**least, linscale=step)
    powers = range(most, least - 1, -step)
    ticks = {sign * 10.0**n: f"{sign:+}e{n}".removesuffix("e0") for n in powers for sign in (-1, 1)}
    axes.set_xticks([0, *ticks], ["0", *ticks.values()])
    axes.set_xlim(-1.5 * 10.0**most, 1.5 * 10.0**most)
    axes.minorticks_off()
    axes.set_xlabel("Difference from the reference (logarithmic to either side)")


def _mean_time(runs: Sequence[Run]) -> str:
    times = [run.seconds for run in runs if run.status == "ok"]
    return numbers.duration(float(np.mean(times))) if times else runs[0].status
