"""From the places that a user names to a question."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from relnet.model.errors import InputError
from relnet.model.network import Network
from relnet.model.question import Places, Question
from relnet.prepare.lookup import find_node
from relnet.tables.attributes import column_named


def resolve_terminals(
    network: Network,
    between: Places | None = None,
    sources: Places | None = None,
    targets: Places | None = None,
) -> Question:
    """The question that a user's terminals stand for.

    Facilities are the sources, and settlements the targets, unless others are named.
    """
    if between is not None:
        if sources is not None or targets is not None:
            raise InputError("Give either --between, or --from and --to, but not both.")
        terminals = find_nodes(network, between, "--between")
        if len(terminals) < 2:
            raise InputError("--between needs at least two different nodes.")
        return Question(terminals)
    roles = np.array(network.nodes.role)
    facilities, settlements = (
        tuple(np.flatnonzero(roles == role).tolist()) for role in ("facility", "settlement")
    )
    starts = facilities if sources is None else find_nodes(network, sources, "--from")
    if not starts and targets is not None and not (starts := _supplies(network)):
        raise InputError("--to needs --from or --facilities, to say where the routes start.")
    if targets is not None:
        return Question(find_nodes(network, targets, "--to"), starts)
    if settlements:
        return Question(settlements, starts)
    junctions = ~network.nodes.zone & (roles == "")
    return Question(tuple(np.flatnonzero(junctions).tolist()), starts, everywhere=True)


def with_supplies(network: Network, question: Question) -> Question:
    """The question for isolation: without sources, a water network's reservoirs and tanks.

    Reliability keeps the question as it is, which asks whether all nodes stay connected.
    """
    roles = network.nodes.role
    unnamed = question.everywhere or all(roles[node] == "settlement" for node in question.terminals)
    return (
        replace(question, sources=_supplies(network))
        if unnamed and not question.sources
        else question
    )


def _supplies(network: Network) -> tuple[int, ...]:
    """Only where the nodes' types are EPANET's. Beside a road, a reservoir is just a place."""
    types = [
        each.lower() for each in column_named(network.nodes.columns, "node_type", "type") or ()
    ]
    if not set(types) <= {"", "junction", "reservoir", "tank"}:
        return ()
    return tuple(node for node, each in enumerate(types) if each in ("reservoir", "tank"))


def find_nodes(network: Network, places: Places, option: str) -> tuple[int, ...]:
    """The positions of one or more places, each once, in the order given."""
    if not (keys := each_place(places)):
        raise InputError(f"{option} needs at least one node.")
    return tuple(dict.fromkeys(find_node(network, key) for key in keys))


def places_on(network: Network, places: Any) -> list[object]:
    """`each_place`, where a tuple may be a node of the network, and a layer in another system."""
    if isinstance(places, tuple) and str(places) in network.nodes.ids:
        return [places]
    if network.crs and getattr(getattr(places, "geometry", None), "crs", None):
        places = places.to_crs(network.crs)
    return each_place(places)


def each_place(places: Any) -> list[object]:
    """One place or several as a list. A pair of fractions is one coordinate, not two ids."""
    if hasattr(getattr(places, "geometry", None), "crs"):
        return list(places.geometry)
    if not isinstance(places, Iterable) or isinstance(places, str):
        return list(getattr(places, "geoms", [places]))
    keys: list[object] = list(places)
    fractions = [isinstance(key, float) and not key.is_integer() for key in keys]
    return [tuple(keys)] if len(keys) == 2 and any(fractions) else keys
