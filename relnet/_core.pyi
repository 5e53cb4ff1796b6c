from collections.abc import Callable, Sequence
from typing import Self, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

_Floats: TypeAlias = NDArray[np.float64]
_Wide: TypeAlias = tuple[float, int]
_Sides: TypeAlias = tuple[_Wide, _Wide]

_Changes: TypeAlias = Sequence[tuple[int, float, float]]
_Sampled: TypeAlias = tuple[int, int, int]
_Counts: TypeAlias = Sequence[int | None]

VERSION: str

@final
class Control:
    def __new__(cls, memory: int, threads: int) -> Self: ...
    def within(self, seconds: float) -> Control: ...
    def stop(self) -> None: ...
    @property
    def seconds_left(self) -> float: ...
    @property
    def progress(self) -> float: ...

@final
class Problem:
    def __new__(
        cls,
        nodes: int,
        ends: NDArray[np.uint32],
        oneway: NDArray[np.bool_],
        p: _Floats,
        q: _Floats,
        demands: Sequence[tuple[int, Sequence[int], bool]],
        switches: Sequence[Sequence[int]] | None = None,
    ) -> Self: ...
    def under(self, scenarios: Sequence[tuple[float, _Changes]]) -> Problem: ...
    def given(self, scenario: int) -> Problem: ...
    @property
    def joined(self) -> bool: ...
    @property
    def certain(self) -> bool | None: ...
    def vital_links(self, control: Control) -> list[int]: ...
    def detours(self, lengths: Sequence[float]) -> list[float]: ...
    def cut_links(self) -> list[int]: ...

@final
class Objective:
    @staticmethod
    def reliability(
        problem: Problem,
        fixed: Sequence[bool],
        effort: float,
        draws: tuple[int, int] | None,
        control: Control,
    ) -> Objective: ...
    @staticmethod
    def isolation(
        problem: Problem,
        places: tuple[int, Sequence[int]],
        people: Sequence[float],
        for_slopes: bool,
        effort: float,
        draws: tuple[int, int] | None,
        control: Control,
    ) -> Objective: ...
    def sensitivity(self, scenario: int, control: Control) -> tuple[list[_Sides], _Floats, int]: ...
    def isolated(self, scenario: int, control: Control) -> tuple[_Floats, float, float, int]: ...
    def in_each(self, scenarios: tuple[int, int], control: Control) -> list[_Sides]: ...

@final
class Planner:
    def __new__(
        cls,
        projects: Sequence[tuple[_Changes, float, float, bool]],
        budgets: Sequence[float],
        carry_over: bool,
    ) -> Self: ...
    def unaffordable(self) -> list[int]: ...
    def overcommitted(self, objective: Objective) -> int | None: ...
    def make(
        self,
        objective: Objective,
        guide: Objective,
        method: str,
        starts: Sequence[Sequence[tuple[int, int]]],
        search: tuple[int, int],
        judge: Callable[[list[float], list[float]], float] | None,
        control: Control,
    ) -> list[tuple[int, int]]: ...
    def values(
        self, objective: Objective, sets: Sequence[Sequence[int]], control: Control
    ) -> list[float]: ...

@final
class Graph:
    def __new__(cls, nodes: int, ends: NDArray[np.uint32], oneway: NDArray[np.bool_]) -> Self: ...
    def partition(
        self, parts: int, connected: bool, evaluations: int | None, seed: int, control: Control
    ) -> tuple[list[int], int, int]: ...
    def kernighan_lin(self, parts: int, seed: int, control: Control) -> list[int]: ...

@final
class Prepared:
    def __new__(cls, problem: Problem, effort: float, control: Control) -> Self: ...
    @property
    def links(self) -> int: ...
    @property
    def frontier(self) -> int: ...
    def focused(self, effort: float, control: Control) -> Prepared: ...
    def with_chances(self, problem: Problem) -> Prepared: ...
    def exact(self, control: Control) -> tuple[_Sides, int]: ...
    def estimate(
        self, states: int, replicates: tuple[int, int], seed: int, control: Control
    ) -> list[tuple[_Sides, float]]: ...

@final
class Bounder:
    def __new__(cls, prepared: Prepared, effort: float) -> Self: ...
    def bounds(self, states: int, control: Control) -> tuple[list[_Sides], bool]: ...

@final
class Ceiling:
    def __new__(cls, bounder: Bounder, control: Control) -> Self: ...
    @property
    def chance(self) -> _Sides: ...
    @property
    def is_exact(self) -> bool: ...
    def sample(self, samples: int, seed: int, control: Control) -> _Sampled: ...

def topology(
    problem: Problem, shorted: Sequence[int] | None, control: Control
) -> tuple[_Sides, float, float, list[int], int] | None: ...
def aggregation(
    problem: Problem, parts: int, seed: int, control: Control
) -> tuple[_Sides, list[int], int, float]: ...
def link_order(problem: Problem, effort: float, control: Control) -> list[int]: ...
def enumeration(problem: Problem, control: Control) -> tuple[float, float, list[int]]: ...
def monte_carlo(problem: Problem, samples: int, seed: int, control: Control) -> _Sampled: ...

@final
class MinimalSets:
    def __new__(cls, problem: Problem, cuts: bool) -> Self: ...
    def take(self, count: int, control: Control) -> list[tuple[list[int], float]]: ...

@final
class Restricted:
    def __new__(cls, problem: Problem, counts: _Counts, control: Control) -> Self: ...
    @property
    def bounds(self) -> list[_Sides]: ...
    @property
    def masses(self) -> tuple[float, float, float]: ...
    @property
    def counts(self) -> list[int]: ...
    def sample(self, samples: int, seed: int, control: Control) -> _Sampled: ...

def inclusion_exclusion(
    problem: Problem, control: Control
) -> tuple[list[_Sides], bool, int, int]: ...
def bonferroni(
    problem: Problem, depth: int, counts: _Counts, control: Control
) -> tuple[list[_Sides], list[tuple[int, list[float]]]]: ...
def boolean_bounds(
    problem: Problem, counts: _Counts, precision: float, control: Control
) -> tuple[list[_Sides], list[int], list[int]]: ...
def intersection(problem: Problem, control: Control) -> tuple[_Sides, list[list[float]]]: ...

_Counted: TypeAlias = NDArray[np.uint32]
_Valued: TypeAlias = tuple[float, list[int]]

@final
class Roads:
    BATCH: int
    def __new__(
        cls,
        nodes: int,
        ends: NDArray[np.uint32],
        oneway: NDArray[np.bool_],
        capacities: _Floats,
        sources: Sequence[int],
        sinks: Sequence[int],
    ) -> Self: ...
    def max_flow(self) -> float: ...
    def cuts(self, top: int, control: Control) -> tuple[list[_Valued], bool]: ...
    def genetic_cuts(
        self, top: int, evaluations: int | None, seed: int, control: Control
    ) -> tuple[list[_Valued], int, int]: ...
    def repair(self, left: _Floats, control: Control) -> tuple[list[int], list[_Valued]]: ...
    def damage(
        self,
        units: Sequence[int],
        design: _Floats,
        seed: int,
        draws: tuple[int, int],
        repairs: bool,
        control: Control,
    ) -> tuple[_Floats, _Floats, _Counted, _Counted]: ...
    def grade_by_priority(
        self, choices: object, ties: Sequence[int], firsts: Sequence[int]
    ) -> bytes: ...
    def grade_by_search(
        self, choices: object, effort: tuple[int, int | None, float], seed: int, control: Control
    ) -> tuple[bytes, int, int]: ...

@final
class Access:
    def __new__(
        cls,
        nodes: int,
        ends: NDArray[np.uint32],
        oneway: NDArray[np.bool_],
        arcs: Sequence[tuple[int, float]],
        elements: int,
        sources: Sequence[int],
    ) -> Self: ...
    def distances(self) -> _Floats: ...
    def explain(
        self,
        place: int,
        fails: Sequence[float],
        roads: Sequence[int],
        cases: Sequence[tuple[float, Sequence[tuple[int, float]]]],
        top: int,
        control: Control,
    ) -> tuple[list[_Valued], bool]: ...
    def beyond(
        self,
        limit: float,
        fails: Sequence[float],
        targets: Sequence[tuple[int, float]],
        draws: tuple[int, int],
        control: Control,
    ) -> tuple[_Floats, float, float, int]: ...
    def reopen(
        self, closed: Sequence[bool], people: Sequence[float], control: Control
    ) -> tuple[list[int], list[int | None], bool]: ...
