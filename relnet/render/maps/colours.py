"""The colours of maps. Each ramp darkens steadily, so it reads in grey and to colour-blind eyes."""

import math
from typing import NamedTuple

import numpy as np

from relnet.model.network import Floats, Indices

INK = "#1b2430"
REMOTE, MOST_CROSSES = "#8a94a3", 100
"""Places that are cut off with nothing failed are grey if their crosses would blot out the map."""
ROAD = "#b4bcc6"
WARM = ("#fff6d5", "#fed679", "#f89a2b", "#c9500a", "#6f2506")
"""For places."""
COOL = (ROAD, "#7fb2dc", "#3f8ac6", "#175ca4", "#0a2a63")
"""For links, which also widen."""
GROUND = ("#fff3c4", "#fee391", "#fec965", "#fda94f", "#f2853f", "#dd6436")
"""For a hazard, which is light enough for links to show on it."""
PALE_GROUND = ("#eeebf7", "#dfd9ef", "#cdc4e5", "#b8acd9", "#a192cc", "#8673bd")
"""For a hazard under both places and links, from whose ramps it stands apart."""
CLOSED, CUT_OFF, REACHED = "#e8112d", "#6f2506", "#009e73"
BORDER = "#6b7684"
ROAD_ON_GROUND = "#6b7684"
NO_DATA = "#eceef1"
LAND, OUTLINE = "#f1f0e8", "#b5c4d1"
"""The areas and the lines of a background."""
WIDTHS = (1.0, 2.0, 3.0, 4.2, 5.6)
DISTINCT = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
"""Okabe and Ito's colours, for things that have no order."""


class Shade(NamedTuple):
    """One class of values, from `low` to below `high`. None is an open end."""

    members: Indices
    step: int
    """Its place in a ramp."""
    low: float | None
    high: float | None


def shading(values: Floats) -> list[Shade]:
    """Classes with round ends at about even ratios. NaN is in none."""
    positive, breaks = values[values > 0], []
    if len(positive):
        top = round_below(float(positive.max()) * 0.85)
        bottom = min(max(float(np.quantile(positive, 0.3)), top / 100), top / 8)
        wanted = np.geomspace(bottom, top, len(WARM) - 1).tolist()
        breaks = sorted({round_below(each * 1.3) for each in wanted})
    classes = np.where(np.isnan(values), -1, np.searchsorted(breaks, values, side="right"))
    steps = np.linspace(0, len(WARM) - 1, len(breaks) + 1).round().astype(int).tolist()
    ranges = zip(steps, (None, *breaks), (*breaks, None), strict=True)
    return [Shade(np.flatnonzero(classes == at), *each) for at, each in enumerate(ranges)]


def even_shading(values: Floats) -> list[Shade]:
    """Classes of even width for the values above 0, or one for each if there are few.

    The steps are those of `GROUND`. A class of one value has that as both its ends.
    """
    distinct = np.unique(values[values > 0]).tolist()
    if len(distinct) < len(GROUND):
        steps = enumerate(distinct, len(GROUND) - len(distinct))
        return [Shade(np.flatnonzero(values == each), step, each, each) for step, each in steps]
    low, high = np.quantile(values[values > 0], (0, 0.99))
    width = round_below(max(high - low, high / 100) / 3)
    ends = ((low // width + np.arange(len(GROUND))) * width).tolist()
    classes = np.where(values > 0, np.searchsorted(ends[1:], values), -1)
    ranges = enumerate(zip(ends, (*ends[1:], None), strict=True))
    found = (Shade(np.flatnonzero(classes == step), step, *each) for step, each in ranges)
    return [each for each in found if len(each.members)]


def round_below(value: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is no more than this."""
    power = math.floor(math.log10(max(value, 1e-300)))
    candidates = (float(f"{digit}e{power}") for digit in (5, 2, 1))
    return next((step for step in candidates if step <= value), float(f"1e{power}"))


def dot_sizes(population: Floats) -> Floats:
    """Each place's diameter, in points. It grows with the population, where there is one."""
    people = np.nan_to_num(population)
    if not people.any():
        return np.full(len(people), 7.0)
    sizes: Floats = 6 + 12 * np.sqrt(people / people.max())
    return sizes
