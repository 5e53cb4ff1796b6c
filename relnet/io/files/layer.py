"""A GIS layer: features, each with attributes and a shape."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from relnet.io.files.options import ReadOptions
from relnet.model.lines import Lines
from relnet.model.network import Flags, Indices, Json
from relnet.tables.attributes import Columns, attribute_table
from relnet.tables.column import Values
from relnet.tables.frames import Frame, with_given
from relnet.tables.schema import Schema
from relnet.tables.table import Table


class Kind(IntEnum):
    """A feature's kind of shape, by its dimension."""

    NONE = -1
    POINT = 0
    LINE = 1
    AREA = 2


class Holes(NamedTuple):
    """The holes in a layer's areas."""

    rings: Lines
    parts: Indices
    """The outline in which each lies."""


class Shapes(NamedTuple):
    """The shapes of all the features of a layer."""

    kinds: Indices
    """The `Kind` of each feature."""
    parts: Lines
    """The points, the lines and the areas' outlines, in the order of their features."""
    features: Indices
    """The feature to which each part belongs."""
    holes: Holes | None = None

    @staticmethod
    def of_parts(kinds: Indices, parts: Lines, features: Indices, hole: Flags) -> "Shapes":
        """From parts among which each hole follows its outline."""
        if not hole.any():
            return Shapes(kinds, parts, features)
        holes = Holes(parts.take(np.flatnonzero(hole)), np.cumsum(~hole)[hole] - 1)
        return Shapes(kinds, parts.take(np.flatnonzero(~hole)), features[~hole], holes)

    @staticmethod
    def of_lines(lines: Lines) -> "Shapes":
        drawn = np.flatnonzero(lines.counts)
        return Shapes(np.where(lines.counts, Kind.LINE, Kind.NONE), lines.take(drawn), drawn)


@dataclass(frozen=True)
class Layer:
    source: str
    attributes: Columns
    shapes: Shapes
    crs: str | None
    understood: Mapping[str, Json]
    rows: Sequence[int | str] = ()
    """The features' rows in the file, if they are not simply numbered from 1."""
    decimal: str | None = "."
    frame: Frame | None = None
    """The data frame that it is, if it is one."""

    def table(
        self,
        schema: Schema,
        options: ReadOptions,
        *,
        fixed: Mapping[str, Values] | None = None,
        ignored: Iterable[str] = (),
    ) -> Table:
        """The attributes as a table. The arguments are those of `attribute_table`."""
        chosen = options.headers(schema)
        rows = self.rows or range(1, len(self.shapes.kinds) + 1)
        table = attribute_table(
            self.source, schema, self.attributes, chosen, rows=rows, fixed=fixed, ignored=ignored
        )
        table = table if self.frame is None else with_given(table, self.frame)
        return replace(
            table, stated_decimal=self.decimal, usual_decimal=None, understood=self.understood
        )
