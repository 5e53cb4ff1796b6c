"""The network: a table of nodes and a table of links, neither of which ever changes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from operator import itemgetter
from types import MappingProxyType
from typing import Any, Literal, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from relnet.model.background import Background
from relnet.model.districts import Districts
from relnet.model.given import GivenIds
from relnet.model.hazard.curves import Curve
from relnet.model.hazard.exposure import Hazard
from relnet.model.lines import Lines
from relnet.model.notices import Notice
from relnet.model.scenarios import Scenarios

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]
Json: TypeAlias = "bool | int | float | str | Sequence[Json] | Mapping[str, Json] | None"
Rows: TypeAlias = Literal["links", "arcs"]


def constant(value: float, rows: int) -> Floats:
    """A read-only column of one number, which takes no memory for its rows."""
    return np.broadcast_to(value, rows)


@dataclass(frozen=True, eq=False, repr=False)
class _Frozen:
    """A dataclass whose arrays and mappings are read-only too."""

    def __post_init__(self) -> None:
        for name, value in self._fields().items():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
            elif isinstance(value, Mapping):
                object.__setattr__(self, name, MappingProxyType(dict(value)))

    def __reduce__(self) -> tuple[type[Self], tuple[Any, ...]]:
        # Unpickled arrays are writeable, so a copy has to pass through the constructor.
        values = self._fields().values()
        return type(self), tuple(dict(v) if isinstance(v, Mapping) else v for v in values)

    def _fields(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}


@dataclass(frozen=True, eq=False, repr=False)
class _Columnar(_Frozen):
    """A table in which every field holds one value a row."""

    ids: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self):,}>"

    def take(self, rows: Indices) -> Self:
        """A table of these rows, in this order."""
        positions = rows.tolist()
        # It is the quickest way, but gives a tuple only for several rows.
        several = itemgetter(*positions) if len(positions) > 1 else None

        def pick(column: Any) -> Any:
            if isinstance(column, np.ndarray):
                return column[rows]
            if isinstance(column, Lines):
                return column.take(rows)
            if isinstance(column, Mapping):
                return {name: pick(cells) for name, cells in column.items()}
            return several(column) if several else tuple(column[row] for row in positions)

        return type(self)(**{name: pick(column) for name, column in self._fields().items()})

    def followed_by(self, other: Self) -> Self:
        """A table of these rows and then the other's."""

        def join(mine: Any, theirs: Any) -> Any:
            if isinstance(mine, np.ndarray):
                return np.concatenate([mine, theirs])
            if isinstance(mine, Lines):
                return mine.followed_by(theirs)
            if isinstance(mine, Mapping):
                blank, other_blank = ("",) * len(self), ("",) * len(other)
                return {
                    name: (*mine.get(name, blank), *theirs.get(name, other_blank))
                    for name in {**mine, **theirs}
                }
            return (*mine, *theirs)

        columns = self._fields().items()
        return type(self)(**{name: join(mine, getattr(other, name)) for name, mine in columns})


@dataclass(frozen=True, eq=False, repr=False)
class Nodes(_Columnar):
    """The nodes, column by column. A number that was not given is NaN."""

    names: tuple[str, ...]
    """The id, where a node has no name."""
    zone: Flags
    """A zone can be a terminal, but no route passes through it."""
    x: Floats
    y: Floats
    population: Floats
    p: Floats
    """The probability that the node works. One that has none never fails."""
    role: tuple[str, ...]
    """`settlement` or `facility` for a place that was joined to the roads; `waypoint` where a road
    was split to make room for a place or a structure; otherwise empty."""
    category: tuple[str, ...]
    """A facility's kind, such as `hospital`; otherwise empty."""
    columns: Mapping[str, tuple[str, ...]]
    """The user's other columns, as text."""

    @classmethod
    def from_ids(cls, ids: Iterable[str]) -> Self:
        """Nodes of which nothing is known but their ids."""
        ids = tuple(ids)
        absent = constant(np.nan, len(ids))
        zone = np.zeros(len(ids), dtype=np.bool_)
        numbers = {"x": absent, "y": absent, "population": absent, "p": absent}
        blank = ("",) * len(ids)
        return cls(ids, ids, zone, **numbers, role=blank, category=blank, columns={})


@dataclass(frozen=True, eq=False, repr=False)
class Links(_Columnar):
    """The links, column by column. A number that was not given is NaN."""

    ends: NDArray[np.uint32]
    """Shape (links, 2): the positions of `from` and `to` among the nodes."""
    p: Floats
    """The probability that the link works."""
    q: Floats
    """The probability that it fails, to its own full precision, which `1 - p` would lose."""
    length: Floats
    capacity_forward: Floats
    capacity_backward: Floats
    """From `to` back to `from`: 0 on a one-way link that has a capacity."""
    cost: Floats
    cost_increase: Floats
    grade: Floats
    oneway: Flags
    group: tuple[str, ...]
    """Empty text where a link is in no group."""
    connector: Flags
    """A connector ties a zone or a place to the roads, and never fails."""
    closed: Flags
    """A closed link is out: it has p = 0 and carries nothing, whatever its capacity."""
    names: tuple[str, ...]
    """The name of a road or a structure; empty where it has none."""
    asset: Flags
    """It stands for a structure, such as a bridge, and not for a stretch of road."""
    geometry: Lines
    """Each link's points from `from` to `to`. None for a straight line between them."""
    p_source: tuple[str, ...]
    """Where p came from, such as `file` or `--failure-rate`; empty where there is none."""
    parent: tuple[str, ...]
    """The id of the road of which this is a piece; empty for a link that is whole."""
    share: Floats
    """A piece's share of its road's length; 1 for a link that is whole."""
    columns: Mapping[str, tuple[str, ...]]
    """The user's other columns, as text."""
    curve: tuple[Curve | None, ...] = ()
    """The fragility curve by which a hazard closes the link, if any."""
    curve_power: Floats = field(default_factory=lambda: constant(1.0, 0))
    """The power on the curve's p, from its `per` and from a piece's part of its road's risk."""
    columns_back: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Where the two directions were rows of their own: the other columns that differ, from `to`
    back to `from`."""
    site: Floats = field(default_factory=lambda: np.empty((0, 2)))
    """Shape (links, 2): a structure's own x and y, which may be beside its road; otherwise NaN."""
    given_rows: Indices = field(default_factory=lambda: np.empty((0, 2), dtype=np.intp))
    """Shape (links, 2): its position among the edges of the user's graph or the rows of their data
    frame, and that of its way back; otherwise -1."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.curve:
            object.__setattr__(self, "curve", (None,) * len(self))
            object.__setattr__(self, "curve_power", constant(1.0, len(self)))
        if not len(self.site):
            object.__setattr__(self, "site", np.broadcast_to(np.nan, (len(self), 2)))
        if not len(self.given_rows):
            object.__setattr__(self, "given_rows", np.broadcast_to(np.intp(-1), (len(self), 2)))
        # Older pickles hold one array a link.
        if not isinstance(self.geometry, Lines):
            object.__setattr__(self, "geometry", Lines.of(self.geometry))

    @classmethod
    def from_ends(cls, ids: Iterable[str], ends: NDArray[np.uint32]) -> Self:
        """Links of which nothing is known but their ids and ends."""
        absent, no = constant(np.nan, len(ends)), np.zeros(len(ends), dtype=np.bool_)
        blank = ("",) * len(ends)
        return cls(
            ids=tuple(ids),
            ends=ends,
            p=absent,
            q=absent,
            length=absent,
            capacity_forward=absent,
            capacity_backward=absent,
            cost=absent,
            cost_increase=absent,
            grade=absent,
            oneway=no,
            group=blank,
            connector=no,
            closed=no,
            names=blank,
            asset=no,
            geometry=Lines.absent(len(ends)),
            p_source=blank,
            parent=blank,
            share=constant(1.0, len(ends)),
            columns={},
        )

    @cached_property
    def positions(self) -> Mapping[str, int]:
        """Each link's position, by its id."""
        return MappingProxyType({id_: link for link, id_ in enumerate(self.ids)})

    def road_id(self, link: int | np.intp) -> str:
        """The id of the road of which it is a piece, or else its own."""
        return self.parent[link] or self.ids[link]

    def road_ids(self) -> list[str]:
        return [parent or id_ for id_, parent in zip(self.ids, self.parent, strict=True)]

    def whole(self, link: int) -> tuple[str, str]:
        """What is damaged and reopened as one: its group, the road it is a piece of, or itself."""
        if self.group[link]:
            return "group", self.group[link]
        piece = self.parent[link] and not self.asset[link]
        return ("road", self.parent[link]) if piece else ("link", self.ids[link])

    @property
    def capacity(self) -> Floats:
        """The larger of the two directions' capacities."""
        larger: Floats = np.fmax(self.capacity_forward, self.capacity_backward)
        larger.flags.writeable = False
        return larger


@dataclass(frozen=True, eq=False, repr=False)
class Network(_Frozen):
    """Nodes joined by links that can fail. It is immutable, and it pickles."""

    nodes: Nodes
    links: Links
    source: str = "links"
    """The file, example or grid that it came from."""
    understood: Mapping[str, Json] = field(default_factory=dict)
    """How the source was read: its format, encoding, columns and so on."""
    warnings: tuple[str, ...] = ()
    crs: str | None = None
    """The coordinate system of x and y, such as `EPSG:4326`, if it is known."""
    length_unit: str | None = None
    """`m`, `km`, `ft` or `mi`, if it is known."""
    one_way: bool = False
    """Links marked `oneway` are used in their own direction only."""
    scenarios: Scenarios = field(default_factory=lambda: Scenarios.of(()))
    """They follow the links by id, when those are taken or reordered."""
    hazard: Hazard | None = None
    """The intensities of `hazard`, which follow the links likewise."""
    districts: Districts | None = None
    """The areas by which results are totalled."""
    background: Background | None = None
    given: GivenIds = field(default_factory=GivenIds)
    """The ids as they were in Python."""

    def __post_init__(self) -> None:
        super().__post_init__()
        # Earlier releases stored a tuple of `Scenario`.
        given = self.scenarios
        scenarios = given if isinstance(given, Scenarios) else Scenarios.of(given)
        object.__setattr__(self, "scenarios", scenarios.on_links(self.links.ids))
        if self.hazard:
            object.__setattr__(self, "hazard", self.hazard.on_links(self.links.ids))

    def __repr__(self) -> str:
        return f"<Network {self.source}: {len(self.nodes):,} nodes, {len(self.links):,} links>"

    @staticmethod
    def from_links(
        links: Iterable[Sequence[object] | Mapping[str, object]],
        *,
        p: float | None = None,
        default_p: float | None = None,
        rows: Rows = "links",
    ) -> "Network":
        """Build a network from `(from, to)` or `(from, to, p)` tuples, or from mappings.

        A mapping's keys are the columns of a links file, and values are checked as a file's are.
        `p` replaces every link's probability; `default_p` fills in the missing ones. With
        `rows="arcs"`, a-b and b-a are the two directions of one link.

        >>> Network.from_links([("a", "b", 0.9), ("b", "c", 0.8)])
        <Network links: 3 nodes, 2 links>
        """
        # It builds on this module.
        from relnet.prepare import convert

        return convert.from_links(links, p, default_p, rows)

    @staticmethod
    def from_networkx(
        graph: Any,
        *,
        p: float | None = None,
        default_p: float | None = None,
        rows: Rows | None = None,
    ) -> "Network":
        """Build a network from a NetworkX graph, whose attributes are read as columns are.

        In a directed graph, a->b and b->a are one link unless `rows="links"`. `relnet.read`
        takes a graph too, with all its options.
        """
        from relnet.prepare import convert

        return convert.from_networkx(graph, p, default_p, rows)

    def to_networkx(self) -> Any:
        """A NetworkX `MultiGraph` keyed by the links' ids, with every column as an attribute."""
        from relnet.prepare import convert

        return convert.to_networkx(self)

    def to_geopandas(self) -> Any:
        """The links as a GeoDataFrame, with their p, your own columns and your own ids."""
        from relnet.api import views

        return views.network_to_geopandas(self)


def with_notices(network: Network, *notices: Notice) -> Network:
    """The network with these after its own warnings."""
    return replace(network, warnings=(*network.warnings, *notices))
