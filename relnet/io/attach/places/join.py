"""`--settlements`, `--facilities` and `--assets`: places and structures join the roads."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from relnet.geo.crs import transform
from relnet.geo.nearest import LinkPosition
from relnet.io.attach.places.assets import Structures, fill_structures, place_structures
from relnet.io.attach.places.entrances import entrances
from relnet.io.attach.places.facilities import read_facilities
from relnet.io.attach.places.settlements import read_settlements
from relnet.io.attach.places.snapping import (
    Located,
    Snapper,
    read_located,
    with_crs_of,
    with_evident_degrees,
    with_given_crs,
    with_survey_axes,
)
from relnet.io.attach.places.strays import on_main_component
from relnet.io.files.options import ReadOptions
from relnet.io.files.points import UNCOUNTED, PointSource
from relnet.io.load import collector_paused
from relnet.model.errors import InputError
from relnet.model.network import Flags, Json, Links, Network, Nodes, with_notices
from relnet.model.notices import Notice
from relnet.model.wording.messages import listed
from relnet.prepare.building.from_table import read_probabilities
from relnet.prepare.building.node_values import with_given_ids
from relnet.prepare.lines.split_links import SAME_POSITION, SplitPoint, split_links
from relnet.tables.given import INDEX, as_id
from relnet.tables.headers import ASSETS
from relnet.tables.table import Table


@collector_paused()
def add_places(
    network: Network,
    options: ReadOptions,
    *,
    settlements: Sequence[PointSource] = (),
    facilities: Sequence[PointSource] = (),
    assets: Sequence[PointSource] = (),
    crs: str | int | None = None,
    snap_distance: float | str | None = None,
    default_population: float | str | None = None,
    chosen: Flags | None = None,
) -> Network:
    """Tie each place to the nearest point on a road, and set each structure into its road.

    The nearest junction won't do: it may lie across the very bridge that cuts the place off.
    A place prefers the roads between the `chosen` nodes, if one is within reach.
    """
    tables = read_settlements(
        settlements,
        network,
        options,
        crs=crs,
        snap_distance=snap_distance,
        default_population=default_population,
    )
    tables += read_facilities(facilities, options, crs)
    tables += [read_located(file, ASSETS, options, crs) for file in assets]
    network = with_crs_of(network, tables)
    tables = [with_given_crs(with_evident_degrees(each, network), network, crs) for each in tables]
    tables = [with_survey_axes(each, network) for each in tables]
    roles = ["settlement"] * len(settlements) + ["facility"] * len(facilities)
    asset_tables = tables[len(roles) :]
    snapper = Snapper(network, snap_distance)
    understood: dict[str, Json] = {}
    nodes, positions = Nodes.from_ids([]), []
    for role, located in zip(roles, tables, strict=False):
        found = _snap(network, located, snapper, role, chosen)
        taken = {*network.nodes.ids, *nodes.ids}
        places = _place_nodes(located, role, snapper, taken)
        nodes, network = nodes.followed_by(places), _with_given(network, located.table, places.ids)
        positions += found
        farthest = max((at.distance for at in found if at), default=0)
        understood[located.table.schema.title] = {
            "source": located.table.source,
            "joined": f"{sum(map(bool, found)):,} of {len(found):,}",
            "farthest": snapper.words(farthest),
            **({"people": f"{located.people():,.0f}"} if located.cells else {}),
        }
    structures = place_structures(network, asset_tables, snapper)
    for table in (each.table for each in asset_tables):
        own = (*network.given.structures, *table.given_ids())
        network = with_given_ids(network, table, structures=own)
    if asset_tables:
        rows = sum(len(each.table) for each in asset_tables)
        understood["assets"] = {
            "source": ", ".join(each.table.source for each in asset_tables),
            "joined": f"{len(set(structures.ids)):,} of {rows:,}",
            "columns": asset_tables[0].table.headers,
        }
    if structures.shared:
        understood["structures_on_several_lines"] = structures.shared
    snapper.warnings += _doubtful_sides(nodes, positions, structures)

    points = [SplitPoint(at.link, at.position) for at in positions if at]
    network, made = split_links(network, [*points, *structures.points], "waypoint")
    if asset_tables:
        network = fill_structures(network, structures, made[len(points) :])
    joined = [place for place, at in enumerate(positions) if at]
    network = _with_places(network, nodes, dict(zip(joined, made, strict=False)))
    read = (notice for each in tables for notice in each.table.warnings)
    network = replace(network, understood={**network.understood, **understood})
    return with_notices(network, *read, *snapper.warnings)


def _with_given(network: Network, table: Table, ids: Sequence[str]) -> Network:
    """Remember the ids and the index that the places with these nodes had in Python."""
    own = {id_: each for id_, each in zip(ids, table.given_ids(), strict=False) if as_id(each)}
    if len(set(map(as_id, own.values()))) < len(own):
        own = {}
    index = table.given.keys.get(INDEX) if table.given else None
    labels = dict(zip(ids, table.given_values(index), strict=True)) if index else {}
    given = network.given
    return with_given_ids(
        network,
        table,
        places={**given.places, **own},
        place_labels={**given.place_labels, **labels},
    )


def _snap(
    network: Network, located: Located, snapper: Snapper, role: str, chosen: Flags | None
) -> list[LinkPosition | None]:
    table = located.table
    if "x" not in table or "y" not in table:
        raise InputError(
            f"{table.source} has no columns of longitude and latitude, or x and y, among "
            f"{listed(table.header, 12)}. Name them with {table.schema.option('x')} "
            f"{table.schema.option('y')}."
        )
    table.reject(np.isnan(located.points[:, 0]), "x", "a location")
    reach = snapper.reach(structures=False)
    nearest = snapper.closest(located, reach)
    nearest = entrances(network, located, nearest, snapper)
    nearest = on_main_component(network, located, nearest, snapper, chosen)
    far = {row: at.distance for row, at in enumerate(nearest) if at.distance > reach}
    snapper.report_far(located, far, reach, role)
    return [None if row in far else at for row, at in enumerate(nearest)]


def _place_nodes(located: Located, role: str, snapper: Snapper, taken: set[str]) -> Nodes:
    table = located.table
    names, given = located.labels, table.ids("id")
    table.reject(np.array([not name for name in names]), "name", "a name")
    stated = [row for row, id_ in enumerate(given) if id_]
    if len(set(given)) == 1 < len(given):
        given = [""] * len(given)  # GIS programs add a field `Id` full of zeros.
    else:
        table.require_unique("id", [given[row] for row in stated], stated)
    population = table.numbers("population")
    if role == "settlement" and not table.understood.get(UNCOUNTED):
        table.reject(np.isnan(population), "population", "its people (0 if it has none)")

    ids, first_rows, repeats = [], dict[str, int](), []
    otherwise = given if all(given) else table.ids("name")
    for row, (id_, name) in enumerate(zip(given, otherwise, strict=True)):
        wanted = id_ or name
        if (first := first_rows.setdefault(wanted, row)) != row:
            repeats.append((row, table.rows[first]))
            wanted = f"{wanted} (row {table.rows[row]})"
        while wanted in taken:
            wanted = f"{role} {wanted}"
        taken.add(wanted)
        ids.append(wanted)
    for row, earlier in () if located.cells else repeats[:5]:
        snapper.warnings.append(Notice("repeated_name", row=located.row(row), first=earlier))
    x, y = transform(located.points, located.crs, snapper.crs).T
    categories = table.ids("category")
    if any(categories):
        table.reject(np.equal(categories, ""), "category", "a category, as other rows have one")
    return replace(
        Nodes.from_ids(ids),
        names=tuple(names),
        x=x,
        y=y,
        population=population,
        p=read_probabilities(table)[0],
        role=(role,) * len(ids),
        category=tuple(categories),
        columns=table.other_columns(),
    )


def _doubtful_sides(
    nodes: Nodes, positions: list[LinkPosition | None], structures: Structures
) -> list[Notice]:
    on_link: dict[int, list[int]] = {}
    for number, point in enumerate(structures.points):
        on_link.setdefault(point.link, []).append(number)
    doubts = [
        Notice(
            "side_of_unlocated_structure" if structures.guessed[number] else "side_at_same_point",
            structure=structures.ids[number],
            place=name,
        )
        for name, at in zip(nodes.names, positions, strict=True)
        if at and SAME_POSITION < at.position < 1 - SAME_POSITION
        for number in on_link.get(at.link, ())
        if structures.guessed[number]
        or abs(structures.points[number].position - at.position) < SAME_POSITION
    ]
    more = [Notice("more_doubtful_sides", places=len(doubts) - 5)] if len(doubts) > 5 else []
    return doubts[:5] + more


def _with_places(network: Network, places: Nodes, road_nodes: dict[int, int]) -> Network:
    """Each place is a node of its own, so that one which fails doesn't close the road."""
    ends = [(len(network.nodes) + place, node) for place, node in road_nodes.items()]
    taken, ids = set(network.links.ids), []
    for place in road_nodes:
        id_ = f"access to {places.ids[place]}"
        while id_ in taken:
            id_ += "'"
        ids.append(id_)
    zero, infinite = np.zeros(len(ends)), np.full(len(ends), np.inf)
    connectors = replace(
        Links.from_ends(ids, np.array(ends, dtype=np.uint32).reshape(-1, 2)),
        p=zero + 1,
        q=zero,
        length=zero,
        capacity_forward=infinite,
        capacity_backward=infinite,
        connector=zero == 0,
        p_source=("connector",) * len(ends),
    )
    nodes, links = network.nodes.followed_by(places), network.links.followed_by(connectors)
    return replace(
        network, nodes=replace(nodes, category=_one_spelling(nodes.category)), links=links
    )


def _one_spelling(labels: Sequence[str]) -> tuple[str, ...]:
    """Labels that differ only in case, width, spacing or a stop, each as it was first written."""
    first: dict[str, str] = {"": ""}
    spelling = {}
    for label in dict.fromkeys(labels):
        folded = unicodedata.normalize("NFKC", label).casefold()
        key = re.sub(r"[\s_・。、]|[.,;](?!\d)|-(?=[^\W\d])", "", folded) or label
        spelling[label] = first.setdefault(key, label)
    return tuple(map(spelling.__getitem__, labels))
