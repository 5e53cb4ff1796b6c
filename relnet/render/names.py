"""What to call nodes and links before people who don't know their ids."""

from pathlib import PurePath

from relnet.model.network import Network


def file_name(source: str) -> str:
    """Without its folder, which means nothing to a reader."""
    return PurePath(source).name or source


def has_name(network: Network, node: int) -> bool:
    """It has more than a number to go by."""
    name = network.nodes.names[node]
    return name != network.nodes.ids[node] or (
        any(map(str.isalpha, name)) and (not name.isascii() or not any(map(str.isdigit, name)))
    )


def node_labels(network: Network) -> list[str]:
    """Each node's name; for a junction that has none, those of the roads that meet there."""
    roads: list[dict[str, None]] = [{} for _ in network.nodes.ids]
    links = network.links
    for name, asset, ends in zip(links.names, links.asset, links.ends.tolist(), strict=True):
        if name and not asset:
            for node in ends:
                roads[node][name] = None
    return [
        " / ".join(list(meeting)[:2]) if meeting and not has_name(network, node) else name
        for node, (name, meeting) in enumerate(zip(network.nodes.names, roads, strict=True))
    ]
