"""The objective along a plan, purchase by purchase."""

import math
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from relnet import _core
from relnet.model.network import Floats

Schedule: TypeAlias = list[_core.ScheduledProject]
"""Purchases in order of year. Years count from 0."""


class PlanLosses:
    """The loss after each number of a plan's purchases. It never rises.

    Today's and the last are always evaluated. Between those that were, the fall is shared out by
    what each project would gain alone.
    """

    def __init__(
        self,
        schedule: Schedule,
        years: int,
        scorer: _core.PlanSearch,
        gains: Floats,
        control: _core.Control,
    ) -> None:
        """`control` has no deadline."""
        self.schedule, self._scorer = schedule, scorer
        self.projects = [each.project for each in schedule]
        self.years_used = max((each.year + 1 for each in schedule), default=0)
        when = [each.year for each in schedule]
        horizon = np.arange(max(years, self.years_used))
        self.year_ends: list[int] = np.searchsorted(when, horizon, "right").tolist()
        """The number of purchases by the end of each year."""
        self._gains = gains[self.projects]
        self._losses: dict[int, float] = {}
        self.evaluate([0, len(schedule)], control)

    @property
    def complete(self) -> bool:
        return len(self._losses) > len(self.schedule)

    def evaluate(self, counts: Iterable[int], control: _core.Control) -> None:
        """After each of these numbers of purchases, until time is up."""
        for count in counts:
            if count not in self._losses:
                if not (found := self._scorer.values([self.projects[:count]], control)):
                    return
                self._losses[count] = found[0].loss

    def losses(self, *, exact: bool) -> Floats:
        """Before the first purchase, and after each."""
        known, count = dict(sorted(self._losses.items())), len(self.schedule)
        if not exact and count:
            # Samples that show no fall say less than the gradient, which sees rarer failures.
            first = known[0]
            last = known[count] if known[count] < first else first - math.fsum(self._gains)
            known = {0: first}
            for at, loss in sorted(self._losses.items()):
                if at < count and last < loss < known[next(reversed(known))]:
                    known[at] = loss
            known[count] = last
        steps = self._gains + 1e-9 * (self._gains.max(initial=0) or 1)
        places = np.append(0, np.cumsum(steps))
        losses: Floats = np.interp(places, places[list(known)], list(known.values()))
        return losses
