"""A hazard as it meets the links: the intensity at each, on one map or on several."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from relnet.model.scenarios import Scenarios

_Floats: TypeAlias = NDArray[np.float64]

HAZARD = "hazard"
"""The links' column that shows their intensity."""


class Measure(NamedTuple):
    """What a map's values are. Either part is empty if nothing says."""

    name: str = ""
    """Such as `depth`, `PGA` or `SA(1.0)`."""
    unit: str = ""
    """`m`, `g` or `cm/s`, to which values in any other known unit have been converted."""

    @property
    def label(self) -> str:
        """Such as `PGA (g)`."""
        return f"{self.name} ({self.unit})" if self.name and self.unit else self.name or self.unit


class MapFiles(NamedTuple):
    """What the options said to read."""

    maps: tuple[tuple[str, ...], ...]
    """The files of each map."""
    column: str | None = None
    unit: str | None = None


class Exposure(NamedTuple):
    """What the maps say of each link. The last axis of every array is that of the links."""

    intensity: _Floats
    """Shape (maps, links): the greatest along it. NaN off the map, on no data, on a connector."""
    exposed: _Floats
    """Shape (maps, links): its metres with an intensity above 0. NaN if its length is unknown."""
    covered: _Floats
    """The share of it for which every map has a value."""
    measure: NDArray[np.intp]
    """Its position in `Hazard.measures`, since a link's curve may choose among a file's fields."""
    sigma: _Floats
    """A ShakeMap's deviation of ln(intensity), in all; NaN if it gives none."""
    tau: _Floats
    """Its part between events, as the ground-motion model has it before any station is heard."""
    phi: _Floats
    """Its part within the event, likewise."""


class OwnChances(NamedTuple):
    """The links' probabilities and scenarios as they were before the hazard."""

    p: _Floats
    """NaN where a link has none, which counts as 1."""
    q: _Floats
    p_source: NDArray[np.object_]
    scenarios: Scenarios


class Field(NamedTuple):
    """How each link feels the scatter of the intensities. The links' p are means over it.

    The last axis of every array is that of the links. A group has the values of its weakest link.
    """

    beta: _Floats
    power: _Floats
    """On the curve's p in one field; 0 or NaN for a link that feels none."""
    weibull: NDArray[np.bool_]
    tau: _Floats
    phi: _Floats
    sites: _Floats
    """Shape (3, links): points in space, in the unit of `range`."""
    range: float | None
    """The correlation of two sites is exp(-3 h / range). None if nothing says what it is."""
    measure: str
    """The measure whose usual range that is; empty if the user gave it."""

    def mapped(self, move: Callable[[NDArray[Any]], NDArray[Any]]) -> "Field":
        """With `move` applied to every array."""
        return Field._make([*map(move, self[:-2]), *self[-2:]])


@dataclass(frozen=True, eq=False, repr=False)
class Hazard:
    """Maps laid over a network. `Links.curve` says how an intensity closes each link."""

    files: MapFiles
    measures: tuple[Measure, ...]
    names: tuple[str, ...]
    """One for each map: its files, or the event whose field it is."""
    weights: tuple[float, ...]
    """One for each map. Several maps become scenarios with these weights."""
    are_fields: bool
    """The maps are simulated fields, and hold their own scatter."""
    ids: tuple[str, ...]
    """The links that the arrays count in."""
    exposure: Exposure
    threshold: float | None = None
    """That of `closes_above`."""
    own: OwnChances | None = None
    """None until the hazard has been given its effect on p."""
    notices: tuple[str, ...] = ()
    """The network's warnings that came from the maps, and go if those are replaced."""
    closing_notices: tuple[str, ...] = ()
    """Those that came from closing links."""
    return_periods: tuple[float, ...] = ()
    """One for each map, or none."""
    catalogue_years: float | None = None
    """The years that the fields stand for, if they are a catalogue."""
    crs: str | None = None
    """The network's coordinate system, or that of the maps if it has none."""
    sigma: tuple[float, float] | None = None
    correlation_range: float | None = None
    """Both as the options gave them; the range in metres if `crs` is known."""
    field: Field | None = None
    """None where the intensities are certain, or have not been given their effect."""
    tabled: _Floats | None = None
    """Shape (maps, links): the -ln p that a `p_table` by intensity adds to a link's own; NaN where
    it gave nothing. On a single map it gives the own p itself, and this is 0."""

    @property
    def yearly(self) -> bool:
        """Whether the weights are rates a year."""
        return bool(self.return_periods or self.catalogue_years)

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"<Hazard: {len(self):,} maps on {len(self.ids):,} links>"

    @property
    def shown(self) -> _Floats:
        """One intensity for each link."""
        return self.as_one(self.exposure.intensity)

    def as_one(self, intensity: _Floats) -> _Floats:
        """Of a row for each map: the mean if they are fields, and else the greatest."""
        one: _Floats = intensity.mean(axis=0) if self.are_fields else np.fmax.reduce(intensity)
        return one

    def on_links(self, ids: tuple[str, ...]) -> Self:
        """The same for the links with these ids, in this order. A new link has no values."""
        if ids is self.ids or ids == self.ids:
            return self
        positions = {id_: link for link, id_ in enumerate(self.ids)}
        rows = np.array([positions.get(id_, -1) for id_ in ids], dtype=np.intp)

        def moved(values: NDArray[Any]) -> NDArray[Any]:
            blank: Any = {"f": np.nan, "O": "", "b": False}.get(values.dtype.kind, 0)
            return np.where(rows >= 0, values[..., rows], blank)

        own = self.own
        if own:
            scenarios = own.scenarios.on_links(ids)
            own = OwnChances(moved(own.p), moved(own.q), moved(own.p_source), scenarios)
        exposure = Exposure(*map(moved, self.exposure))
        field = self.field and self.field.mapped(moved)
        tabled = None if self.tabled is None else moved(self.tabled)
        return replace(self, ids=ids, exposure=exposure, own=own, field=field, tabled=tabled)
