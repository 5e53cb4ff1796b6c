"""What each `--join` would mend, and which to advise."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from relnet.commands.info.components_joined import Components, TooMuchWorkError
from relnet.commands.info.data_checks import NEAR_METRES, near_reach
from relnet.commands.info.result import JoinTrial
from relnet.geo.geometry import line_lengths, link_lines, node_points
from relnet.geo.units import map_distance_in_words
from relnet.io.formats.line_layer import has_numbered_nodes
from relnet.model.components import component_labels
from relnet.model.network import Floats, Indices, Network
from relnet.model.notices import Notice
from relnet.prepare.lines.join_lines import JOINS

_TRIED = (
    ("ends", 1),
    *((join, metres) for join in JOINS[1:] for metres in (1, NEAR_METRES)),
    *((join, metres) for metres in (20, 50) for join in JOINS[1:]),
)
"""Each assumes more than those before it."""
_NARROW = 3
"""So many of them join no crossing and no wide gap."""
_ENOUGH = 0.9
"""The first that mends this share of what the best one does is advised."""


class _Places(NamedTuple):
    """Where the people and the facilities meet the roads: a node, or -1 if none is in reach."""

    homes: Indices
    people: Floats
    facilities: Indices


def join_trials(network: Network, as_read: Network) -> tuple[tuple[JoinTrial, ...], list[Notice]]:
    """The network as it is, then each join that connects more; nothing if there is none.

    The joins are tried on the lines `as_read`, since each would replace any that was given.
    """
    # Where a file names its nodes, roads that don't meet have been said not to.
    if as_read.understood.keys().isdisjoint(("lines", "added")):
        return (), []
    now = _measured(network, component_labels(network), _lengths(network), _places(network))
    if now.components == 1 or not np.isfinite(lengths := _lengths(as_read)).all():
        return (), []
    components = Components(as_read)
    places = _places_before_joining(network, as_read, components)
    scale = near_reach(as_read, components.roads.lengths[~as_read.links.connector]) / NEAR_METRES
    found: dict[tuple[str, int], JoinTrial] = {}
    notices = []
    # A layer whose columns name its nodes came from a graph, in which crossings and gaps are meant.
    named = "added" not in as_read.understood and not has_numbered_nodes(as_read)
    for join, metres in _TRIED[:_NARROW] if named else _TRIED:
        reach = float(f"{metres * scale:.1g}")
        distance = f"{reach:g}{'m' if as_read.crs else ''}"
        try:
            labels = components.after(join, reach)
        except TooMuchWorkError:
            notices.append(Notice("joins_not_tried", join=join, distance=distance))
            break
        # On a map without a scale, any gap may be wide.
        wide = metres > 1 or not as_read.crs
        found[join, metres] = replace(
            _measured(as_read, labels, lengths, places),
            join=join,
            join_distance=distance,
            assumes=_assumptions(join, map_distance_in_words(as_read, reach) * wide),
        )
    advised = _advised(_measured(as_read, components.labels, lengths, places), [*found.values()])
    better = [
        replace(trial, advised=trial is advised)
        for key, trial in found.items()
        if trial.components < now.components
        and all(trial.components < found[each].components for each in found if _milder(each, key))
    ]
    return ((now, *better) if better else ()), notices


def _milder(one: tuple[str, int], other: tuple[str, int]) -> bool:
    return one != other and one[1] <= other[1] and JOINS.index(one[0]) <= JOINS.index(other[0])


def _assumptions(join: str, gap: str) -> tuple[str, ...]:
    wide = f"roads within {gap} of each other meet, with no river, wall or railway between them"
    level = "no crossing is an overpass, unless a column bridge, tunnel or layer marks it"
    return (wide,) * bool(gap) + (level,) * (join == "crossing")


def _advised(unjoined: JoinTrial, trials: list[JoinTrial]) -> JoinTrial | None:
    """By the people whom it connects or, if none does, by the roads."""
    for name in ("people_cut_off", "share_apart", "components"):
        before = getattr(unjoined, name) or 0
        gains = [before - (getattr(trial, name) or 0) for trial in trials]
        if (best := max(gains, default=0)) > 1e-9 * before:
            return trials[[gain >= _ENOUGH * best for gain in gains].index(True)]
    return None


def _measured(network: Network, labels: Indices, lengths: Floats, places: _Places) -> JoinTrial:
    links, count = network.links, len(labels) + 1
    of_link = labels[links.ends[:, 0]]
    by_length = np.bincount(of_link, lengths)
    apart = np.delete(by_length, by_length.argmax()).sum() / (by_length.sum() or 1)
    # Those with no road in reach get the last label, which is never served.
    labels = np.append(labels, count - 1)
    people = np.bincount(labels[places.homes], places.people, count)
    served = np.zeros(count, dtype=np.bool_)
    served[labels[places.facilities] if len(places.facilities) else people[:-1].argmax()] = True
    served[-1] = False
    return JoinTrial(
        components=len(np.unique(of_link[~links.connector])),
        share_apart=float(apart),
        people_cut_off=float(people[~served].sum()) if people.any() else None,
    )


def people_beyond_reach(network: Network) -> float:
    """Those whom no join can connect, as they are beyond `--snap-distance`."""
    places = _places(network)
    return float(places.people[places.homes < 0].sum())


def _lengths(network: Network) -> Floats:
    """As drawn, which all links have."""
    return np.where(network.links.connector, 0, line_lengths(link_lines(network), network.crs))


def _places(network: Network) -> _Places:
    """The settlements or, if there are none, the nodes that have people."""
    nodes, links = network.nodes, network.links
    roles = np.array(nodes.role)
    is_place = np.isin(roles, ("settlement", "facility"))
    on_road = np.where(is_place, -1, np.arange(len(nodes)))
    place, road = links.ends[links.connector & is_place[links.ends[:, 0]]].T
    on_road[place] = road
    homes = (nodes.population > 0) & ((roles == "settlement") | ("settlement" not in nodes.role))
    return _Places(on_road[homes], nodes.population[homes], on_road[roles == "facility"])


def _places_before_joining(network: Network, as_read: Network, components: Components) -> _Places:
    """A join moves no road, so each place would meet the same one."""
    import shapely

    places, roads = _places(network), components.roads
    position = {id_: node for node, id_ in enumerate(as_read.nodes.ids)}
    same = np.array([*(position.get(id_, -1) for id_ in network.nodes.ids), -1])
    used = np.concatenate([places.homes, places.facilities])
    new = np.unique(used[(used >= 0) & (same[used] < 0)])
    points = shapely.points(roads.project(node_points(network)[new]))
    found, link = roads.tree.query_nearest(points, all_matches=False)
    same[new[found]] = roads.ends[link, 0]
    if "settlement" not in network.nodes.role:
        return _places(as_read)._replace(facilities=same[places.facilities])
    return _Places(same[places.homes], places.people, same[places.facilities])
