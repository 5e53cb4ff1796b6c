"""A table made of plain Python values, which readers take for a data frame."""

from collections.abc import Iterable, Mapping
from typing import Any, Protocol, TypeGuard


class Shape(Protocol):
    """One of shapely's geometries."""

    @property
    def __geo_interface__(self) -> Any: ...


class Plain(Protocol):
    """A list, a dict, a Series or the like."""

    def __iter__(self) -> Any: ...


def is_shape(value: object) -> bool:
    return isinstance(getattr(value, "geom_type", None), str)


def is_series(value: object) -> TypeGuard[Any]:
    return hasattr(getattr(value, "index", None), "names") and not hasattr(value, "columns")


def has_labels(index: Any) -> bool:
    """Whether a pandas index does more than count the rows from 0."""
    return any(index.names) or index.to_list() != list(range(len(index)))


class _Cells(list[object]):
    name = "geometry"
    crs: Any = None

    def to_list(self) -> list[object]:
        return self


class PlainTable:
    """Its column `geometry` makes it a layer, if that holds shapes."""

    def __init__(self, source: str, columns: Mapping[str, Iterable[object]], given: Any) -> None:
        self.source, self.given = source, given
        self.columns = {name: _Cells(cells) for name, cells in columns.items()}
        if any(map(is_shape, shapes := self.columns.get("geometry", _Cells()))):
            self.geometry = _Cells(each if is_shape(each) else None for each in shapes)
            self.geometry.crs = getattr(columns["geometry"], "crs", None)
            if is_series(given):
                self.index = given.index

    def __getitem__(self, name: str) -> _Cells:
        return self.columns[name]
