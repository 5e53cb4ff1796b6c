"""Fragility curves: how likely an intensity is to close a link, and for how long."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Floats: TypeAlias = NDArray[np.float64]
_Flags: TypeAlias = NDArray[np.bool_]


class DamageState(NamedTuple):
    """It is reached, or a worse one, with probability Phi(ln(intensity / median) / beta)."""

    name: str
    median: float
    beta: float
    """0 for a step: it is reached wherever the intensity is greater than the median."""
    upgraded_median: float = math.nan
    repair_days: float = math.nan


@dataclass(frozen=True, eq=False, slots=True)
class Curve:
    """The fragility of one kind of link. Links of a kind share the object."""

    source: str
    """Such as `--fragility` or `hazus HWB5`."""
    states: tuple[DamageState, ...]
    """Those that close the link, from the least damage to the worst."""
    measure: str = ""
    """Such as `PGA` or `SA(1.0)`; empty if it takes whatever the map holds."""
    per: float = math.nan
    """The metres of exposed road that the curve is for; NaN if it is for a whole link."""
    weibull: bool = False
    """A state is reached with 1 - 2^-((intensity / median)^(1 / beta)) instead, as a pipe is."""

    def upgraded(self) -> "Curve":
        """With the upgraded medians, where it has any."""
        medians = (float(np.fmax(each.median, each.upgraded_median)) for each in self.states)
        states = (each._replace(median=new) for each, new in zip(self.states, medians, strict=True))
        return replace(self, states=tuple(states))


class StateCurves(NamedTuple):
    """One damage state of many links, with a value for each. A link without it has NaN."""

    median: _Floats
    beta: _Floats
    upgraded_median: _Floats
    repair_days: _Floats
    weibull: _Flags

    @classmethod
    def of(cls, curves: Sequence[Curve | None], state: int = 0) -> Self:
        """State 0 is the one that closes a link."""
        kinds = {curve: kind for kind, curve in enumerate(dict.fromkeys(curves))}
        values = np.full((len(kinds), 5), np.nan)
        for curve, kind in kinds.items():
            if curve and state < len(curve.states):
                values[kind] = (*curve.states[state][1:], curve.weibull)
        rows = np.fromiter(map(kinds.__getitem__, curves), np.intp, len(curves))
        median, beta, upgraded_median, repair_days, weibull = values.T[:, rows]
        return cls(median, beta, upgraded_median, repair_days, weibull == 1)

    def upgraded(self) -> Self:
        """With the upgraded medians, where there are any."""
        return self._replace(median=np.fmax(self.median, self.upgraded_median))

    def risks(self, intensity: _Floats) -> _Floats:
        """-ln of the probability of not reaching the state. It is 0 with no curve or intensity."""
        risks = np.zeros(len(intensity))
        at = np.flatnonzero((intensity > 0) & ~np.isnan(self.median))
        x, median, beta = intensity[at], self.median[at], self.beta[at]
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            z = np.where(beta > 0, np.log(x / median) / beta, np.where(x > median, np.inf, -np.inf))
            tail = np.fromiter(map(math.erfc, (np.abs(z) / math.sqrt(2)).tolist()), float) / 2
            lognormal = np.where(z > 0, -np.log(tail), -np.log1p(-tail))
            risks[at] = np.where(self.weibull[at], math.log(2) * np.exp(z), lognormal)
        return risks


def powered(risks: _Floats, power: _Floats) -> _Floats:
    """The -ln p of p^power. A link that bears none of a certain failure is safe."""
    return np.where(power > 0, risks, 0.0) * power
