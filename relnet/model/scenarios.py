"""Events, such as an earthquake or a storm, each of which changes some links' p.

They exclude each other and have probabilities, or else they come independently and have rates.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Floats: TypeAlias = NDArray[np.float64]
_Indices: TypeAlias = NDArray[np.intp]

BASE = "(none)"
"""The name of what is left over: the network as given."""


@dataclass(frozen=True)
class Scenario:
    """One scenario written out. Networks stored by earlier releases hold a tuple of these."""

    name: str
    probability: float
    chances: Mapping[str, tuple[float, float]]
    """For each link that it changes, by id, the probabilities that it works and that it fails."""


class Changes(NamedTuple):
    """One row for each link that a scenario changes, in order of scenario."""

    scenario: _Indices
    link: _Indices
    p: _Floats
    q: _Floats

    def take(self, rows: slice | NDArray[np.bool_] | _Indices) -> "Changes":
        return Changes(self.scenario[rows], self.link[rows], self.p[rows], self.q[rows])


@dataclass(frozen=True, eq=False, repr=False)
class Scenarios:
    """Scenarios by links. Callers use the names, the weights and the methods, not the storage.

    A method that takes `p` and `q` takes those that hold where a scenario changes nothing.
    """

    names: tuple[str, ...]
    weights: tuple[float, ...]
    """The probability of each. With rates, its share of their total."""
    _ids: tuple[str, ...]
    """The links that the changes count in."""
    _changes: Changes
    rates: tuple[float, ...] = ()
    """How often each comes in a year. With these, every result is a year's."""
    return_periods: tuple[float, ...] = ()
    """Where the rates are the weights of maps for these periods."""

    @classmethod
    def of(cls, scenarios: Iterable[Scenario]) -> Self:
        given = list(scenarios)
        positions: dict[str, int] = {}
        links = [positions.setdefault(id_, len(positions)) for one in given for id_ in one.chances]
        p, q = np.reshape([pair for one in given for pair in one.chances.values()], (-1, 2)).T
        owners = np.array([at for at, one in enumerate(given) for _ in one.chances], dtype=np.intp)
        changes = Changes(owners, np.array(links, dtype=np.intp), p.astype(float), q.astype(float))
        names, weights = tuple(one.name for one in given), tuple(one.probability for one in given)
        return cls(names, weights, tuple(positions), changes)

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, index: int) -> Scenario:
        _, links, p, q = (column.tolist() for column in self._rows(range(len(self))[index]))
        chances = {self._ids[link]: (a, b) for link, a, b in zip(links, p, q, strict=True)}
        return Scenario(self.names[index], self.weights[index], chances)

    def at_rates(self, rates: Sequence[float], return_periods: Sequence[float] = ()) -> Self:
        """The same events, each of which comes so often in a year."""
        total = math.fsum(rates)
        weights = tuple(rate / total if total else 1 / len(rates) for rate in rates)
        periods = tuple(return_periods)
        return replace(self, weights=weights, rates=tuple(rates), return_periods=periods)

    def on_links(self, ids: tuple[str, ...]) -> Self:
        """The same scenarios for the links with these ids, in this order."""
        if not self or ids is self._ids:
            return self
        positions = {id_: link for link, id_ in enumerate(ids)}
        moved = np.array([positions.get(id_, -1) for id_ in self._ids], dtype=np.intp)
        changes = self._changes._replace(link=moved[self._changes.link])
        return replace(self, _ids=ids, _changes=changes.take(changes.link >= 0))

    def sparing(self, links: NDArray[np.bool_]) -> Self:
        """The same scenarios, but none of them changes the links marked true."""
        spared = links[self._changes.link]
        return replace(self, _changes=self._changes.take(~spared)) if spared.any() else self

    def with_base(self) -> Self:
        """These, and the network as given with the probability that is left over."""
        if self.rates or (left := float(f"{1 - sum(self.weights):.15f}")) <= 1e-14:
            return self
        return replace(self, names=(*self.names, BASE), weights=(*self.weights, left))

    def adjusted(self, rule: Callable[[_Indices, _Floats, _Floats], Iterable[_Floats]]) -> Self:
        """`rule` takes links with the p and q that a scenario gives them, and gives new ones."""
        scenario, link, p, q = self._changes
        return replace(self, _changes=Changes(scenario, link, *rule(link, p, q)))

    def in_rows_of(self, other: "Scenarios", p: _Floats, q: _Floats) -> tuple[_Floats, _Floats]:
        """The p and q that these give, for each change that the other makes to the same links."""
        own, asked = self._changes, other._changes
        keys, wanted = (each.scenario * len(p) + each.link for each in (own, asked))
        _, mine, theirs = np.intersect1d(keys, wanted, return_indices=True)
        p, q = p[asked.link], q[asked.link]
        p[theirs], q[theirs] = own.p[mine], own.q[mine]
        return p, q

    def total(self, q: _Floats, weights: Sequence[float] = ()) -> _Floats:
        """Each link's q, summed over the scenarios, with weights if there are any."""
        rows, each = self._changes, np.array(weights or [1.0] * len(self))
        own = each[rows.scenario]
        unchanged = np.maximum(each.sum() - np.bincount(rows.link, own, len(q)), 0)
        unchanged[np.bincount(rows.link, minlength=len(q)) == len(self)] = 0
        total: _Floats = unchanged * q + np.bincount(rows.link, own * rows.q, len(q))
        return total

    def probabilities(self, index: int, p: _Floats, q: _Floats) -> tuple[_Floats, _Floats]:
        """p and q if one scenario comes about."""
        p, q, rows = p.copy(), q.copy(), self._rows(index)
        p[rows.link], q[rows.link] = rows.p, rows.q
        return p, q

    def highest(self, p: _Floats, q: _Floats) -> tuple[_Floats, _Floats]:
        """The highest p and the highest q that each link has, as given or in any scenario."""
        p, q, rows = p.copy(), q.copy(), self._changes
        np.fmax.at(p, rows.link, rows.p)
        np.fmax.at(q, rows.link, rows.q)
        return p, q

    def hardest(self, p: _Floats, q: _Floats) -> int:
        """The scenario in which the most is left to chance."""
        rows = self._changes
        added = rows.p * rows.q - (p * q)[rows.link]
        return int(np.bincount(rows.scenario, added, len(self)).argmax())

    def as_arrays(self) -> Changes:
        """For handing them to the core."""
        return self._changes

    def _rows(self, index: int) -> Changes:
        return self._changes.take(slice(*self._changes.scenario.searchsorted([index, index + 1])))


@dataclass(frozen=True, kw_only=True)
class ScenarioResult:
    """The result if one scenario comes about. The field of the other objective is None."""

    scenario: str
    probability: float
    """With a rate, that it comes at least once in a year."""
    kind: str
    reliability: float | None = None
    unreliability: float | None = None
    expected_isolated: float | None = None
    expected_loss: float | None = None
    person_days: float | None = None
    """For `isolation`, given repair days."""
    standard_error: float | None = None
    baseline: float | None = None
    """In a plan, the objective before any upgrade."""
    share: float | None = None
    """Its part of the total unreliability or isolation; None if that is 0."""
    rate: float | None = None
    """How often it comes in a year; for a return period, that map's weight."""
    return_period: float | None = None


def are_yearly(rows: Sequence[ScenarioResult]) -> bool:
    """Whether the result that has these rows is a year's."""
    return bool(rows) and rows[0].rate is not None
