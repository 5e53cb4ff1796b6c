"""The terminal's report of a network's shape."""

from collections.abc import Mapping

from rich.console import Group, RenderableType

from relnet.model.answers import Info
from relnet.model.network import Json
from relnet.model.wording import counted
from relnet.render.terminal import facts, some, text


def info(result: Info) -> RenderableType:
    size, sizes = result.network, [f"{nodes:,}" for nodes in result.component_sizes]
    low, high = result.p_range or (None, None)
    shape = [
        ("Pieces", f"{len(sizes):,}" + (f" (of {some(sizes)} nodes)" if len(sizes) > 1 else "")),
        ("Cut links", f"{result.cut_links:,}{_ids(result)}"),
        ("Zones", _count(result.zones)),
        ("Loops", _count(result.loops)),
        ("Parallel links", _count(result.parallel_links)),
        ("One-way links", _count(result.oneway_links)),
        ("p", None if low is None else f"{low}" if low == high else f"{low} to {high}"),
        ("Links without p", _count(result.links_without_p)),
    ]
    understood = [
        (name.replace("_", " ").capitalize(), _words(value))
        for name, value in result.understood.items()
    ]
    title = f"{result.source}: {counted(size.nodes, 'node')}, {counted(size.links, 'link')}"
    return Group(text(title, "bold"), facts(shape), "", text("Read as", "bold"), facts(understood))


def _count(number: int) -> str | None:
    return f"{number:,}" if number else None


def _ids(result: Info) -> str:
    ids = list(result.cut_link_ids)
    return f", each of which alone splits the network: {some(ids)}" if ids else ""


def _words(value: Json) -> str:
    if isinstance(value, Mapping):
        return ", ".join(
            name if name == item else f"{name} = {_words(item)}" for name, item in value.items()
        )
    if isinstance(value, list | tuple):
        return ", ".join(map(_words, value))
    return "" if value is None else str(value)
