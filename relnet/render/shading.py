"""The colours of maps. Each ramp darkens steadily, so it reads in grey and to colour-blind eyes."""

import math
from dataclasses import dataclass

import numpy as np

from relnet.model.network import Floats, Indices

INK = "#1b2430"
ROAD = "#b4bcc6"
WARM = ("#fff6d5", "#fed679", "#f89a2b", "#c9500a", "#6f2506")
"""For places."""
COOL = (ROAD, "#7fb2dc", "#3f8ac6", "#175ca4", "#0a2a63")
"""For links, which also widen."""
WIDTHS = (1.0, 2.0, 3.0, 4.2, 5.6)
DISTINCT = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
"""Okabe and Ito's colours, for things that have no order."""


@dataclass(frozen=True)
class Shading:
    """Classes of values. `breaks` holds the lower end of each class but the first."""

    breaks: tuple[float, ...]

    @property
    def shades(self) -> list[int]:
        """Each class's place in a ramp. Fewer classes still span it."""
        steps: list[int] = np.linspace(0, len(WARM) - 1, len(self.breaks) + 1).round().tolist()
        return [int(step) for step in steps]

    @property
    def ranges(self) -> list[tuple[float | None, float | None]]:
        return list(zip((None, *self.breaks), (*self.breaks, None), strict=True))

    def classes(self, values: Floats) -> Indices:
        return np.searchsorted(self.breaks, values, side="right")


def shading(values: Floats) -> Shading:
    """Round breaks at about even ratios, from the small values to just below the largest."""
    positive = values[values > 0]
    if not len(positive):
        return Shading(())
    top = round_below(float(positive.max()) * 0.85)
    bottom = min(max(float(np.quantile(positive, 0.3)), top / 100), top / 8)
    wanted = np.geomspace(max(bottom, 1e-307), top, len(WARM) - 1)
    return Shading(tuple(sorted({round_below(each * 1.3) for each in wanted.tolist()})))


def round_below(value: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is no more than this."""
    power = math.floor(math.log10(max(value, 1e-300)))
    ladder = (float(f"{digit}e{power}") for digit in (5, 2, 1))
    return next((step for step in ladder if step <= value), float(f"1e{power}"))


def dot_sizes(population: Floats) -> Floats:
    """Each place's diameter, in points. It grows with the population, where there is one."""
    people = np.nan_to_num(population)
    if not people.any():
        return np.full(len(people), 7.0)
    sizes: Floats = 6 + 12 * np.sqrt(people / people.max())
    return sizes
