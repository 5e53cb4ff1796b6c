"""Many lines, with all their coordinates in one array."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count, pairwise, repeat
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True, eq=False)
class Lines:
    """A read-only sequence, each item of which is an array of shape (points, 2), or None.

    >>> lines = Lines.of([[(0, 0), (1, 0), (1, 1)], None])
    >>> lines.offsets.tolist(), lines[0].shape, lines[1]
    ([0, 3, 3], (3, 2), None)
    """

    points: NDArray[np.float64]
    """Shape (points, 2): x and y, line after line."""
    offsets: NDArray[np.intp]
    """Line i is `points[offsets[i] : offsets[i + 1]]`. One without points is absent."""

    def __post_init__(self) -> None:
        self.points.flags.writeable = self.offsets.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        return Lines, (self.points, self.offsets)

    @staticmethod
    def of(lines: Iterable[ArrayLike | None]) -> "Lines":
        """From one array, or None, for each line."""
        nothing = np.empty((0, 2))
        arrays = [nothing if line is None else np.asarray(line) for line in lines]
        return Lines.from_counts(np.concatenate([nothing, *arrays]), list(map(len, arrays)))

    @staticmethod
    def from_counts(points: NDArray[np.float64], counts: ArrayLike) -> "Lines":
        return Lines(points, np.append(0, np.cumsum(counts, dtype=np.intp)))

    @staticmethod
    def absent(lines: int) -> "Lines":
        return Lines(np.empty((0, 2)), np.zeros(lines + 1, dtype=np.intp))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, line: int) -> NDArray[np.float64] | None:
        start, stop = self.offsets[:-1][line], self.offsets[1:][line]
        return self.points[start:stop] if start < stop else None

    def __iter__(self) -> Iterator[NDArray[np.float64] | None]:
        return (line if len(line) else None for line in self.arrays())

    def arrays(self) -> list[NDArray[np.float64]]:
        """One array a line, which is empty for an absent one."""
        return [self.points[start:stop] for start, stop in pairwise(self.offsets.tolist())]

    @property
    def counts(self) -> NDArray[np.intp]:
        """The number of points of each line."""
        return np.diff(self.offsets)

    @property
    def owners(self) -> NDArray[np.intp]:
        """The line to which each point belongs."""
        return np.repeat(np.arange(len(self)), self.counts)

    @property
    def ends(self) -> NDArray[np.float64]:
        """Shape (lines, 2, 2): each line's first and last point; NaN for an absent one."""
        ends, present = np.full((len(self), 2, 2), np.nan), self.counts > 0
        ends[present] = self.points[np.c_[self.offsets[:-1], self.offsets[1:] - 1][present]]
        return ends

    def take(self, rows: NDArray[np.intp]) -> "Lines":
        """These lines, in this order."""
        counts = self.counts[rows]
        moved = np.repeat(self.offsets[1:][rows] - np.cumsum(counts), counts)
        return Lines.from_counts(self.points.take(np.arange(len(moved)) + moved, axis=0), counts)

    def followed_by(self, other: "Lines") -> "Lines":
        offsets = np.append(self.offsets, other.offsets[1:] + len(self.points))
        return Lines(np.concatenate([self.points, other.points]), offsets)

    def replaced(self, rows: NDArray[np.intp], other: "Lines") -> "Lines":
        """With the other's lines, one for each of these rows, in their place."""
        taken = np.arange(len(self))
        taken[rows] = len(self) + np.arange(len(rows))
        return self.followed_by(other).take(taken)

    def filled(self, other: "Lines") -> "Lines":
        """With the other's lines in place of the absent ones."""
        absent = self.counts == 0
        if not absent.any():
            return self
        return self.followed_by(other).take(np.arange(len(self)) + len(self) * absent)

    def reversed(self, which: NDArray[np.bool_]) -> "Lines":
        """With the marked lines running the other way."""
        if not which.any():
            return self
        mirror = np.repeat(which * (self.offsets[:-1] + self.offsets[1:] - 1), self.counts)
        order = np.abs(mirror - np.arange(len(mirror)))
        return Lines(self.points.take(order, axis=0), self.offsets)

    def mapped(self, convert: Callable[[NDArray[np.float64]], NDArray[np.float64]]) -> "Lines":
        """With all the points passed through one call of `convert`."""
        return Lines(convert(self.points), self.offsets)

    def matches(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """For each line, the last with the same points, and the last with them reversed or -1."""
        last = dict(zip(self._bytes(), count()))
        backward = self.reversed(self.counts > 0)._bytes()
        return (
            np.fromiter(map(last.__getitem__, self._bytes()), np.intp, len(self)),
            np.fromiter(map(last.get, backward, repeat(-1)), np.intp, len(self)),
        )

    def _bytes(self) -> Iterator[bytes]:
        data, offsets = self.points.tobytes(), 2 * self.points.itemsize * self.offsets
        return (data[start:stop] for start, stop in pairwise(offsets.tolist()))
