"""The figure of a comparison: each method's error, or its curve over p."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from relnet.model import precise
from relnet.model.answers import Answer
from relnet.model.comparison import Comparison, Run, answer_of
from relnet.model.network import Network
from relnet.render import numbers
from relnet.render.figures.charts import styles
from relnet.render.figures.sheet import Sheet
from relnet.render.shading import DISTINCT, INK

_KINDS = {
    "exact": ("exact", INK, "D"),
    "bounds": ("certified bounds", DISTINCT[0], "s"),
    "estimate": ("estimate, 95 % interval", DISTINCT[1], "o"),
    "approximation": ("approximation", DISTINCT[2], "^"),
}


def comparison(sheet: Sheet, result: Comparison, network: Network) -> None:
    methods: dict[str, list[Run]] = defaultdict(list)
    for run in result.rows:
        methods[sheet.label(run.method)].append(run)
    heading = f"The probability that {result.question}"
    if len({run.p for run in result.rows}) > 1:
        sheet.title(heading, "By each method, as every link's probability of working varies.")
        _curves(sheet.axes, methods)
        return
    references = {run.draw: answer_of(run) for run in result.rows if run.is_reference}
    note = "No answer has a known error, so there is no reference."
    if (best := result.reference) and (answer := answer_of(best)):
        note = f"The reference is {numbers.reliability(answer)}, by {best.method} ({best.kind})."
    elif references:
        note = "Each run is measured against the best answer for its own probabilities."
    sheet.title(heading, note)
    sheet.figure.set_size_inches(9, 2.4 + 0.32 * len(methods))
    _errors(sheet.axes, methods, references)


def _curves(axes: Axes, methods: dict[str, list[Run]]) -> None:
    for (name, runs), style in zip(methods.items(), styles(), strict=False):
        values: dict[float, list[float]] = defaultdict(list)
        for run in runs:
            if run.p is not None and run.reliability is not None:
                values[run.p].append(run.reliability)
        if points := sorted((p, float(np.mean(found))) for p, found in values.items()):
            axes.plot(*np.transpose(points), label=name, lw=1.1, mfc="none", **style)
    axes.set(xlabel="p", ylabel="Reliability")
    axes.grid()
    if axes.lines:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))


def _errors(
    axes: Axes, methods: dict[str, list[Run]], references: dict[int | None, Answer | None]
) -> None:
    sizes: list[float] = []
    named = set()
    for line, runs in enumerate(methods.values()):
        answered = [(run, answer) for run in runs if (answer := answer_of(run))]
        for index, (run, answer) in enumerate(answered):
            middle, *ends = _offsets(answer, references.get(run.draw))
            sizes += [abs(each) for each in (middle, *ends) if each]
            label, colour, marker = _KINDS[answer.kind]
            y = line + 0.6 * ((index + 0.5) / len(answered) - 0.5)
            axes.plot(ends, [y] * len(ends), "-|", color=colour, lw=1.4 / len(answered) ** 0.5)
            axes.plot(middle, y, marker, color=colour, ms=5, label="" if label in named else label)
            named.add(label)
    axes.set_yticks(range(len(methods)), list(methods))
    axes.set_ylim(len(methods) - 0.5, -0.5)
    times = axes.secondary_yaxis("right")
    times.set_yticks(range(len(methods)), list(map(_cost, methods.values())))
    axes.set_xlabel("Reliability")
    if references:
        axes.axvline(0, color=INK, lw=0.7)
        _log_both_ways(axes, sizes)
    axes.grid()
    if named:
        axes.figure.legend(loc="outside lower center", ncols=4)


def _offsets(answer: Answer, reference: Answer | None) -> list[float]:
    """The value and the ends of its range, from the reference. Rounding alone counts as 0."""
    centre, noise = (precise.value(reference), precise.rounding(reference)) if reference else (0, 0)
    offsets = (each - centre for each in (precise.value(answer), *(precise.ends(answer) or ())))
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


def _cost(runs: Sequence[Run]) -> str:
    times = [run.seconds for run in runs if run.status == "ok"]
    return numbers.duration(float(np.mean(times))) if times else runs[0].status
