"""What the page's tables and bar charts are made of."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")

MOST_ROWS = 2000
"""Of one table."""
_FIRST_ROWS = 15
"""So many are shown, and printed, until the reader asks for all."""


class Cell(NamedTuple):
    text: str
    value: float | None = None
    """What a number is sorted by."""
    note: str = ""
    feature: str = ""
    """Its features on the map, separated by spaces."""
    closes: str = ""
    """The features that a button beside it closes in "what if"."""
    is_id: bool = False


@dataclass(frozen=True)
class Column(Generic[T]):
    heading: str
    cell: Callable[[T], Cell]
    numeric: bool = True


@dataclass(frozen=True)
class Table:
    columns: list[tuple[str, bool]]
    """Each heading, and whether it is over numbers."""
    rows: list[list[Cell]]
    total: int
    shown: int


@dataclass(frozen=True)
class Bar:
    label: str
    share: float
    """Of the longest bar."""
    value: str
    note: str = ""


def table(rows: Sequence[T], columns: Sequence[Column[T]], shown: int = _FIRST_ROWS) -> Table:
    """A column with nothing in it is left out."""
    cells = [[column.cell(row) for row in rows[:MOST_ROWS]] for column in columns]
    kept = [at for at, column in enumerate(cells) if any(cell.text for cell in column)]
    lines = [list(line) for line in zip(*(cells[at] for at in kept), strict=True)]
    headings = [(columns[at].heading, columns[at].numeric) for at in kept]
    return Table(headings, lines, len(rows), len(lines) if len(lines) <= shown + 5 else shown)


def number(value: float | None, text: Callable[[float], str]) -> Cell:
    return Cell("") if value is None or math.isnan(value) else Cell(text(value), value)
