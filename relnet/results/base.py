"""What every result has. Its attributes are its JSON fields."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, ClassVar, Literal, NamedTuple, Self, TypeAlias

from relnet.model.network import Json, Network
from relnet.model.notices import for_python
from relnet.results.lazy_rows import LazyRows
from relnet.results.shown import Shown

Form: TypeAlias = Literal["table", "layer", "figure", "page"]
"""A layer needs rows about links or nodes. A figure comes from `plot` in the command's module
`figure`, and a page from `write_page` in its module `page`."""

_SHOWN_ROWS = 30


class MapFeature(NamedTuple):
    """Some links, by position, as one shape with these fields."""

    links: tuple[int, ...]
    fields: Mapping[str, int | float | str | None]


@dataclass(frozen=True)
class NetworkSize:
    """The counts before any reduction."""

    nodes: int
    links: int


@dataclass(frozen=True, kw_only=True)
class Result:
    """The fields that every command returns."""

    _forms: ClassVar[tuple[Form, ...]] = ("table", "layer", "figure")
    """What `out` can write it as."""
    _network: ClassVar[Network | None] = None
    """A call sets it on the result that it returns. It is no field, so JSON doesn't have it."""

    schema: int = 1
    version: str
    network: NetworkSize
    seconds: float
    """Computation, with the order search and without reading."""
    settings: Mapping[str, Json]
    """The work that was done. Passed back as options, it gives the same digits."""
    warnings: tuple[str, ...] = ()

    def __init_subclass__(cls) -> None:
        # A dataclass makes a repr of every row, unless its own class has one.
        type.__setattr__(cls, "__repr__", Result.__repr__)

    def _map_layers(self, network: Network) -> Mapping[str, Sequence[MapFeature]]:
        """Further layers for a GeoPackage, which are no tables of the result."""
        return {}

    def _reworded(self, reword: Callable[[str], str]) -> Self:
        """With arguments in place of flags, in all its messages."""
        return replace(self, warnings=for_python(self.warnings, reword))

    def to_dict(self) -> dict[str, Any]:
        """The result as `--json` prints it."""
        found: dict[str, Any] = plain(self)
        return found

    def to_pandas(self) -> Any:
        """The rows as a DataFrame, with your own columns, and ids as your graph or frame had them.

        A two-way street that you gave as two edges has a row for each, with the same figures. The
        second is marked `repeated`: leave those out of a sum.
        """
        # It builds on this module.
        from relnet.api import views

        return views.to_pandas(self)

    def to_geopandas(self) -> Any:
        """The same as a GeoDataFrame, in the network's coordinate system."""
        from relnet.api import views

        return views.to_geopandas(self)

    def plot(self, ax: Any = None) -> Any:
        """Draw the result's figure, or its main panel into `ax`, and return the Matplotlib Axes.

        A map is in the network's own coordinates, so that other layers can be drawn on it.
        """
        from relnet.api import views

        return views.plot(self, ax)

    def __repr__(self) -> str:
        return self._shown().text()

    def _repr_html_(self) -> str:
        return self._shown().html()

    def _shown(self) -> Shown:
        rows = getattr(self, "rows", ())
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        return Shown(type(self).__name__, values, plain(rows[:_SHOWN_ROWS]), len(rows))


def plain(value: Any, *, lazily: bool = False) -> Any:
    """A value made only of what strict JSON holds. The attribute `from_` is the field `from`.

    With `lazily`, a result's lazy rows are left as they are, for `plain_chunks`.
    """
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, str):
        return str(value)  # not a subclass, such as a notice
    if value is None or isinstance(value, int):
        return value
    if is_dataclass(value):
        return {
            each.name.rstrip("_"): plain(getattr(value, each.name), lazily=lazily)
            for each in fields(value)
        }
    if isinstance(value, LazyRows):
        return value if lazily else [row for some in plain_chunks(value) for row in some]
    if isinstance(value, Mapping):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, Sequence):
        return [plain(item) for item in value]
    return plain(value.item())  # a NumPy scalar


def plain_chunks(rows: LazyRows[Any]) -> Iterator[list[dict[str, Any]]]:
    """The plain form of the rows, some at a time."""
    for cells in rows.chunks():
        names = [name.rstrip("_") for name in cells]
        yield [dict(zip(names, row, strict=True)) for row in zip(*cells.values(), strict=True)]
