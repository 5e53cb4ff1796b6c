"""Turning what a kernel found into an answer that says what it is."""

import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from relnet.model.answers import Answer, Kind, Range
from relnet.model.network import Json

Wide: TypeAlias = tuple[float, int]
"""A mantissa and a power of two, for numbers that a float can't hold."""
Sides: TypeAlias = tuple[Wide, Wide]
"""A reliability and an unreliability."""

Z95 = 1.959963984540054


@dataclass(frozen=True)
class Found:
    """An answer, and the settings that give it again."""

    answer: Answer
    settings: Mapping[str, Json]


def sides(reliability: float, unreliability: float) -> Sides:
    return (reliability, 0), (unreliability, 0)


def value(method: str, kind: Kind, found: Sides, details: Mapping[str, Json]) -> Answer:
    """A single value. The smaller side has the better digits, so it decides the other."""
    reliability, unreliability = (math.ldexp(*side) for side in found)
    if unreliability < reliability:
        reliability, log = 1 - unreliability, math.log1p(-unreliability) / math.log(10) + 0.0
    else:
        unreliability, log = 1 - reliability, log10(found[0])
    return Answer(
        method=method,
        kind=kind,
        reliability=reliability,
        unreliability=unreliability,
        log10_reliability=log if math.isfinite(log) else None,
        relative_error=0.0 if kind == "exact" else None,
        details=details,
    )


def bounded(method: str, ends: Sequence[Sides], details: Mapping[str, Json]) -> Answer:
    """The midpoint of certified bounds, given as the worst case and the best."""
    (least, most_failing), (most, least_failing) = ends
    works, fails = _middle(least, most), _middle(least_failing, most_failing)
    answer = with_bounds(value(method, "bounds", (works, fails), details), ends)
    low, middle = (least, works) if answer.reliability < 0.5 else (least_failing, fails)
    gap = 1 - math.ldexp(low[0] / middle[0], low[1] - middle[1]) if middle[0] else 0.0
    return replace(answer, relative_error=gap)


def with_bounds(answer: Answer, ends: Sequence[Sides]) -> Answer:
    """The answer with certified bounds beside it, rounded outward."""
    (least, most_failing), (most, least_failing) = ends
    low, high = log10(least), log10(most)
    slack = 4 * math.ulp(1.0)
    return replace(
        answer,
        bounds=_outward(least, most),
        unreliability_bounds=_outward(least_failing, most_failing),
        log10_bounds=(
            low - slack * (1 - low) if least[0] else None,
            min(0.0, high + slack * (1 - high)) if most[0] else None,
        ),
    )


def _middle(low: Wide, high: Wide) -> Wide:
    return (math.ldexp(low[0], low[1] - high[1]) if low[0] else 0) + high[0], high[1] - 1


def _outward(low: Wide, high: Wide) -> Range:
    """A float holds a mantissa exactly, unless it underflows."""
    below, above = math.ldexp(*low), math.ldexp(*high)
    if above < sys.float_info.min and high[0]:
        above = math.nextafter(above, 1)
    return below if below >= sys.float_info.min else 0.0, min(above, 1.0)


def log10(number: Wide) -> float:
    return math.log10(number[0]) + number[1] * math.log10(2) if number[0] else -math.inf


def wilson(count: int, samples: int) -> Range:
    """Wilson's 95 % interval for a share, with the correction for continuity.

    Unlike mean +- 2 standard errors, it holds its rate when the count is small or 0.
    """

    def edge(shifted: float, sign: int) -> float:
        spread = Z95 * math.sqrt(shifted * (1 - shifted / samples) + Z95**2 / 4)
        return (shifted + Z95**2 / 2 + sign * spread) / (samples + Z95**2)

    return (
        edge(count - 0.5, -1) if count > 0 else 0.0,
        edge(count + 0.5, 1) if count < samples else 1.0,
    )


def replicated(
    method: str, runs: Sequence[Sides], rounding: float, unseen: float, details: Mapping[str, Json]
) -> Answer:
    """The mean of two or more independent, unbiased estimates.

    The relative error is never said to be below `rounding`. The interval is widened by the
    relative amount `unseen`.
    """
    count = len(runs)
    side = int(sum(math.ldexp(*fails) for _, fails in runs) < count / 2)
    top = max((run[side][1] for run in runs if run[side][0]), default=0)
    values = np.array([math.ldexp(run[side][0], run[side][1] - top) for run in runs])
    mean, spread = float(values.mean()), float(values.std(ddof=1))
    error = max(spread / math.sqrt(count), rounding * mean)
    # Replicates are skewed, since most miss some rare event. Johnson's term widens for that.
    skew = abs(float((((values - mean) / spread) ** 3).mean())) if spread else 0.0
    t = student(count - 1)
    reach = error * (t + skew * (2 * t**2 + 1) / (6 * math.sqrt(count))) + unseen * mean
    # Where the error is large, the replicates are nearer to log-normal than to normal.
    high = mean * math.exp(min(reach / mean, 50)) if mean else 0.0
    # If no replicate saw the rarer outcome, they say no more than so many crude samples would.
    small = _outward((max(0.0, mean - reach), top), (high, top)) if mean else wilson(0, count)
    large = (math.nextafter(1 - small[1], 0), min(1.0, math.nextafter(1 - small[0], 2)))
    rest = (1 - math.ldexp(mean, top), 0)
    return replace(
        value(method, "estimate", (rest, (mean, top)) if side else ((mean, top), rest), details),
        standard_error=math.ldexp(error, top) if mean else share_error(0, count),
        interval=large if side else small,
        unreliability_interval=small if side else large,
        relative_error=error / mean if mean else None,
    )


def student(freedom: int) -> float:
    """The 97.5 % point of Student's t; by Cornish and Fisher's series from 4 degrees of freedom."""
    if freedom < 4:
        return (12.7063, 4.3027, 3.1825)[freedom - 1]
    return Z95 + 2.3723 / freedom + 2.8225 / freedom**2 + 2.5559 / freedom**3 + 1.8 / freedom**4


def share_error(count: int, samples: int) -> float:
    """The standard error of a share. A count of none or all is taken as one sample off that."""
    share = min(max(count, 1), max(samples - 1, 0.5)) / samples
    return math.sqrt(share * (1 - share) / samples)
